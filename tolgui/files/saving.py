"""Saving under a name that the user typed: a session, or the cells if the suffix says so."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from tolgui.base.errors import InputError
from tolgui.files.formats import SESSION
from tolgui.files.grids.exchange import SUFFIXES, write_grid
from tolgui.files.session import read_summary
from tolgui.files.session_writer import write_session
from tolgui.files.streams import is_stream
from tolgui.lattice.record import Record

# A session is an .npz too, and holds the cells among the rest.
CELL_SUFFIXES = tuple(suffix for suffix in SUFFIXES if suffix not in SESSION.also)
SAVED = replace(SESSION, what="a saved run", suffixes=(*SESSION.suffixes, *CELL_SUFFIXES))


def holds_cells_only(path: Path) -> bool:
    return path.suffix.lower() in CELL_SUFFIXES


def save(path: Path, records: Sequence[Record]) -> None:
    """Several runs only fit in a session."""
    if len(records) == 1 and holds_cells_only(path):
        write_grid(path, records[0].now.cells(), records[0].now.settings.model)
    else:
        save_session(path, records)


def save_session(path: Path, records: Sequence[Record]) -> None:
    """One that replaces another keeps its name."""
    SESSION.check_name(path)
    write_session(path, records, _name_inside(path))


def _name_inside(path: Path) -> str:
    with contextlib.suppress(InputError):
        if not is_stream(path):
            return read_summary(path).name
    return ""
