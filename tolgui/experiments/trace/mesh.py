"""A plane cut into rectangles, and how the transitions on their sides join into lines.

Coordinates run from 0 to 1 along each axis. Two rectangles that touch share the crossings between
them, so whatever was measured, lines never cross and regions always close.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from tolgui.experiments.trace.found import XY, Mark


@dataclass(eq=False)
class Crossing:
    """A change of phase on an edge. `mark` is its best measurement, which may lie beside it."""

    at: XY
    below: str
    above: str
    mark: Mark


@dataclass(eq=False)
class Junction:
    """Where the lines meet that do not pass through a cell."""

    at: XY
    cell: "Cell"


Node = Crossing | Junction


@dataclass(frozen=True)
class Edge:
    axis: int  # that it runs along
    first: str  # the phase at its lower end
    crossings: tuple[Crossing, ...]  # rising

    @property
    def last(self) -> str:
        return self.crossings[-1].above if self.crossings else self.first

    def split(self, place: float) -> tuple["Edge", "Edge"]:
        count = sum(one.at[self.axis] < place for one in self.crossings)
        lower = Edge(self.axis, self.first, self.crossings[:count])
        return lower, Edge(self.axis, lower.last, self.crossings[count:])


class Entry(NamedTuple):
    """A crossing as met on a walk round a rectangle, anticlockwise."""

    crossing: Crossing
    side: int  # 0 bottom, 1 right, 2 top, 3 left
    before: str
    after: str


class Link(NamedTuple):
    """A piece of a line within one cell."""

    start: Node
    end: Node
    left: str
    right: str
    cell: "Cell"

    def reversed(self) -> "Link":
        return Link(self.end, self.start, self.right, self.left, self.cell)


def walk_round(bottom: Edge, right: Edge, top: Edge, left: Edge) -> Iterator[Entry]:
    for side, edge in enumerate((bottom, right)):
        yield from (Entry(one, side, one.below, one.above) for one in edge.crossings)
    for side, edge in enumerate((top, left), 2):
        yield from (Entry(one, side, one.above, one.below) for one in edge.crossings[::-1])


@dataclass(frozen=True, eq=False)
class Cell:
    low: XY
    high: XY
    edges: tuple[tuple[Edge, Edge], tuple[Edge, Edge]]  # [the axis they run along][lower, upper]

    def side(self, axis: int) -> float:
        return self.high[axis] - self.low[axis]

    @cached_property
    def links(self) -> tuple[Link, ...]:
        """Neighbours on the rim that enclose one phase are joined; the rest meet in a junction."""
        (bottom, top), (left, right) = self.edges
        ring, links = list(walk_round(bottom, right, top, left)), []
        while pairs := [
            (a, b) for a, b in zip(ring, ring[1:] + ring[:1], strict=True) if a.before == b.after
        ]:
            a, b = min(pairs, key=_cost)
            links.append(Link(a.crossing, b.crossing, a.before, a.after, self))
            ring = [one for one in ring if one not in (a, b)]
        if ring:
            x, y = (sum(one.crossing.at[axis] for one in ring) / len(ring) for axis in (0, 1))
            junction = Junction((x, y), self)
            links += [Link(one.crossing, junction, one.before, one.after, self) for one in ring]
        return tuple(links)

    def ends_of_cut(self, axis: int, place: float) -> tuple[str, str]:
        """The phases at the ends of a cut that runs along `axis`, at `place` on the other."""
        lower, upper = (edge.split(place)[0].last for edge in self.edges[1 - axis])
        return lower, upper

    def parted_by(self, cut: Edge, place: float) -> tuple["Cell", "Cell"]:
        axis = cut.axis
        lower, upper = (edge.split(place) for edge in self.edges[1 - axis])
        along = (self.edges[axis][0], cut), (cut, self.edges[axis][1])
        corners = (
            (self.low, on_axis(axis, self.high[axis], place)),
            (on_axis(axis, self.low[axis], place), self.high),
        )
        first, second = (
            Cell(*corners[n], (across, along[n]) if axis else (along[n], across))
            for n, across in enumerate(zip(lower, upper, strict=True))
        )
        return first, second


def on_axis(axis: int, along: float, other: float) -> XY:
    return (other, along) if axis else (along, other)


def _cost(pair: tuple[Entry, Entry]) -> tuple[bool, float]:
    """A narrow band more likely runs on through a cell than ends in it."""
    a, b = pair
    return a.side == b.side, math.dist(a.crossing.at, b.crossing.at)


def chains(cells: Iterable[Cell]) -> list[list[Link]]:
    """The links of each line, in order. A line ends at a junction, or where the cells do."""
    leaving: dict[Node, list[Link]] = defaultdict(list)
    for link in (link for cell in cells for link in cell.links):
        leaving[link.start].append(link)
        leaving[link.end].append(link.reversed())
    ends = [n for n, links in leaving.items() if isinstance(n, Junction) or len(links) == 1]
    found = []
    for node in [*ends, *leaving]:  # what is left after the ends is loops
        while leaving[node]:
            chain: list[Link] = []
            at = node
            while leaving[at] and not (chain and isinstance(at, Junction)):
                chain.append(link := leaving[at].pop(0))
                leaving[link.end].remove(link.reversed())
                at = link.end
            found.append(chain)
    return found


def nodes_of(chain: list[Link]) -> list[Node]:
    return [chain[0].start, *(link.end for link in chain)]
