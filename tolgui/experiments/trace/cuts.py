"""Where to measure next: around junctions, and wherever a line bends."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from tolgui.experiments.trace.found import XY
from tolgui.experiments.trace.mesh import Cell, Crossing, Junction, Link, chains, nodes_of
from tolgui.experiments.trace.plane import Plane

# In units of the plane's grain:
_JUNCTION = 8.0  # the longest side of a cell that holds a junction
_BULGE = 0.7  # how far a line may stray from the chord between two points
_SHORTEST = 4.0  # a chord that is not parted further


class Cut(NamedTuple):
    axis: int  # that it runs along
    place: float  # on the other axis


class Guess(NamedTuple):
    share: float  # of the axis
    below: str
    above: str


class _Point(NamedTuple):
    at: XY
    error: float


def needed(cells: Iterable[Cell], plane: Plane) -> dict[Cell, Cut]:
    cuts: dict[Cell, Cut] = {}
    for chain in chains(cells):
        points = [_Point(plane.measured(node), plane.error(node)) for node in nodes_of(chain)]
        for n, link in enumerate(chain):
            if isinstance(link.start, Junction) or isinstance(link.end, Junction):
                longer = int(link.cell.side(1) > link.cell.side(0))
                if link.cell.side(longer) > _JUNCTION * plane.grain:
                    middle = link.cell.low[longer] + link.cell.side(longer) / 2
                    cuts[link.cell] = Cut(1 - longer, middle)
            elif link.cell not in cuts and _strays(link, points, n, plane.grain):
                a, b = link.start.at, link.end.at
                longer = int(abs(a[1] - b[1]) > abs(a[0] - b[0]))
                cuts[link.cell] = Cut(1 - longer, (a[longer] + b[longer]) / 2)
    return cuts


def _strays(link: Link, points: list[_Point], n: int, grain: float) -> bool:
    """Whether the line may leave its nth chord, judging by the points before and after."""
    length = math.dist(link.start.at, link.end.at)
    if _on_one_side(link, 0) or _on_one_side(link, 1):
        return length > grain  # a tongue, whose tip may be anywhere in the cell
    if length < _SHORTEST * grain:
        return False
    a, b = points[n : n + 2]
    near = max(2 * grain, length / 3)
    before = [_curvature(p, a, b) for p in points[:n][::-1] if math.dist(p.at, a.at) > near]
    after = [_curvature(a, b, p) for p in points[n + 2 :] if math.dist(p.at, b.at) > near]
    bends = before[:1] + after[:1]
    return not bends or max(bends) * length**2 / 8 > _BULGE * grain


def _on_one_side(link: Link, axis: int) -> bool:
    return link.start.at[axis] == link.end.at[axis] in (link.cell.low[axis], link.cell.high[axis])


def _curvature(first: _Point, middle: _Point, last: _Point) -> float:
    """Of the circle through three points, beyond what their errors explain."""
    a, b, c = first.at, middle.at, last.at
    area = abs((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]))
    aside = area / max(math.dist(a, c), 1e-12)
    noise = math.hypot(middle.error, first.error / 2, last.error / 2)
    return 2 * max(aside - noise, 0) / max(math.dist(a, b) * math.dist(b, c), 1e-12)


def guesses(cell: Cell, cut: Cut) -> list[Guess]:
    """Where a cut meets the cell's lines as they are known so far, in rising order."""
    return sorted(_meetings(cell, *cut))


def _meetings(cell: Cell, axis: int, place: float) -> Iterator[Guess]:
    for link in cell.links:
        a, b = link.start.at, link.end.at
        if (a[1 - axis] < place) != (b[1 - axis] < place):
            part = (place - a[1 - axis]) / (b[1 - axis] - a[1 - axis])
            left_is_below = (b[1 - axis] > a[1 - axis]) != bool(axis)
            phases = (link.left, link.right) if left_is_below else (link.right, link.left)
            yield Guess(a[axis] + part * (b[axis] - a[axis]), *phases)


class Approach(NamedTuple):
    """How best to measure a point of a line again: across the line."""

    crossing: Crossing
    at: XY
    axis: int
    below: str
    above: str


def approaches(cells: Iterable[Cell], plane: Plane) -> Iterator[Approach]:
    for chain in chains(cells):
        nodes = nodes_of(chain)
        points = [plane.measured(node) for node in nodes]
        for n, node in enumerate(nodes):
            if isinstance(node, Junction) or (n and node is nodes[0]):
                continue
            a, b = _apart(points[n::-1], plane.grain), _apart(points[n:], plane.grain)
            run = [b[axis] - a[axis] for axis in (0, 1)]
            # An error along an axis moves the line by that error times its run along the other.
            axis = int(abs(run[0]) > abs(run[1]))
            if {0.0, 1.0} & set(node.at) or not any(run):  # a point on the frame stays there
                yield Approach(node, points[n], node.mark.along, node.below, node.above)
                continue
            left, right = chain[0].left, chain[0].right
            phases = (left, right) if (run[1 - axis] > 0) != bool(axis) else (right, left)
            yield Approach(node, points[n], axis, *phases)


def _apart(points: list[XY], grain: float) -> XY:
    """The nearest of the points that is far enough from the first to give a direction."""
    return next((p for p in points if math.dist(p, points[0]) > 3 * grain), points[-1])
