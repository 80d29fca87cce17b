"""Writes a `Record` as a session file: a zip of `session.json` and .npy arrays."""

import math
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import msgspec
import numpy as np

from tolgui._version import __version__
from tolgui.base.errors import InputError
from tolgui.base.progress import Progress, silent
from tolgui.files import session_schema as schema
from tolgui.files.archive import write_array, writing
from tolgui.files.atomic import atomic_path
from tolgui.lattice.events import Change, Event, Paint, Walls
from tolgui.lattice.history import COLUMNS
from tolgui.lattice.record import TRAJECTORY_VERSION, Record
from tolgui.lattice.state import State
from tolgui.lattice.tiling import engine_for
from tolgui.model.strategies import Mix, Strategy

SUFFIX = ".tolgui"
CONTENTS = "session.json"
CONTENTS_ROOM = 32 * 2**20  # bytes
PREFIXES = {"now": "", "origin": "origin_", "prepared": "prepared_"}
_PREVIEW_SIDE = 128


def preview_stride(shape: tuple[int, int]) -> int:
    return math.ceil(max(shape) / _PREVIEW_SIDE)


def write_session(path: Path, record: Record, name: str = "", progress: Progress = silent) -> None:
    """Write atomically: after any failure, an earlier file at `path` is as it was."""
    contents = msgspec.json.encode(_contents(record, name))
    if len(contents) > CONTENTS_ROOM:
        raise InputError(f"cannot write {path}: the notes and events take over 32 MB")
    with (
        atomic_path(path) as scratch,
        zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        archive.writestr(CONTENTS, contents)
        for done, (role, prefix) in enumerate(PREFIXES.items()):
            progress(done, len(PREFIXES), "")
            if state := getattr(record, role):
                cells = state.cells()
                write_array(archive, f"{prefix}cells", cells)
                write_array(archive, f"{prefix}regions", state.regions())
                if role == "now":
                    stride = preview_stride(cells.shape)
                    write_array(archive, "preview", cells[::stride, ::stride])
        write_array(archive, "history", record.history.astype("<f8"))
        paints = [event for event in record.events if isinstance(event, Paint)]
        length = sum(math.prod(paint.shape) for paint in paints)
        with writing(archive, "paint", (length,), np.uint8) as stream:
            for paint in paints:
                stream.write(paint.values().tobytes())


def _contents(record: Record, name: str) -> schema.Contents:
    return schema.Contents(
        format=schema.FORMAT,
        version=schema.VERSION,
        written_by=f"tolgui {__version__}",
        name=_encodable(name),
        notes=_encodable(record.notes),
        legend={strategy.name: int(strategy) for strategy in Strategy},
        engine=engine_for(record.now.settings),
        trajectory=TRAJECTORY_VERSION,
        now=_state(record.now),
        origin=_state(record.origin),
        prepared=_state(record.prepared) if record.prepared else None,
        zero=record.zero,
        opens_at_zero=record.opens_at_zero,
        experiment=dict(record.experiment),
        history_columns=list(COLUMNS),
        history_rows=len(record.history),
        events=[_event(event) for event in record.events],
    )


def _encodable(text: str) -> str:
    return text.encode(errors="replace").decode()


def _state(state: State) -> schema.StateEntry:
    return schema.StateEntry(
        state.settings.to_json(), state.mcs, state.walls_closed, state.events_done
    )


def _plain(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: str(value) if isinstance(value, Mix) else value for name, value in values.items()}


def _event(event: Event) -> schema.EventEntry:
    match event:
        case Change():
            return schema.ChangeEntry(event.mcs, _plain(event.values), _plain(event.previous))
        case Walls():
            return schema.WallsEntry(event.mcs, event.closed)
        case Paint():
            return schema.PaintEntry(event.mcs, event.layer, event.top, event.left, event.shape)
