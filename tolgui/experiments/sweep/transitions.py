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

from tolgui.experiments.sweep.diagram import Diagram, Indices
from tolgui.experiments.sweep.verdict import NO_PHASE
from tolgui.lattice.history import Floats

CONTINUOUS, DISCONTINUOUS, UNDECIDED = "continuous", "discontinuous", "undecided"
_FADED = 0.03  # a share this small next to the line counts as fading
_SLACK = 1.5  # gaps between the two sides, within which a share must reach zero

Node = tuple[int, int]  # in half cells: (3, 4) lies between the cells (1, 2) and (2, 2)


@dataclass(frozen=True, eq=False)
class Boundary:
    phases: tuple[str, str]
    kind: str
    path: Floats  # (n, 2); a single point in a diagram of one parameter


def boundaries(diagram: Diagram) -> list[Boundary]:
    """Each connected line between two phases. Its kind is the majority's among its crossings."""
    found = []
    for pair, crossings in sorted(_crossings(diagram.regions).items()):
        phases = diagram.phases[pair[0]], diagram.phases[pair[1]]
        for line in _lines(crossings, diagram.regions.shape):
            votes = Counter(_test(diagram, node) for node in line if node in crossings)
            lead = votes[CONTINUOUS] - votes[DISCONTINUOUS]
            kind = CONTINUOUS if lead > 0 else DISCONTINUOUS if lead < 0 else UNDECIDED
            halves = zip(np.array(line).T / 2, diagram.axes, strict=True)
            path = np.column_stack([np.interp(at, range(len(axis)), axis) for at, axis in halves])
            found.append(Boundary(phases, kind, path))
    return found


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
    results = {
        fades([getattr(diagram.rows[n], letter) for n in rows], abs(at - at[0]).tolist(), gap)
        for rows, at, own, other in zip(sides, places, phases, phases[::-1], strict=True)
        for letter in set(own) - set(other)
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


def label_places(diagram: Diagram) -> list[tuple[str, float, float]]:
    """The name and the most inward point of each region that has room for a name."""
    from scipy import ndimage  # slow to load

    even = [np.linspace(edges[0], edges[-1], 100) for edges in map(diagram.edges, (0, 1))]
    cells = [np.searchsorted(diagram.edges(n)[1:-1], even[n]) for n in (0, 1)]
    picture, found = diagram.regions[np.ix_(*cells)], []
    for code, phase in enumerate(diagram.phases):
        # A name is wider than it is high, so a step across counts for less than a step up.
        inside = np.pad(picture == code, 1)
        depth = ndimage.distance_transform_edt(inside, (2 / (len(phase) + 0.4), 1))[1:-1, 1:-1]
        parts, count = ndimage.label(picture == code)
        for part in range(1, count + 1):
            own = np.where(parts == part, depth, 0)
            if own.max() >= 2.2:
                best = np.argwhere(own >= 0.97 * own.max())
                x, y = best[np.square(best - best.mean(axis=0)).sum(axis=1).argmin()]
                found.append((phase, float(even[0][x]), float(even[1][y])))
    return found
