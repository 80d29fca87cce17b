"""Starts a run from whatever file a user has."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tolgui.base.errors import InputError
from tolgui.files.grids.codes import CodesLike
from tolgui.files.grids.exchange import read_grid
from tolgui.files.grids.formats import kind_of
from tolgui.files.session import read_session
from tolgui.lattice.record import Record
from tolgui.lattice.run import Run
from tolgui.lattice.state import State
from tolgui.model.parameters import SIZE
from tolgui.model.settings import Settings


def run_from_file(
    path: Path, changes: Mapping[str, Any], threads: int = 0, codes: CodesLike | None = None
) -> Run:
    """Continue a session, or start from an image, array or text, with some parameters changed."""
    if "start" in changes:
        raise InputError(f"{path} gives the starting cells, so a start mix cannot be given too")
    if kind_of(path) != "session":
        settings = Settings().updated(changes)
        cells = read_grid(path, settings.model, codes, settings.size if "size" in changes else None)
        record = Record.from_prepared(State.of(settings, cells))
    elif codes is None:
        record = read_session(path)
    else:
        raise InputError(f"{path} is a session, which names its strategies; leave the codes out")
    size = record.now.settings.size
    if SIZE.parse(changes.get("size", size)) != size:
        raise InputError(
            f"{path} has size {SIZE.format(size)}; leave the size out or give that one"
        )
    run = Run(record, threads=threads)
    run.update(changes)
    return run
