"""Traces one panel: a coarse scan, cuts across its lines, then each point to full precision."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, product
from typing import Any

from tolgui.experiments.jobs.job import Search
from tolgui.experiments.locate.crossings import crossings
from tolgui.experiments.locate.found import (
    CONTINUOUS,
    NO_PHASE,
    THIRD_PHASE,
    UNRESOLVED,
    Point,
    Transition,
    Verdict,
)
from tolgui.experiments.locate.lattice import LatticeMethod
from tolgui.experiments.locate.method import Method
from tolgui.experiments.trace import cuts
from tolgui.experiments.trace.found import XY, Look, Mark, Panel
from tolgui.experiments.trace.mesh import Cell, Crossing, Edge, chains, on_axis
from tolgui.experiments.trace.plane import Plane

Vertex = tuple[int, int]  # of the scan
_MOST_ROUNDS = 8
_STAGES = {  # with the share of the work that comes before each
    "Scanning": 0.0,
    "Finding the lines": 0.25,
    "Following the lines": 0.5,
    "Sharpening the points": 0.75,
    "Done": 1.0,
}


class Survey:
    def __init__(
        self, method: Method, plane: Plane, scan: int, values: dict[str, Any], title: str
    ) -> None:
        self._method, self._finest = _sparing(method, plane.effort)
        self._plane, self._values, self._title = plane, values, title
        self._last = scan - 1
        self._verdicts: dict[Vertex, Verdict] = {}
        self._edges: dict[tuple[int, Vertex], Edge] = {}  # by axis and lower end
        self._cells: set[Cell] = set()  # once all edges are known
        self._drawn: Panel | None = None  # until more is known
        self.stage, self._base, self._weight = "Scanning", 0.0, 0.0
        self._asked, self._answered = 1, 0

    @property
    def done(self) -> float:
        """From 0 to 1."""
        return self._base + self._weight * self._answered / self._asked

    def search(self) -> Search[None]:
        vertices = [(i, j) for i, j in product(range(self._last + 1), repeat=2)]
        yield from self._together("Scanning", [self._look(one, 0) for one in vertices])
        sides = [(n, one) for n in (0, 1) for one in vertices if one[n] < self._last]
        yield from self._together("Finding the lines", [self._side(*one) for one in sides], 0.8)
        yield from self._look_again(sides)
        self._cells = set(self._scan_cells())
        for _ in range(_MOST_ROUNDS):
            wanted = cuts.needed(self._in_order(), self._plane)
            yield from self._together("Following the lines", [*map(self._cut, wanted.items())], 0.5)
        again = [one for one in cuts.approaches(self._in_order(), self._plane) if self._blunt(one)]
        yield from self._together("Sharpening the points", [*map(self._sharpen, again)])
        yield from self._together("Done", [])

    def _together(self, stage: str, searches: list[Search[None]], part: float = 1) -> Search[None]:
        """`part` is the share of what is left of the stage that these may count for."""

        def counted(search: Search[None]) -> Search[None]:
            yield from search
            self._answered += 1
            self._drawn = None

        self.stage, self._base = stage, max(self.done, _STAGES[stage])
        self._weight = part * (min(_STAGES[stage] + 0.25, 1) - self._base)
        self._asked, self._answered = max(len(searches), 1), 0
        yield [counted(one) for one in searches]

    def _share(self, vertex: Vertex) -> XY:
        return vertex[0] / self._last, vertex[1] / self._last

    def _point(self, at: XY) -> Point:
        names = (axis.name for axis in self._plane.axes)
        return dict(zip(names, self._plane.values(at), strict=True)) | self._values

    def _look(self, vertex: Vertex, effort: int) -> Search[None]:
        point = self._point(self._share(vertex))
        verdict = yield from self._method.phase_at(point, effort)
        if verdict.sure or not effort:  # a second guess is no better than the first
            self._verdicts[vertex] = verdict

    def _side(self, axis: int, lower: Vertex) -> Search[None]:
        ends = lower, _next(lower, axis)
        looks = [(self._share(one)[axis], self._verdicts[one].phase) for one in ends]
        place = self._share(lower)[1 - axis]
        self._edges[axis, lower] = yield from self._edge(cuts.Cut(axis, place), looks, [])

    def _look_again(self, sides: Sequence[tuple[int, Vertex]]) -> Search[None]:
        """A line that cannot be found casts doubt on the phases that it was to part."""
        failed = [s for s in sides if any(not c.mark.resolved for c in self._edges[s].crossings)]
        doubted = sorted({end for axis, lower in failed for end in (lower, _next(lower, axis))})
        before = dict(self._verdicts)
        yield from self._together("Finding the lines", [self._look(v, 1) for v in doubted], 0.5)
        self._verdicts |= {one: found for one in doubted if (found := self._refuted(one))}
        changed = {one for one in doubted if self._verdicts[one].phase != before[one].phase}
        stale = [(n, one) for n, one in sides if changed & {one, _next(one, n)}]
        for side in stale:
            del self._edges[side]
        yield from self._together("Finding the lines", [self._side(*one) for one in stale])

    def _refuted(self, vertex: Vertex) -> Verdict | None:
        """A neighbour's phase, if long runs on two sides have found this point's to be none."""
        phase, beside = self._verdicts[vertex].phase, []
        for axis, end in product((0, 1), (0, -1)):
            edge = self._edges.get((axis, _next(vertex, axis, end)))
            if edge and edge.crossings:
                beside.append(edge.crossings[end].mark.transition)
        failed = [one for one in beside if (one.trouble, one.seen) == (NO_PHASE, phase)]
        if len(failed) < 2 or any(one.kind == CONTINUOUS for one in beside):
            return None
        others = [one.above if one.below == phase else one.below for one in failed]
        return Verdict(max(others, key=others.count), False, f"{phase} does not last here")

    def _cut(self, wanted: tuple[Cell, cuts.Cut]) -> Search[None]:
        cell, cut = wanted
        axis, expected = cut.axis, cuts.guesses(cell, cut)
        middles = [(a.share + b.share) / 2 for a, b in pairwise(expected)]
        points = (self._point(on_axis(axis, share, cut.place)) for share in middles)
        verdicts: list[Verdict] = yield [self._method.phase_at(point) for point in points]
        first, last = cell.ends_of_cut(*cut)
        inner = [(x, one.phase) for x, one in zip(middles, verdicts, strict=True) if one.sure]
        looks = [(cell.low[axis], first), *inner, (cell.high[axis], last)]
        edge = yield from self._edge(cut, looks, expected)
        self._cells.remove(cell)
        self._cells.update(cell.parted_by(edge, cut.place))

    def _edge(
        self, cut: cuts.Cut, looks: list[tuple[float, str]], expected: list[cuts.Guess]
    ) -> Search[Edge]:
        (axis, place), plane = cut, self._plane
        if len({phase for _, phase in looks}) == 1:
            return Edge(axis, looks[0][1], ())
        low, high = looks[0][0], looks[-1][0]
        middle = on_axis(axis, (low + high) / 2, place)
        small = (high - low) * plane.axes[axis].span / 10  # or a small cell's lines would mix up
        rough = (
            min(plane.rough(axis), max(small, plane.fine(axis))) if expected else plane.rough(axis)
        )
        found = yield from crossings(
            self._method,
            self._point(middle),
            plane.axes[axis].name,
            [(plane.value(axis, share), phase) for share, phase in looks],
            rough,
            [(plane.value(axis, x), 2.5 * rough, below, above) for x, below, above in expected],
            self._havens(middle),
        )
        found = tuple(part for one in found for part in _sides_of(one))
        made, gap = [], 1e-4 * (high - low)
        for n, one in enumerate(found):  # in order and inside, whatever their errors did to them
            low = min(max(plane.share(axis, one.value), low + gap), high - (len(found) - n) * gap)
            at = on_axis(axis, low, place)
            made.append(Crossing(at, one.below, one.above, self._mark(one, axis, at)))
        return Edge(axis, looks[0][1], tuple(made))

    def _mark(self, found: Transition, axis: int, near: XY) -> Mark:
        digits = 2 - math.floor(math.log10(abs(found.error) or 1e-9))
        found = replace(found, value=round(found.value, digits), error=round(found.error, digits))
        return Mark(on_axis(axis, found.value, self._plane.values(near)[1 - axis]), axis, found)

    def _blunt(self, approach: cuts.Approach) -> bool:
        mark = approach.crossing.mark
        if not mark.resolved:
            return True
        fine = self._plane.fine(mark.along)
        tried = (approach.axis, fine) == (mark.along, self._plane.rough(mark.along))
        return mark.transition.error > fine and not (tried and self._finest == self._method)

    def _sharpen(self, approach: cuts.Approach) -> Search[None]:
        crossing, at, axis, below, above = approach
        plane, old = self._plane, crossing.mark
        new = yield from self._finest.boundary(
            self._point(at),
            plane.axes[axis].name,
            plane.value(axis, at[axis]),
            plane.rough(axis) * (1 if old.resolved else 3),
            below,
            above,
            plane.fine(axis),
            self._havens(at),
        )
        excess = old.transition.error / plane.fine(old.along) if old.resolved else math.inf
        inside = 0 <= plane.share(axis, new.value) <= 1
        useful = new.kind != UNRESOLVED and new.error <= 2 * plane.rough(axis)
        if useful and new.error / plane.fine(axis) < excess and inside:
            crossing.mark = self._mark(new, axis, at)

    def _havens(self, near: XY) -> dict[str, Point]:
        """For each phase, a point of the scan that is close by, yet well inside that phase."""

        def remoteness(vertex: Vertex) -> tuple[float, Vertex]:
            around = [(vertex[0] + i, vertex[1] + j) for i, j in product((-1, 0, 1), repeat=2)]
            phases = [self._verdicts[one].phase for one in around if one in self._verdicts]
            foreign = 1 - phases.count(self._verdicts[vertex].phase) / len(phases)
            return math.dist(self._share(vertex), near) * self._last + 3 * foreign, vertex

        sure = (vertex for vertex, verdict in self._verdicts.items() if verdict.sure)
        ranked = sorted(sure, key=remoteness, reverse=True)
        best = {self._verdicts[vertex].phase: vertex for vertex in ranked}
        return {phase: self._point(self._share(vertex)) for phase, vertex in best.items()}

    def _scan_cells(self) -> Iterator[Cell]:
        """Those whose four edges are known."""
        for i, j in product(range(self._last), repeat=2):
            sides = (0, (i, j)), (0, (i, j + 1)), (1, (i, j)), (1, (i + 1, j))
            if all(side in self._edges for side in sides):
                bottom, top, left, right = (self._edges[side] for side in sides)
                corners = self._share((i, j)), self._share((i + 1, j + 1))
                yield Cell(*corners, ((bottom, top), (left, right)))

    def _in_order(self) -> list[Cell]:
        return sorted(self._cells or self._scan_cells(), key=lambda cell: cell.low)

    def _frame(self) -> Iterator[Edge]:
        for axis, place in ((0, 0), (1, self._last), (0, self._last), (1, 0)):
            parts = [
                self._edges[axis, (place, n) if axis else (n, place)] for n in range(self._last)
            ]
            yield Edge(axis, parts[0].first, tuple(c for part in parts for c in part.crossings))

    def panel(self) -> Panel:
        """What is known so far."""
        from tolgui.experiments.trace.lines import courses  # scipy is slow to load
        from tolgui.experiments.trace.regions import regions

        if self._drawn is None:
            plane, cells = self._plane, self._in_order()
            found = courses(chains(cells), plane)
            whole = len(cells) >= self._last**2
            looks = (
                Look(plane.values(self._share(vertex)), verdict.phase, verdict.sure)
                for vertex, verdict in sorted(self._verdicts.items())
            )
            self._drawn = Panel(
                self._values,
                self._title,
                tuple(looks),
                tuple(one.line for one in found),
                regions(found, list(self._frame()), plane) if whole else (),
            )
        return self._drawn


def _sparing(method: Method, effort: int) -> tuple[Method, Method]:
    """For finding the lines, and for sharpening them.

    Where a search meets a line at a glancing angle, no run is long enough for its precision. That
    point is better measured again across the line.
    """
    if not isinstance(method, LatticeMethod):
        return method, method
    finest = min(2 + effort, method.top)
    return replace(method, top=max(finest - 1, 2)), replace(method, top=finest)


def _sides_of(one: Transition) -> tuple[Transition, ...]:
    """A band too thin to measure still has two sides, which join those of its wider parts."""
    if one.trouble != THIRD_PHASE or one.seen in (one.below, one.above):
        return (one,)
    return replace(one, above=one.seen), replace(one, below=one.seen)


def _next(vertex: Vertex, axis: int, step: int = 1) -> Vertex:
    return vertex[0] + step * (1 - axis), vertex[1] + step * axis
