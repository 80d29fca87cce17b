"""Writes a `Record` as a session file: a zip of `session.json` and .npy arrays."""

import math
import zipfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import msgspec
import numpy as np

from tolgui.base.errors import InputError
from tolgui.base.progress import Progress, silent
from tolgui.files import session_schema as schema
from tolgui.files.archive import write_array, writing
from tolgui.files.atomic import atomic_file
from tolgui.files.formats import SESSION
from tolgui.files.provenance import SOFTWARE
from tolgui.lattice.events import Change, Event, Paint, Walls
from tolgui.lattice.history import columns
from tolgui.lattice.record import TRAJECTORY_VERSION, Record
from tolgui.lattice.state import State
from tolgui.lattice.tiling import engine_for
from tolgui.model.model import Model
from tolgui.model.strategies import Mix

SUFFIX = SESSION.suffixes[0]
_Models = dict[Model, int]  # the index of each model met so far


def write_session(
    path: Path, records: Record | Sequence[Record], name: str = "", progress: Progress = silent
) -> None:
    """Write atomically: after any failure, an earlier file at `path` is as it was."""
    records = [records] if isinstance(records, Record) else records
    assert 0 < len(records) <= schema.MOST_RUNS
    contents = msgspec.json.encode(_contents(records, name))
    if len(contents) > schema.CONTENTS_ROOM:
        raise InputError(f"cannot write {path}: the notes, models and events take over 32 MB")
    with (
        atomic_file(path) as file,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        archive.writestr(schema.CONTENTS, contents)
        for number, record in enumerate(records):
            prefix, states = schema.run_prefix(number), len(schema.PREFIXES)
            for done, role in enumerate(schema.PREFIXES):
                progress(number * states + done, len(records) * states, "")
                if state := getattr(record, role):
                    _write_state(archive, prefix, role, state)
            _write_past(archive, prefix, record)


def _write_state(archive: zipfile.ZipFile, run: str, role: str, state: State) -> None:
    cells, prefix = state.cells(), run + schema.PREFIXES[role]
    write_array(archive, f"{prefix}cells", cells)
    write_array(archive, f"{prefix}regions", state.regions())
    if role == "now":
        stride = schema.preview_stride(cells.shape)
        write_array(archive, f"{run}preview", cells[::stride, ::stride])


def _write_past(archive: zipfile.ZipFile, prefix: str, record: Record) -> None:
    write_array(archive, f"{prefix}history", record.history.astype("<f8"))
    paints = [event for event in record.events if isinstance(event, Paint)]
    length = sum(math.prod(paint.shape) for paint in paints)
    with writing(archive, f"{prefix}paint", (length,), np.uint8) as stream:
        for paint in paints:
            stream.write(paint.values().tobytes())


def _contents(records: Sequence[Record], name: str) -> schema.Contents:
    models: _Models = {}
    first, *more = [_run(record, models) for record in records]
    return schema.Contents(
        **msgspec.structs.asdict(first),
        format=schema.FORMAT,
        version=schema.VERSION,
        written_by=SOFTWARE,
        name=_encodable(name),
        models=[model.text for model in models],
        more_runs=more,
    )


def _run(record: Record, models: _Models) -> schema.RunEntry:
    model = record.now.settings.model
    return schema.RunEntry(
        notes=_encodable(record.notes),
        legend={name: code for code, name in enumerate(model.strategies)},
        engine=engine_for(record.now.settings),
        trajectory=TRAJECTORY_VERSION,
        now=_state(record.now, models),
        origin=_state(record.origin, models),
        prepared=_state(record.prepared, models) if record.prepared else None,
        zero=record.zero,
        opens_at_zero=record.opens_at_zero,
        experiment=dict(record.experiment),
        history_columns=list(columns(model)),
        history_rows=len(record.history),
        events=[_event(event, models) for event in record.events],
    )


def _encodable(text: str) -> str:
    return text.encode(errors="replace").decode()


def _state(state: State, models: _Models) -> schema.StateEntry:
    settings = _plain({"model": state.settings.model} | state.settings.values(), models)
    return schema.StateEntry(settings, state.mcs, state.walls_closed, state.events_done)


def _plain(values: Mapping[str, Any], models: _Models) -> dict[str, Any]:
    def plain(value: object) -> object:
        if isinstance(value, Model):
            return models.setdefault(value, len(models))
        return str(value) if isinstance(value, Mix) else value

    return {name: plain(value) for name, value in values.items()}


def _event(event: Event, models: _Models) -> schema.EventEntry:
    match event:
        case Change():
            values, previous = _plain(event.values, models), _plain(event.previous, models)
            return schema.ChangeEntry(event.mcs, values, previous)
        case Walls():
            return schema.WallsEntry(event.mcs, event.closed)
        case Paint():
            return schema.PaintEntry(event.mcs, event.layer, event.top, event.left, event.shape)
