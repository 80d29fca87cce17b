"""Tables of results as CSV or TSV."""

import codecs
import contextlib
import csv
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from tolgui.files.atomic import atomic_file
from tolgui.files.formats import PICTURE, TABLE

WriteRow = Callable[[Iterable[object]], object]
check_picture_path = PICTURE.check_name


@contextlib.contextmanager
def table_file(path: Path, line_end: str = "\r\n") -> Iterator[WriteRow]:
    """Yield a function that writes a row: with tabs for a .tsv, else with commas."""
    TABLE.check_name(path)
    delimiter = "\t" if path.suffix.lower() == ".tsv" else ","
    with atomic_file(path) as file:
        text = codecs.getwriter("utf-8")(file, "replace")
        writer = csv.writer(text, delimiter=delimiter, lineterminator=line_end)
        yield lambda cells: writer.writerow(map(_cell, cells))


def write_csv(path: Path, rows: Iterable[Mapping[str, Any]]) -> None:
    """The first row names the columns."""
    with table_file(path) as write:
        for n, row in enumerate(rows):
            if n == 0:
                write(row)
            write(row.values())


def _cell(value: object) -> object:
    """Text that a spreadsheet would run as a formula stays text."""
    risky = isinstance(value, str) and value.lstrip()[:1] in ("=", "+", "-", "@")
    return f"'{value}" if risky else value
