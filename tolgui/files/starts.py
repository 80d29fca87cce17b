"""Starts a run from whatever file a user has."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tolgui.base.errors import InputError
from tolgui.files.grids.exchange import kind_of, read_grid
from tolgui.files.session import read_session
from tolgui.lattice.record import Record
from tolgui.lattice.run import Run
from tolgui.lattice.state import State
from tolgui.model.parameters import SIZE
from tolgui.model.settings import Settings


def run_from_file(path: Path, changes: Mapping[str, Any], threads: int = 0) -> Run:
    """Continue a session, or start from an image or grid, with some parameters changed."""
    if "start" in changes:
        raise InputError(f"{path} gives the starting cells, so a start mix cannot be given too")
    if kind_of(path) == "session":
        record = read_session(path)
    else:
        record = Record.from_prepared(State.of(Settings().updated(changes), read_grid(path)))
    size = record.now.settings.size
    if SIZE.parse(changes.get("size", size)) != size:
        raise InputError(
            f"{path} has size {SIZE.format(size)}; leave the size out or give that one"
        )
    run = Run(record, threads=threads)
    run.update(changes)
    return run
