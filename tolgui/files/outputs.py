"""Tables of results as CSV or TSV."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from tolgui.files.atomic import atomic_file
from tolgui.files.formats import PICTURE, TABLE

check_picture_path = PICTURE.check_name


def delimiter_of(path: Path) -> str:
    TABLE.check_name(path)
    return "\t" if path.suffix.lower() == ".tsv" else ","


def row_bytes(cells: Iterable[object], delimiter: str) -> bytes:
    """A line of a table, with its end."""
    csv.writer(line := io.StringIO(), delimiter=delimiter).writerow(map(_cell, cells))
    return line.getvalue().encode(errors="replace")


def write_csv(path: Path, rows: Iterable[Mapping[str, Any]], columns: Sequence[str] = ()) -> None:
    """The first row names the columns, unless they are given. A .tsv gets tabs."""
    delimiter = delimiter_of(path)
    with atomic_file(path) as file:
        if columns:
            file.write(row_bytes(columns, delimiter))
        for n, row in enumerate(rows):
            if n == 0 and not columns:
                file.write(row_bytes(row, delimiter))
            file.write(row_bytes(row.values(), delimiter))


def _cell(value: object) -> object:
    """Text that a spreadsheet would run as a formula stays text."""
    risky = isinstance(value, str) and value.lstrip()[:1] in ("=", "+", "-", "@")
    return f"'{value}" if risky else value
