"""Stills of a run at chosen times, perhaps with a close-up of one."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tolgui.base.arrays import Bytes, Floats, Ints
from tolgui.base.errors import InputError
from tolgui.base.numbers import parse_whole
from tolgui.base.progress import Progress, silent
from tolgui.experiments.columns import beside, settings_columns
from tolgui.files.movie.options import CROP, Box, Rectangle
from tolgui.files.movie.viewport import Viewport
from tolgui.lattice.history import FRACTIONS, TIME
from tolgui.lattice.layouts import wall_segments
from tolgui.lattice.record import Record
from tolgui.lattice.run import Run
from tolgui.lattice.state import State
from tolgui.model import parameters as p
from tolgui.model.settings import Settings

AUTO, NONE = "auto", "none"
_MOST_TIMES = 12
_MOST_CELLS, _MOST_CELLS_ALONE = 1200, 2400  # along a side of a still; a larger one is sampled
_CLOSE_UP = 50  # cells along a side, at most


@dataclass(frozen=True)
class Times(p.Parameter[tuple[int, ...] | None]):
    """None leaves the choice to `default_times`."""

    def parse(self, value: object) -> tuple[int, ...] | None:
        if value is None or (isinstance(value, str) and value.strip() == AUTO):
            return None
        words = re.findall(r"[^\s,;]+", value) if isinstance(value, str) else value
        listed = list(words) if isinstance(words, Iterable) else [words]
        times = sorted({parse_whole(word, self.word) for word in listed})
        if not 1 <= len(times) <= _MOST_TIMES:
            raise InputError(
                f"{self.word} must be {AUTO}, or 1 to {_MOST_TIMES} times as in 0,10,100; "
                f"got {value!r}"
            )
        return tuple(times)

    def format(self, value: tuple[int, ...] | None) -> str:
        return AUTO if value is None else ",".join(map(str, value))


@dataclass(frozen=True)
class Inset(p.Parameter[Box | str]):
    """A box of cells, `AUTO` or `NONE`."""

    def parse(self, value: object) -> Box | str:
        if isinstance(value, str) and value.strip() == AUTO:
            return AUTO
        return _BOX.parse(value) or NONE

    def format(self, value: Box | str) -> str:
        return value if isinstance(value, str) else _BOX.format(value)


# fmt: off
TIMES = Times(
    "times", "Times", "times", None,
    "The times of the snapshots, in MCS from t = 0. auto spreads them over what the run did.",
)
INSET = Inset(
    "inset", "Inset", "inset", NONE,
    "Cells to magnify from the middle snapshot: none, x,y,width,height from the top left, or "
    "auto for the place where the most strategies meet.",
)
_BOX = Rectangle("inset", "", "", None, "", NONE)
# fmt: on


@dataclass(frozen=True)
class Still:
    t: int
    settings: Settings
    fractions: dict[str, float]  # of the whole lattice
    cells: Bytes
    walls: Ints  # segments (x0, y0, x1, y1) on the grid of `cells`, while closed and at t = 0


@dataclass(frozen=True)
class CloseUp:
    of: int  # the index of a still
    box: Box
    cells: Bytes


@dataclass(frozen=True)
class Stills:
    record: Record
    crop: Box  # what each still shows
    view: Viewport  # the rows and columns of it that were taken
    stills: tuple[Still, ...]
    close_up: CloseUp | None

    @property
    def times(self) -> list[int]:
        return [still.t for still in self.stills]

    def rows(self) -> list[dict[str, Any]]:
        """A table row for each still, with the settings that made it."""
        return [
            beside({"t": still.t} | still.fractions, settings_columns(still.settings))
            for still in self.stills
        ]


def usual_inset(record: Record) -> str:
    """An invasion has a front worth magnifying."""
    return AUTO if "invasion" in record.experiment else NONE


def default_times(records: Record | Sequence[Record]) -> tuple[int, ...]:
    """The start, the end, and round times between at which the runs have changed by equal parts."""
    records = [records] if isinstance(records, Record) else records
    last = min(one.end - one.zero for one in records)
    first = max(one.origin.mcs - one.zero for one in records)
    first = 0 if first < 0 < last else first  # settling is only shown until it is over
    if last <= first:
        return (first,)
    spans = np.concatenate([[0], np.geomspace(1, last - first, 40)])
    moves = sum(_moves(one, first + spans) for one in records) / len(records)
    path = np.concatenate([[0], np.cumsum(moves + 1e-4)])  # a run at rest gets times by decades
    parts = [0.45] if usual_inset(records[0]) == AUTO else [1 / 3, 2 / 3]  # four panels either way
    between = (_rounded(first, float(np.interp(part * path[-1], path, spans))) for part in parts)
    return tuple(sorted({first, *(t for t in between if first < t < last), last}))


def _moves(record: Record, times: Floats) -> Floats:
    """How far the fractions go from each of these times to the next."""
    rows = record.history
    at = [np.interp(times + record.zero, rows[:, TIME], one) for one in rows[:, FRACTIONS].T]
    moves: Floats = abs(np.diff(at)).sum(axis=0)
    return moves


def _rounded(first: int, span: float) -> int:
    """`first + span`, with about one digit of the span."""
    unit = 10 ** math.floor(math.log10(max(span / 1.5, 1)))
    return max(round((first + span) / unit) * unit, first + 1)


def check_stills(
    record: Record, times: Sequence[int] | None, inset: Box | str, crop: Box | None = None
) -> None:
    earliest = record.origin.mcs - record.zero
    if times and times[0] < earliest:
        raise InputError(f"times must be {earliest} or later, where the run starts; got {times[0]}")
    left, top, across, down = CROP.inside(crop, record.now.settings.size)
    if not isinstance(inset, str):
        x, y, width, height = _BOX.inside(inset, record.now.settings.size)
        if x < left or y < top or x + width > left + across or y + height > top + down:
            raise InputError(f"inset must lie inside the crop, {CROP.format(crop)}")


def take_stills(
    record: Record,
    times: Iterable[int] | str | None = None,
    inset: Box | str = NONE,
    progress: Progress = silent,
    *,
    crop: Box | str | None = None,
    keyframes: Sequence[State] = (),
) -> Stills:
    """Replay a run, going on past its end if a time asks for it. `keyframes` shorten the replay."""
    chosen = TIMES.parse(times) or default_times(record)
    inset, box = INSET.parse(inset), CROP.parse(crop)
    check_stills(record, chosen, inset, box)
    box = CROP.inside(box, record.now.settings.size)
    view = Viewport.fit(box, _MOST_CELLS if len(chosen) > 1 else _MOST_CELLS_ALONE)
    run, stills, close_up = None, [], None
    for number, t in enumerate(chosen):
        run = _brought_to(t + record.zero, record, run, keyframes, progress)
        stills.append(_still(run, view))
        if inset != NONE and number == (len(chosen) - 1) // 2:
            area = _liveliest(run, box) if isinstance(inset, str) else inset
            near = Viewport.fit(area, _MOST_CELLS)
            close_up = CloseUp(number, area, run.lattice.read(near.rows, near.columns))
    return Stills(record, box, view, tuple(stills), close_up)


def _brought_to(
    mcs: int, record: Record, run: Run | None, keyframes: Sequence[State], progress: Progress
) -> Run:
    stored = (state for state in (record.now, *keyframes, record.origin) if state.mcs <= mcs)
    nearest = max(stored, key=lambda state: state.mcs)
    if run is None or run.mcs < nearest.mcs:
        run = Run(replace(record, now=nearest))
    text = f"Replaying to t = {mcs - record.zero:,}"
    run.advance(mcs - run.mcs, lambda done, total, _: progress(done, total, text))
    return run


def _still(run: Run, view: Viewport) -> Still:
    lattice, settings = run.lattice, run.settings
    walls = wall_segments(lattice.regions[np.ix_(view.rows, view.columns)])
    just_opened = run.t == 0 and "invasion" in run.experiment
    return Still(
        run.t,
        settings,
        settings.model.by_name(lattice.counts / settings.sites),
        lattice.read(view.rows, view.columns),
        walls if lattice.walls_closed or just_opened else walls[:0],
    )


def _liveliest(run: Run, within: Box) -> Box:
    """The square whose strategies are most evenly shared, among squares a fifth of it apart."""
    left, top, width, height = within
    if min(width, height) < 5:
        return within
    step = max(min(_CLOSE_UP, width // 3, height // 3) // 5, 1)
    down, across = height // step, width // step
    cells = run.lattice.read(slice(top, top + down * step), slice(left, left + across * step))
    blocks, score = cells.reshape(down, step, across, step), np.zeros((down - 4, across - 4))
    for code in np.flatnonzero(run.lattice.counts).tolist():
        counts = (blocks == code).sum(axis=(1, 3), dtype=np.int16)
        score += np.log1p(np.lib.stride_tricks.sliding_window_view(counts, (5, 5)).sum(axis=(2, 3)))
    y, x = divmod(int(score.argmax()), score.shape[1])
    return left + x * step, top + y * step, 5 * step, 5 * step
