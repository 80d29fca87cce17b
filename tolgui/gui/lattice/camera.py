"""Takes snapshots on the worker thread, at a cost that follows the screen and not the lattice."""

import collections
import math
import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tolgui.base.arrays import Ints
from tolgui.gui.lattice.messages import Mark, Picture, Snapshot, Viewport
from tolgui.gui.lattice.player import Player
from tolgui.lattice.editing.shapes import Box
from tolgui.lattice.events import Event, Paint
from tolgui.lattice.inspection import inspect
from tolgui.lattice.lattice import Lattice
from tolgui.lattice.layouts import wall_segments
from tolgui.lattice.lockstep import labels_of
from tolgui.lattice.run import Run

_WHOLE_SITES = 2**20  # up to here the picture is the whole lattice, cell for cell
_OVERVIEW_SIDE = 128
_MOST_MARKS, _MOST_WALLS = 200, 50_000


class Camera:
    def __init__(self) -> None:
        self._lenses: dict[int, _Lens] = collections.defaultdict(_Lens)  # by the place of a run

    def snapshot(self, player: Player, viewport: Viewport, obeyed: int) -> Snapshot:
        runs = player.run.abreast
        first, *others = (
            self._lenses[place].snapshot(player, run, viewport, obeyed)
            for place, run in enumerate(runs)
        )
        labels = labels_of([run.settings for run in runs])
        return replace(first, followers=tuple(others), labels=labels)


class _Lens:
    """Follows one run, and remembers what seldom changes."""

    def __init__(self) -> None:
        self._clock: collections.deque[tuple[float, int]] = collections.deque(maxlen=30)
        self._walls: tuple[object, Ints] = None, np.zeros((0, 4), np.int64)
        self._marks: tuple[object, tuple[Mark, ...]] = None, ()

    def snapshot(self, player: Player, run: Run, viewport: Viewport, obeyed: int) -> Snapshot:
        undo = player.editor.undo_stack
        lattice, whole = run.lattice, Box(0, 0, *run.settings.shape)
        box, stride = _framing(whole, viewport)
        coarse = math.ceil(max(run.settings.shape) / _OVERVIEW_SIDE)
        cell = viewport.inspected
        moment = player.run_number, player.editor.revision, len(run.events)
        if self._marks[0] != moment:
            self._marks = moment, _marks(run.events)
        scene = player.run_number, id(lattice), lattice.regions_version, box, stride
        if self._walls[0] != scene:
            self._walls = scene, _walls(lattice, box, stride)
        return Snapshot(
            run_number=player.run_number,
            revision=player.editor.revision,
            obeyed=obeyed,
            settings=run.settings,
            engine=lattice.engine,
            mcs=run.mcs,
            zero=run.zero,
            start=run.origin.mcs,
            end=run.end,
            running=player.running,
            goal=player.goal,
            replaying=player.replaying,
            rate=self._rate(player),
            effort=player.effort,
            fractions=tuple((lattice.counts / run.settings.sites).tolist()),
            mean_payoff=lattice.mean_payoff,
            history=run.history.rows(),
            marks=self._marks[1],
            picture=_picture(lattice, box, stride, viewport.payoffs),
            overview=None if box == whole else _picture(lattice, whole, coarse, viewport.payoffs),
            payoff_range=lattice.payoff_range if viewport.payoffs else None,
            walls=self._walls[1],
            has_regions=lattice.has_regions,
            walls_closed=lattice.walls_closed,
            inspection=inspect(lattice, *cell) if cell and cell in whole else None,
            selection=player.selection.box,
            can_paste=player.clipboard is not None,
            undo=undo.done[-1].label if undo.done else "",
            redo=undo.undone[-1].label if undo.undone else "",
            notes=run.notes,
            experiment=run.experiment,
            views={name: observer.view() for name, observer in player.observers.items()},
        )

    def _rate(self, player: Player) -> float:
        now, mcs, clock = time.perf_counter(), player.run.mcs, self._clock
        if not player.running or (clock and clock[-1][1] > mcs):
            clock.clear()
        if not clock or clock[-1][1] != mcs:
            clock.append((now, mcs))
        return (mcs - clock[0][1]) / (clock[-1][0] - clock[0][0]) if len(clock) > 1 else 0.0


def _framing(whole: Box, viewport: Viewport) -> tuple[Box, int]:
    if whole.height * whole.width <= _WHOLE_SITES:
        return whole, 1
    box = (viewport.box and viewport.box.clipped((whole.height, whole.width))) or whole
    stride = max(
        math.ceil(viewport.cells_per_pixel),
        math.ceil(math.sqrt(box.height * box.width / _WHOLE_SITES / 2)),
        1,
    )
    dy, dx = box.top % stride, box.left % stride  # the same cells stay in view while panning
    return Box(box.top - dy, box.left - dx, box.height + dy, box.width + dx), stride


def _spans(box: Box, stride: int) -> tuple[slice, slice]:
    rows, columns = box.spans
    return slice(rows.start, rows.stop, stride), slice(columns.start, columns.stop, stride)


def _picture(lattice: Lattice, box: Box, stride: int, payoffs: bool) -> Picture:
    if not payoffs:
        return Picture(box, stride, lattice.read(*_spans(box, stride)))
    low, high = lattice.payoff_range
    levels = (lattice.payoffs(*_spans(box, stride)) - low) * (255 / (high - low or 1)) + 0.5
    return Picture(box, stride, levels.astype(np.uint8))


def _walls(lattice: Lattice, box: Box, stride: int) -> Ints:
    if not lattice.has_regions:
        return np.zeros((0, 4), np.int64)
    whole = (box.height, box.width) == lattice.settings.shape
    segments = wall_segments(lattice.regions[_spans(box, stride)], periodic=whole)[:_MOST_WALLS]
    inside = np.minimum(segments * stride, [box.width, box.height] * 2)
    return np.add(inside, [box.left, box.top] * 2)


def _marks(events: Sequence[Event]) -> tuple[Mark, ...]:
    """One mark for each of the latest steps at which something was done."""
    labels: dict[int, dict[str, str]] = {}
    for event in reversed(events):
        if event.mcs not in labels and len(labels) == _MOST_MARKS:
            break
        said = labels.setdefault(event.mcs, {})
        if not isinstance(event, Paint):
            said.setdefault(event.label.split()[0], event.label)  # the last word on each subject
    return tuple(
        Mark(mcs, ", ".join(said.values())) for mcs, said in reversed(labels.items()) if mcs
    )
