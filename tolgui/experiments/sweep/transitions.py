"""The lines between the phases of a diagram, and whether each transition is continuous.

A transition is continuous if every strategy that lives on one side only fades out toward the line.
A fading share x falls as a power of the distance, with an exponent of a half or more (0.58 for
directed percolation, 1 in a well-mixed population). So x² is extended along a straight line from
the points nearest the boundary, and must reach zero by about the first point beyond it.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, islice

import numpy as np

from tolgui.base.arrays import Floats
from tolgui.experiments.sweep.diagram import Diagram, Indices
from tolgui.experiments.sweep.rows import members
from tolgui.experiments.sweep.verdict import NO_PHASE

CONTINUOUS, DISCONTINUOUS, UNDECIDED = "continuous", "discontinuous", "undecided"
_FADED = 0.03  # a share this small next to the line counts as fading
_SLACK = 1.5  # gaps between the two sides, within which a share must reach zero

Node = tuple[int, int]  # in half cells: (3, 4) lies between the cells (1, 2) and (2, 2)


@dataclass(frozen=True, eq=False)
class Boundary:
    sides: tuple[int, int]  # the regions on its left and its right
    kind: str
    cells: Floats  # (n, 2), in steps of the grid; one point in a diagram of one parameter
    path: Floats  # the same in values of the parameters


def boundaries(diagram: Diagram) -> list[Boundary]:
    """Each connected line between two phases. Its kind is the majority's among its crossings."""
    if not diagram.sweep.smooth:
        return []
    found = []
    for _, crossings in sorted(_crossings(diagram.regions).items()):
        for line in _lines(crossings, diagram.regions.shape):
            votes = Counter(_test(diagram, node) for node in line if node in crossings)
            lead = votes[CONTINUOUS] - votes[DISCONTINUOUS]
            kind = CONTINUOUS if lead > 0 else DISCONTINUOUS if lead < 0 else UNDECIDED
            cells = _smoothed(line)
            along = zip(cells.T, diagram.axes, strict=True)
            path = np.column_stack([np.interp(at, range(len(axis)), axis) for at, axis in along])
            found.append(Boundary(_sides(diagram.regions, line), kind, cells, path))
    return found


def _smoothed(line: list[Node]) -> Floats:
    """Each crossing slides between its two points only, so no point changes sides."""
    stairs = np.array(line) / 2
    play = np.where(np.array(line) % 2, 0.4, 0.0)
    cells: Floats = stairs.copy()
    for _ in range(8 if len(line) > 6 else 0):
        cells[1:-1] = (cells[:-2] + 2 * cells[1:-1] + cells[2:]) / 4
        cells = cells.clip(stairs - play, stairs + play)
    return cells


def _sides(regions: Indices, line: list[Node]) -> tuple[int, int]:
    n = next(n for n, (x, y) in enumerate(line) if (x + y) % 2)  # a crossing, not a centre
    (x, y), before, after = line[n], line[max(n - 1, 0)], line[min(n + 1, len(line) - 1)]
    low, high = int(regions[x // 2, y // 2]), int(regions[(x + 1) // 2, (y + 1) // 2])
    high_is_left = after[1] < before[1] if x % 2 else after[0] > before[0]
    return (high, low) if high_is_left else (low, high)


def _crossings(regions: Indices) -> dict[tuple[int, int], set[Node]]:
    found: dict[tuple[int, int], set[Node]] = defaultdict(set)
    for (i, j), here, there in (
        ((1, 0), regions[:-1], regions[1:]),
        ((0, 1), regions[:, :-1], regions[:, 1:]),
    ):
        for x, y in np.argwhere((here != there) & (here >= 0) & (there >= 0)).tolist():
            low, high = sorted((int(here[x, y]), int(there[x, y])))
            found[low, high].add((2 * x + i, 2 * y + j))
    return found


def _lines(crossings: set[Node], shape: tuple[int, ...]) -> Iterator[list[Node]]:
    """Join crossings that share a square of four cells. A line that ends does so at its centre."""
    squares: dict[Node, list[Node]] = defaultdict(list)
    for x, y in sorted(crossings):
        for centre in ((x, y - 1), (x, y + 1)) if x % 2 else ((x - 1, y), (x + 1, y)):
            if all(0 < at < 2 * side - 2 for at, side in zip(centre, shape, strict=True)):
                squares[centre].append((x, y))
    links: dict[Node, list[Node]] = {node: [] for node in sorted(crossings)}
    for centre, nodes in squares.items():
        ends = [*nodes, centre] if len(nodes) % 2 else nodes
        for first, second in zip(ends[::2], ends[1::2], strict=True):
            links[first].append(second)
            links.setdefault(second, []).append(first)
    seen: set[Node] = set()
    for start in sorted(links, key=lambda node: len(links[node])):  # open lines before loops
        line: list[Node] = []
        ahead = [start] if start not in seen else []
        while ahead:
            line.append(ahead[0])
            seen.add(ahead[0])
            ahead = [node for node in links[ahead[0]] if node not in seen]
        if line:
            yield [*line, start] if len(links[start]) == 2 else line


def _test(diagram: Diagram, node: Node) -> str:
    axis = 0 if node[0] % 2 else 1
    owners = diagram.owners[:, node[1] // 2] if axis == 0 else diagram.owners[node[0] // 2]
    regions = diagram.regions[:, node[1] // 2] if axis == 0 else diagram.regions[node[0] // 2]
    cut = node[axis] // 2 + 1
    ways = slice(cut - 1, None, -1), slice(cut, None)
    sides = [_nearest_rows(owners[way], regions[way]) for way in ways]
    phases = [diagram.phases[regions[way][0]] for way in ways]
    if NO_PHASE in phases:
        return UNDECIDED
    places = [diagram.axes[axis][diagram.places[rows, axis]] for rows in sides]
    gap = abs(places[0][0] - places[1][0])
    model = diagram.sweep.model
    names = [{model.strategies[code] for code in members(model, phase)} for phase in phases]
    results = {
        fades([diagram.rows[n].numbers[name] or 0 for n in rows], abs(at - at[0]).tolist(), gap)
        for rows, at, own, other in zip(sides, places, names, names[::-1], strict=True)
        for name in own - other
    }
    return DISCONTINUOUS if False in results else UNDECIDED if None in results else CONTINUOUS


def _nearest_rows(owners: Indices, regions: Indices) -> list[int]:
    """Up to three computed points of one phase, going away from the line."""
    same = np.logical_and.accumulate(regions == regions[0])
    return [owner for owner, _ in islice(groupby(owners[same].tolist()), 3)]


def fades(shares: list[float], distances: list[float], gap: float) -> bool | None:
    """Whether a share, measured ever further from a line, vanishes there. None if unknown.

    `distances` are from the first point, and `gap` leads from that to the first point beyond.
    """
    nearest = shares[0]
    if nearest <= _FADED:
        return True
    further = [(x, apart) for x, apart in zip(shares[1:], distances[1:], strict=True) if apart]
    if not further:
        return None
    return any(apart * nearest**2 <= _SLACK * gap * (x**2 - nearest**2) for x, apart in further)
