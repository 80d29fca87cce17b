"""One layer of a sweep, finished or not, as arrays to draw."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from tolgui.base.arrays import Floats
from tolgui.experiments.jobs.study import plan_in
from tolgui.experiments.sweep.grid import strides
from tolgui.experiments.sweep.plan import NO_EXTINCTION, Sweep
from tolgui.experiments.sweep.points import settings_of
from tolgui.experiments.sweep.results import checked_points, shortfall
from tolgui.experiments.sweep.rows import PointRow, quantities
from tolgui.experiments.sweep.starts import RANDOM
from tolgui.experiments.sweep.trial import Trial
from tolgui.experiments.sweep.verdict import DOUBTS, NO_PHASE, region
from tolgui.files.stores.store import Store
from tolgui.model.settings import Settings

Indices = NDArray[np.intp]


class Diagram:
    """Never changed once built. Arrays over the grid are indexed [across, up]."""

    def __init__(
        self, sweep: Sweep, layer: int, rows: Iterable[PointRow], shortfall: str = ""
    ) -> None:
        self.shortfall = shortfall  # why the sweep is not whole, if it is not
        self.sweep, self.layer, self.rows = sweep, layer, list(rows)
        numbers = np.array([row.point for row in self.rows], np.intp) - sweep.number(layer, 0, 0)
        self.places: Indices = np.column_stack(np.divmod(numbers, sweep.shape[1]))  # (rows, 2)
        axes = [[_position(value) for value in axis] for axis in sweep.axes]
        self.axes = np.array(axes[0]), np.array(axes[1] if len(axes) > 1 else [0.0])
        self.owners = self._nearest()  # the row that stands for each cell, or −1
        self.shown = [region(sweep.model, row) for row in self.rows]
        named = [
            None if row.mutating else one for row, one in zip(self.rows, self.shown, strict=True)
        ]
        self.phases = sorted(set(filter(None, named)), key=lambda one: (len(one), one))
        codes = [self.phases.index(one) if one else -1 for one in named]
        self.regions: Indices = np.array([*codes, -1])[self.owners]  # into `phases`, or −1

    def _nearest(self) -> Indices:
        known = np.full(self.sweep.shape, -1, np.intp)
        known[tuple(self.places.T)] = np.arange(len(self.rows))
        owners = np.full_like(known, -1)
        for stride in strides(self.sweep):
            near = known[np.ix_(*(_nearest_node(side, stride) for side in known.shape))]
            owners = np.where(near >= 0, near, owners)
        return owners

    @property
    def flat(self) -> bool:
        """Whether only one parameter varies, so that the diagram is a set of curves."""
        return len(self.sweep.plane) == 1

    @property
    def title(self) -> str:
        return self.sweep.describe(self.sweep.layer_values(self.layer))

    @property
    def labels(self) -> list[str]:
        return [self.sweep.parameters[name].label for name in self.sweep.plane]

    @property
    def positions(self) -> Floats:
        """Shape (rows, 2): where each computed point lies."""
        return np.column_stack([axis[self.places[:, n]] for n, axis in enumerate(self.axes)])

    @property
    def unsure(self) -> NDArray[np.bool_]:
        return np.array([row.status != "sure" for row in self.rows], bool)

    def column(self, name: str) -> Floats:
        """A number for each row, and NaN where there is none or it is an accident's."""
        pairs = zip(self.rows, self.shown, strict=True)
        return np.array([None if at == NO_PHASE else row.numbers[name] for row, at in pairs], float)

    def field(self, name: str) -> Floats:
        """The number of the nearest computed point, for every cell."""
        values: Floats = np.append(self.column(name), np.nan)[self.owners]
        return values

    def edges(self, axis: int) -> Floats:
        """Of the cells along one axis. On a smooth one, the outermost end at their points."""
        nodes = self.axes[axis]
        if len(nodes) == 1:
            return np.array([nodes[0] - 0.5, nodes[0] + 0.5])
        beyond = 0 if self.sweep.smooth else np.diff(nodes).min() / 2
        return np.concatenate(
            [nodes[:1] - beyond, (nodes[1:] + nodes[:-1]) / 2, nodes[-1:] + beyond]
        )

    def ticks(self) -> list[tuple[float, str]]:
        """For an axis with nothing between its points: at most a dozen of them, with their text."""
        one, values = self.sweep.parameters[self.sweep.plane[0]], self.sweep.axes[0]
        least, found = np.ptp(self.edges(0)) / 12, list[tuple[float, str]]()
        for at, value in zip(self.axes[0].tolist(), values, strict=True):
            text = one.format(value)
            if not found or at - found[-1][0] >= least * max(len(text) / 3, 1):
                found.append((at, text))
        return found

    def span(self, name: str) -> tuple[float, ...]:
        """The least and the greatest value; empty if there is none."""
        values = self.column(name)
        values = values[np.isfinite(values)]
        return (float(values.min()), float(values.max())) if values.size else ()

    def stretches(self) -> Iterator[tuple[str, float, float]]:
        """Each phase along the first axis, with where it begins and ends.

        On an axis that is not smooth each point stands apart, since no phase ends between two.
        """
        if not self.sweep.smooth:
            half = 0.42 * np.diff(self.edges(0)).min()
            for at in self.places[:, 0]:
                if (code := self.regions[at, 0]) >= 0:
                    yield self.phases[code], self.axes[0][at] - half, self.axes[0][at] + half
            return
        edges, start = self.edges(0), 0
        for code, cells in groupby(self.regions[:, 0].tolist()):
            stop = start + len(list(cells))
            if code >= 0:
                yield self.phases[code], float(edges[start]), float(edges[stop])
            start = stop

    def cell_at(self, x: float, y: float) -> tuple[int, int]:
        across, up = (
            int(abs(axis - at).argmin()) for axis, at in zip(self.axes, (x, y), strict=True)
        )
        return across, up

    def next_cell(self, cell: tuple[int, int] | None, across: int, up: int) -> tuple[int, int]:
        """The first cell in that direction that belongs to another point. From none, the middle."""
        width, height = self.sweep.shape
        if cell is None:
            return width // 2, height // 2
        x, y = cell
        while 0 <= x + across < width and 0 <= y + up < height:
            x, y = x + across, y + up
            if self.owners[x, y] != self.owners[cell]:
                break
        return x, y

    def settings(self, row: PointRow) -> Settings:
        """Of the point's first replica in its last attempt, if that began at random."""
        model, values = self.sweep.model, self.sweep.point(row.point)
        attempt = min(max(row.retries_used, 0), self.sweep.retries)
        replay = Trial(model, row.point, values, attempt, 0, row.method).settings
        return (
            replay if row.method == RANDOM else settings_of(model, values | {"size": replay.size})
        )

    def summary(self, row: PointRow) -> list[str]:
        """Lines that tell all that is known of a point."""
        values = self.sweep.point(row.point)
        place = self.sweep.describe({n: values[n] for n in self.sweep.plane + self.sweep.layered})
        lines = [place if row.mutating and row.phase else f"{place}: {row.phase or 'failed'}"]
        for name in quantities(self.sweep.model) if row.phase else ():
            error = row.numbers[f"{name}_se"]
            lines.append(f"{name}\t{row.numbers[name]:.4f}" + (f" ± {error:.4f}" if error else ""))
        if self.sweep.population == "lattice":
            lines.append(f"{row.agreeing} of {row.replicas} replicas, {row.method} start")
            lines.append(f"size {row.size_used}, {row.mcs_used:,} MCS, {row.engine_used}")
        if row.status != "sure":
            lines.append(f"Unsure: {DOUBTS.get(row.doubt, 'a run failed')}")
        return [*lines, *filter(None, [row.note, NO_EXTINCTION if row.mutating else ""])]


def _position(value: float | tuple[int, int]) -> float:
    """A size lies at the side of a square of its area."""
    return float(np.sqrt(value[0] * value[1]) if isinstance(value, tuple) else value)


def _nearest_node(side: int, stride: int) -> Indices:
    cells = np.arange(side)
    below = cells // stride * stride
    above = np.minimum(below + stride, side - 1)
    return np.where(cells - below <= above - cells, below, above)


def load_diagrams(path: Path, layers: Iterable[int] | None = None) -> list[Diagram]:
    with Store(path) as store:
        sweep = plan_in(store, Sweep)
        lacking = shortfall(store, sweep)
        chosen = range(sweep.layers) if layers is None else layers
        return [Diagram(sweep, n, checked_points(store, sweep, n), lacking) for n in chosen]


def load_diagram(path: Path, layer: int) -> Diagram:
    return load_diagrams(path, [layer])[0]
