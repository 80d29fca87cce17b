"""One run of an open session file. A `ValueError` from here means that the file is damaged."""

import functools
import math
import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import IO, Any

import numpy as np

from tolgui.base.arrays import Bytes, Floats
from tolgui.base.errors import InputError
from tolgui.files import session_schema as schema
from tolgui.files.archive import HEADER_ROOM, read_array, reading, take
from tolgui.lattice.events import KEEP, Change, Event, Paint, Walls
from tolgui.lattice.history import TIME, columns
from tolgui.lattice.record import TRAJECTORY_VERSION, Record
from tolgui.lattice.state import State
from tolgui.model.model import Model
from tolgui.model.settings import Settings

_UNKNOWN = 254  # a code that the legend does not name


class Unreadable(InputError):
    """Says in full why a file is not for this version; other errors mean damage."""


class StoredRun:
    def __init__(self, archive: zipfile.ZipFile, contents: schema.Contents, number: int) -> None:
        self._archive, self._entry = archive, contents.runs[number]
        self._texts, self._prefix = contents.models, schema.run_prefix(number)
        self._parsed = functools.cache(lambda text: Model.parse(text, "its model"))
        self.settings = self._settings(self._entry.now)

    @property
    def room(self) -> int:
        """The most bytes that its arrays can take."""
        arrays = (2 * len(schema.PREFIXES) + 1) * self.settings.sites + self._paint_length()
        history = self._entry.history_rows * len(columns(self.settings.model)) * 8
        return arrays + history + 10 * HEADER_ROOM

    def preview(self) -> Bytes:
        stride = schema.preview_stride(self.settings.shape)
        shape = tuple(math.ceil(side / stride) for side in self.settings.shape)
        return self._decoded(self._array("preview", shape))

    def record(self) -> Record:
        entry = self._entry
        record = Record(
            origin=self._state(entry.origin, "origin"),
            now=self._state(entry.now, "now"),
            prepared=self._state(entry.prepared, "prepared") if entry.prepared else None,
            events=self._events(),
            history=self._history(),
            zero=entry.zero,
            opens_at_zero=entry.opens_at_zero,
            notes=entry.notes,
            experiment=entry.experiment,
        )
        _check_order(record)
        replays = entry.trajectory == TRAJECTORY_VERSION
        return record if replays else replace(record, origin=record.now)

    def _array(self, name: str, shape: tuple[int, ...], dtype: str = "u1") -> Any:
        return read_array(self._archive, self._prefix + name, shape, dtype)

    def _with_model(self, stored: Mapping[str, Any]) -> dict[str, Any]:
        """The model is only ever one of the file's own texts: never a name, and never a path."""
        if "model" not in stored:
            return dict(stored)
        index = stored["model"]
        if type(index) is not int or not 0 <= index < len(self._texts):
            raise ValueError("a model is missing")
        return {**stored, "model": self._parsed(self._texts[index])}

    def _settings(self, entry: schema.StateEntry) -> Settings:
        values = self._with_model(entry.settings)
        if "model" not in values:
            raise ValueError("the setting model is missing")
        if "self" in values:
            raise ValueError("'self' is not a setting")
        settings = Settings(**values)
        if missing := settings.parameters.keys() - values.keys():
            raise ValueError(f"the setting {min(missing)} is missing")
        return settings

    def _fitting(self, settings: Settings) -> Settings:
        mine = self.settings
        if (settings.size, settings.model.strategies) != (mine.size, mine.model.strategies):
            raise ValueError("its states differ in size or strategies")
        return settings

    def _decoded(self, stored: Bytes, *, patch: bool = False) -> Bytes:
        """Turn the codes of the file's legend into the model's."""
        names, legend = self.settings.model.strategies, self._entry.legend
        table = np.full(256, _UNKNOWN, np.uint8)
        table[KEEP] = KEEP if patch else _UNKNOWN
        for code, name in enumerate(names):
            if name in legend:
                table[legend[name]] = code
        cells = np.frombuffer(stored.tobytes().translate(table.tobytes()), np.uint8)
        if (cells == _UNKNOWN).any():
            raise Unreadable(f"it holds a strategy other than {', '.join(names)}")
        return cells.reshape(stored.shape)

    def _state(self, entry: schema.StateEntry, role: str) -> State:
        settings, prefix = self._fitting(self._settings(entry)), schema.PREFIXES[role]
        cells = self._decoded(self._array(f"{prefix}cells", settings.shape))
        regions = self._array(f"{prefix}regions", settings.shape)
        if regions.max() == KEEP:
            raise ValueError(f"a region is numbered {KEEP}")
        state = State.of(settings, cells, regions, entry.walls_closed)
        return replace(state, mcs=entry.mcs, events_done=entry.events_done)

    def _history(self) -> Floats:
        names = columns(self.settings.model)
        if tuple(self._entry.history_columns) != names:
            raise ValueError(f"the history's columns are not {', '.join(names)}")
        rows: Floats = self._array("history", (self._entry.history_rows, len(names)), "<f8")
        times = rows[:, TIME]
        if not (abs(rows) <= 2**53).all() or (times < 0).any() or (np.diff(times) < 1).any():
            raise ValueError("the history is out of order or not finite")
        return rows

    def _paint_length(self) -> int:
        paints = (one for one in self._entry.events if isinstance(one, schema.PaintEntry))
        return sum(math.prod(paint.shape) for paint in paints)

    def _events(self) -> tuple[Event, ...]:
        name, changes = f"{self._prefix}paint", self._changes()
        with reading(self._archive, name, (self._paint_length(),), np.uint8) as patches:
            return tuple(self._event(one, patches, changes) for one in self._entry.events)

    def _event(
        self, entry: schema.EventEntry, patches: IO[bytes], changes: Iterator[Change]
    ) -> Event:
        match entry:
            case schema.ChangeEntry():
                return next(changes)
            case schema.WallsEntry():
                return Walls(entry.mcs, entry.closed)
            case schema.PaintEntry():
                height, width = self.settings.shape
                if entry.top + entry.shape[0] > height or entry.left + entry.shape[1] > width:
                    raise ValueError("a stroke of paint lies outside the lattice")
                values = take(patches, entry.shape, np.uint8)
                values = self._decoded(values, patch=True) if entry.layer == "cells" else values
                return Paint.of(entry.mcs, entry.layer, entry.top, entry.left, values)

    def _changes(self) -> Iterator[Change]:
        """Only the settings around a change can read its values, so walk back and then forth."""
        events, settings = self._entry.events, self.settings
        for entry in reversed(events[: self._entry.now.events_done]):
            if isinstance(entry, schema.ChangeEntry):
                settings = self._changed(settings, entry.previous)
        for entry in events:
            if isinstance(entry, schema.ChangeEntry):
                before, settings = settings, self._changed(settings, entry.values)
                yield Change.between(entry.mcs, before, settings)

    def _changed(self, settings: Settings, stored: Mapping[str, Any]) -> Settings:
        if wrong := stored.keys() & {"size", "self"}:
            raise ValueError(f"{min(wrong)!r} is not a parameter that can change")
        return self._fitting(settings.updated(self._with_model(stored)))


def _check_order(record: Record) -> None:
    times = [event.mcs for event in record.events]
    in_order = times == sorted(times) and all(mcs <= record.end for mcs in times)
    for state in (record.origin, record.now):
        done = state.events_done
        in_order &= done <= len(times) and all(mcs >= state.mcs for mcs in times[done:])
        in_order &= all(mcs <= state.mcs for mcs in times[:done])
    if not (in_order and record.origin.mcs <= record.now.mcs <= record.end):
        raise ValueError("its times are out of order")
    settings = record.origin.settings
    for event in record.events[record.origin.events_done :]:  # each must make sense in a replay
        settings = settings.updated(event.values) if isinstance(event, Change) else settings
