"""Tables of results as CSV, and the names that a picture may have."""

import csv
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from tolgui.base.errors import InputError
from tolgui.files.atomic import atomic_path


def check_picture_path(path: Path) -> None:
    if path.suffix.lower() not in (".pdf", ".svg", ".png"):
        raise InputError(f"a picture's name must end in .pdf, .svg or .png, not {path.name!r}")


def write_csv(path: Path, rows: Iterable[Mapping[str, Any]]) -> None:
    """The first row names the columns."""
    with atomic_path(path) as scratch, scratch.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        for n, row in enumerate(rows):
            if n == 0:
                writer.writerow(row)
            writer.writerow(map(_cell, row.values()))


def _cell(value: object) -> object:
    """Text that a spreadsheet would run as a formula stays text."""
    risky = isinstance(value, str) and value.lstrip()[:1] in ("=", "+", "-", "@")
    return f"'{value}" if risky else value
