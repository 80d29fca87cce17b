"""A run's time series as a table. Each row also records the settings that produced it."""

import bisect
import contextlib
import zlib
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import BinaryIO

import numpy as np

from tolgui.base.arrays import Floats
from tolgui.files.atomic import atomic_file
from tolgui.files.outputs import delimiter_of, row_bytes
from tolgui.lattice.history import TIME, Steps, columns
from tolgui.lattice.record import Record
from tolgui.lattice.tiling import engine_for
from tolgui.model.model import Model
from tolgui.model.settings import Settings

_COMMON = ("noise", "neighborhood", "seed", "engine", "mutation", "groups", "model")
_BATCH = 100_000  # rows


class SeriesWriter:
    """Writes the rows whose step is a multiple of `every`. Of several runs, a column says which."""

    def __init__(
        self, file: BinaryIO, delimiter: str, records: Sequence[Record], every: int
    ) -> None:
        self._file, self._delimiter, self._every = file, delimiter, every
        starts, stages = zip(*(zip(*one.stages(), strict=True) for one in records), strict=True)
        own = (one.name for run in stages for stage in run for one in stage.model.parameters)
        names, several = [*dict.fromkeys(own), *_COMMON], len(records) > 1
        self._times = [times[1:] for times in starts]  # of each run's changes
        self._tails = [
            [self._line([*_cells(stage, names), *[number] * several]) for stage in run]
            for number, run in enumerate(stages, 1)
        ]
        file.write(self._line([*columns(stages[0][0].model), *names, *["run"] * several]).encode())

    def _line(self, cells: Sequence[object]) -> str:
        return row_bytes(cells, self._delimiter).decode().removesuffix("\r\n") + "\n"

    def add(self, steps: Steps, run: int = 0) -> None:
        first = steps.first + -steps.first % self._every
        for start in range(first, steps.last + 1, _BATCH * self._every):
            end = min(start + _BATCH * self._every, steps.last + 1)
            self.add_rows(steps.rows(np.arange(start, end, self._every)), run)

    def add_rows(self, history: Floats, run: int) -> None:
        join, times, tails = self._delimiter.join, self._times[run], self._tails[run]
        for mcs, *values in history[history[:, TIME] % self._every == 0].tolist():
            tail = tails[bisect.bisect_right(times, mcs)]
            self._file.write(join([f"{mcs:.0f}", *map(repr, values), tail]).encode())


def _cells(settings: Settings, names: Sequence[str]) -> list[object]:
    """Empty for a parameter that only an earlier or later model has."""
    values = settings.values() | {"engine": engine_for(settings), "model": _tag(settings.model)}
    return [_shortest(values.get(name)) for name in names]


def _shortest(value: object) -> object:
    return int(value) if isinstance(value, float) and repr(value).endswith(".0") else value


def _tag(model: Model) -> str:
    """Edited copies often share a name, so a checksum of the text tells them apart."""
    return model.key or f"{model.name} ({zlib.crc32(model.text.encode()):08x})"


@contextlib.contextmanager
def streaming_series(
    path: Path, records: Record | Sequence[Record], every: int = 1, *, whole: bool = False
) -> Iterator[Callable[..., None]]:
    """A series up to each record's present, or `whole`. Yields `add(steps, run=0)` for the rest."""
    records, delimiter = [records] if isinstance(records, Record) else records, delimiter_of(path)
    with atomic_file(path) as file:
        writer = SeriesWriter(file, delimiter, records, every)
        for number, record in enumerate(records):
            until = record.end if whole else record.now.mcs
            writer.add_rows(record.history[record.history[:, TIME] <= until], number)
        yield writer.add


def write_series(path: Path, records: Record | Sequence[Record]) -> None:
    """All the stored history."""
    with streaming_series(path, records, whole=True):
        pass
