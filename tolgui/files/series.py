"""A run's time series as CSV. Each row also records the settings that produced it."""

import bisect
import contextlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TextIO

import numpy as np

from tolgui.base.arrays import Floats
from tolgui.files.atomic import atomic_path
from tolgui.lattice.events import Change, Event
from tolgui.lattice.history import COLUMNS, TIME, Steps
from tolgui.lattice.record import Record
from tolgui.lattice.tiling import engine_for
from tolgui.model.parameters import PARAMETERS
from tolgui.model.settings import Settings

_RECORDED = ("r", "gamma", "threshold", "sigma", "lone_rule", "noise", "neighborhood", "seed")
_BATCH = 100_000  # rows


class SeriesWriter:
    """Writes the rows whose step is a multiple of `every`, starting with the record's past."""

    def __init__(self, file: TextIO, record: Record, every: int, until: int) -> None:
        self._file, self._every = file, every
        self._times, self._suffixes = _settings_over_time(record)
        file.write(",".join((*COLUMNS, *_RECORDED, "engine")) + "\n")
        times = record.history[:, TIME]
        self._write(record.history[(times % every == 0) & (times <= until)])

    def add(self, steps: Steps) -> None:
        first = steps.first + -steps.first % self._every
        for start in range(first, steps.last + 1, _BATCH * self._every):
            end = min(start + _BATCH * self._every, steps.last + 1)
            self._write(steps.rows(np.arange(start, end, self._every)))

    def _write(self, rows: Floats) -> None:
        for mcs, *values in rows.tolist():
            suffix = self._suffixes[bisect.bisect_right(self._times, mcs)]
            self._file.write(f"{mcs:.0f},{','.join(map(repr, values))},{suffix}\n")


def _changes(events: Sequence[Event]) -> list[Change]:
    return [event for event in events if isinstance(event, Change)]


def _settings_over_time(record: Record) -> tuple[list[int], list[str]]:
    """The steps at which settings changed, and their columns before, between and after those."""
    values = record.now.settings.values()
    for change in reversed(_changes(record.events[: record.now.events_done])):
        values |= change.previous
    stages = [values]
    for change in _changes(record.events):
        stages.append(stages[-1] | dict(change.values))
    suffixes = [_columns(Settings(**stage)) for stage in stages]
    return [change.mcs for change in _changes(record.events)], suffixes


def _columns(settings: Settings) -> str:
    texts = [PARAMETERS[name].format(getattr(settings, name)) for name in _RECORDED]
    return ",".join([*texts, engine_for(settings)])


@contextlib.contextmanager
def streaming_series(path: Path, record: Record, every: int = 1) -> Iterator[SeriesWriter]:
    """A series up to the record's present, to which later steps are added as they are done."""
    with atomic_path(path) as scratch, scratch.open("w", encoding="ascii", newline="") as file:
        yield SeriesWriter(file, record, every, record.now.mcs)


def write_series(path: Path, record: Record) -> None:
    """The record's whole stored history."""
    with atomic_path(path) as scratch, scratch.open("w", encoding="ascii", newline="") as file:
        SeriesWriter(file, record, 1, record.end)
