"""Stills of a run at chosen times, with a close-up of one: the data of a Fig. 5 style panel."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from tolgui.base.arrays import Bytes, Ints
from tolgui.base.errors import InputError
from tolgui.base.numbers import parse_whole
from tolgui.base.progress import Progress, silent
from tolgui.files.movie.options import Box, Rectangle
from tolgui.files.movie.viewport import Viewport
from tolgui.lattice.layouts import wall_segments
from tolgui.lattice.record import Record
from tolgui.lattice.run import Run
from tolgui.model import parameters as p
from tolgui.model.settings import Settings
from tolgui.model.strategies import by_letter

_MOST_TIMES = 11
_MOST_CELLS = 1200  # along a side of a still; a larger lattice is sampled
_CLOSE_UP = 50  # cells along a side, at most


@dataclass(frozen=True)
class Times(p.Parameter[tuple[int, ...]]):
    def parse(self, value: object) -> tuple[int, ...]:
        words = re.findall(r"[^\s,;]+", value) if isinstance(value, str) else value
        listed = list(words) if isinstance(words, Iterable) else [words]
        times = sorted({parse_whole(word, self.word) for word in listed})
        if not 1 <= len(times) <= _MOST_TIMES:
            raise InputError(
                f"{self.word} must be 1 to {_MOST_TIMES} times, as in 0,70,210; got {value!r}"
            )
        return tuple(times)

    def format(self, value: tuple[int, ...]) -> str:
        return ",".join(map(str, value))


# fmt: off
TIMES = Times(
    "times", "Times", "times", (0, 70, 210),
    "The times of the panel's snapshots, in MCS from t = 0.",
)
INSET = Rectangle(
    "inset", "Inset", "inset", None,
    "The cells to magnify from the middle snapshot, as x,y,width,height from the top left. auto "
    "takes the place where the most strategies meet.",
    "auto",
)
# fmt: on


@dataclass(frozen=True)
class Still:
    t: int
    settings: Settings
    engine: str
    fractions: dict[str, float]  # of the whole lattice
    cells: Bytes
    walls: Ints  # segments (x0, y0, x1, y1) on the grid of `cells`; shown up to t = 0


@dataclass(frozen=True)
class Stills:
    stills: tuple[Still, ...]
    magnified: int  # the index of the still that the close-up is from
    inset: Box
    close_up: Bytes

    def rows(self) -> list[dict[str, Any]]:
        """A table row for each still, with the settings that made it."""
        rows = []
        for still in self.stills:
            values = still.settings.values().items()
            used = {k: p.PARAMETERS[k].format(v) for k, v in values if k != "start"}
            rows.append({"t": still.t} | still.fractions | used | {"engine": still.engine})
        return rows


def take_stills(
    record: Record,
    times: Iterable[int] | str = TIMES.default,
    inset: Box | str | None = None,
    progress: Progress = silent,
) -> Stills:
    """Replay a run, going on past its end if a time asks for it."""
    chosen, box = TIMES.parse(times), INSET.parse(inset)
    check_stills(record, chosen, box)
    run, stills, magnified = Run(record.rewound()), [], (len(chosen) - 1) // 2
    start, goal = run.t, chosen[-1]
    for number, t in enumerate(chosen):
        run.advance(t - run.t, lambda *_: progress(run.t - start, goal - start, "Replaying"))
        stills.append(_still(run))
        if number == magnified:
            area = box or _liveliest(run.lattice.read())
            view = Viewport.fit(area, _MOST_CELLS)
            close_up = run.lattice.read(view.rows, view.columns)
    return Stills(tuple(stills), magnified, area, close_up)


def check_stills(record: Record, times: tuple[int, ...], inset: Box | None) -> None:
    earliest = record.origin.mcs - record.zero
    if times[0] < earliest:
        raise InputError(f"times must be {earliest} or later, where the run starts; got {times[0]}")
    INSET.inside(inset, record.now.settings.size)


def _still(run: Run) -> Still:
    lattice, settings = run.lattice, run.settings
    view = Viewport.fit((0, 0, *settings.size), _MOST_CELLS)
    walls = wall_segments(lattice.regions[np.ix_(view.rows, view.columns)])
    return Still(
        run.t,
        settings,
        lattice.engine,
        by_letter(lattice.counts / settings.sites),
        lattice.read(view.rows, view.columns),
        walls if lattice.walls_closed or run.t == 0 else walls[:0],
    )


def _liveliest(cells: Bytes) -> Box:
    """The square whose strategies are most evenly shared, among squares a fifth of it apart."""
    step = max(min(_CLOSE_UP, min(cells.shape) // 3) // 5, 1)
    down, across = (side // step for side in cells.shape)
    blocks = cells[: down * step, : across * step].reshape(down, step, across, step)
    score = np.zeros((down - 4, across - 4))
    for code in range(4):
        counts = (blocks == code).sum(axis=(1, 3), dtype=np.int16)
        score += np.log1p(np.lib.stride_tricks.sliding_window_view(counts, (5, 5)).sum(axis=(2, 3)))
    y, x = divmod(int(score.argmax()), score.shape[1])
    return x * step, y * step, 5 * step, 5 * step
