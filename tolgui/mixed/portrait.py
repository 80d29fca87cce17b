"""What is drawn on the faces of the simplex: fixed points, cycles and flow lines."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from tolgui.base.arrays import Floats
from tolgui.base.progress import Progress, silent
from tolgui.mixed.attractors import Kind
from tolgui.mixed.fixed_points import FACES, FixedPoint, Stability, absent_from, fixed_points
from tolgui.mixed.flow import Flow, to_logs
from tolgui.mixed.kernels import PAIRS
from tolgui.mixed.outcome import Outcome, settle
from tolgui.model.strategies import LETTERS

# Distances between vectors of fractions; an edge is √2 long.
_STRIDE, _CLEARANCE, _SPACING, _SHORTEST = 0.01, 0.04, 0.085, 0.2
_SEED_ROWS = 16


@dataclass(frozen=True, eq=False)
class Cycle:
    """A limit cycle on a face, or a heteroclinic cycle that attracts there."""

    face: str
    kind: Kind
    stable: bool  # within the face
    path: Floats  # (n, 4) fractions, in the direction of time
    period: float | None
    invasion: float  # the absent strategy's growth rate when rare, averaged over a loop

    @property
    def invaded(self) -> bool:
        return self.invasion > 1e-6


@dataclass(frozen=True, eq=False)
class Portrait:
    points: list[FixedPoint]
    cycles: list[Cycle]
    lines: dict[str, list[Floats]]  # by face; each (n, 4) fractions, in the direction of time
    edges: list[Floats]  # each (2, 4): the flow along an edge, from one fixed point to the next


def portrait(flow: Flow, progress: Progress = silent) -> Portrait:
    points = fixed_points(flow)
    cycles: list[Cycle] = []
    lines: dict[str, list[Floats]] = {}
    for face in FACES:
        progress(len(lines), len(FACES), "Drawing the flow")
        found = _cycles(flow, face, points, progress)
        cycles += found
        centres = [p.vector for p in points if p.phase == face and p.shape == "centre"]
        rings = [ring for centre in centres for ring in _rings(flow, centre)]
        avoided = [*rings, *(c[None] for c in centres), *(c.path for c in found if c.period)]
        lines[face] = rings + _flow_lines(flow, face, avoided)
    return Portrait(points, cycles, lines, list(_edges(flow, points)))


def _edges(flow: Flow, points: list[FixedPoint]) -> Iterator[Floats]:
    for pair, (first, second) in enumerate(PAIRS):
        on_edge = [p.vector for p in points if set(p.phase) <= {LETTERS[first], LETTERS[second]}]
        for ends in pairwise(sorted(on_edge, key=lambda fractions: fractions[first])):
            gap = flow.gaps(np.mean(ends, axis=0))[pair]
            if gap and np.linalg.norm(ends[1] - ends[0]) > _SHORTEST:
                yield np.array(ends if gap > 0 else ends[::-1])


def _cycles(flow: Flow, face: str, points: list[FixedPoint], progress: Progress) -> list[Cycle]:
    found: list[Cycle] = []
    for seed, stable, pieces in _searches(face, points):
        outcome = settle(flow if stable else flow.reversed(), to_logs(seed), progress, pieces)
        if outcome.kind == Kind.LIMIT_CYCLE or (outcome.kind == Kind.HETEROCLINIC_CYCLE and stable):
            cycle = _cycle(flow, face, outcome, stable)
            if not any(_same(cycle, other) for other in found):
                found.append(cycle)
    return found


def _searches(face: str, points: list[FixedPoint]) -> Iterator[tuple[Floats, bool, int]]:
    """A start, whether to go forwards in time, and for how many pieces of orbit.

    A cycle in a plane surrounds a node or a focus. The innermost is reached by leaving that
    point, the outermost from near the border. One that attracts too weakly is missed.
    """
    for point in points:
        if point.phase == face and point.shape in ("node", "focus"):
            fewer = point.vector < point.vector.max()
            yield point.vector * 0.9**fewer, point.within == Stability.UNSTABLE, 20
            for forwards in (True, False):
                yield point.vector * 0.001**fewer, forwards, 4


def _cycle(flow: Flow, face: str, outcome: Outcome, stable: bool) -> Cycle:
    loop = outcome.attractor
    growth = flow.growth(loop.fractions)[:, LETTERS.index(absent_from(face))]
    invasion = float(np.trapezoid(growth, loop.times) / loop.duration)
    path = loop.fractions if stable else loop.fractions[::-1]
    return Cycle(face, outcome.kind, stable, path, outcome.period, invasion)


def _same(one: Cycle, other: Cycle) -> bool:
    alike = (one.kind, one.stable) == (other.kind, other.stable)
    return alike and bool(np.isclose(one.period or 0, other.period or 0, rtol=1e-2))


def _rings(flow: Flow, centre: Floats) -> Iterator[Floats]:
    """Closed orbits around a centre. They are drawn whole, however they crowd along the edges."""
    corner = np.eye(4)[np.where(centre > 0, centre, 1).argmin()]
    for share in (0.12, 0.26, 0.42, 0.6, 0.8):
        ring = flow.line(centre + share * (corner - centre), np.empty((0, 4)), _STRIDE / 2, _STRIDE)
        if _closed(ring):
            yield ring


def _closed(line: Floats) -> bool:
    return len(line) > 2 and bool(np.linalg.norm(line[-1] - line[0]) < _STRIDE)


def _flow_lines(flow: Flow, face: str, avoided: list[Floats]) -> list[Floats]:
    """Evenly spaced lines, in the manner of Jobard and Lefer, from seeds that never move."""
    backwards = flow.reversed()
    taken = np.concatenate([np.empty((0, 4)), *avoided])
    lines = []
    seeds = _clear_of(taken, _line_seeds(face))
    while len(seeds):
        seed, seeds = seeds[0], seeds[1:]
        line = flow.line(seed, taken, _STRIDE, _CLEARANCE)
        if not _closed(line):
            ahead = line[int(3 * _CLEARANCE / _STRIDE) :]
            behind = backwards.line(seed, np.concatenate([taken, ahead]), _STRIDE, _CLEARANCE)
            line = np.concatenate([behind[:0:-1], line])
        if len(line) * _STRIDE >= _SHORTEST:
            lines.append(line)
            taken = np.concatenate([taken, line[::2]])
            seeds = _clear_of(line[::2], seeds)
    return lines


def _clear_of(points: Floats, seeds: Floats) -> Floats:
    squared = (seeds**2).sum(axis=1)[:, None] - 2 * seeds @ points.T + (points**2).sum(axis=1)
    return np.asarray(seeds[(squared >= _SPACING**2).all(axis=1)])


def _line_seeds(face: str) -> Floats:
    """A triangular grid, from the middle of the face outwards."""
    pairs = [(a, b) for a in range(_SEED_ROWS) for b in range(_SEED_ROWS - a)]
    shares = np.array([(a, b, _SEED_ROWS - 1 - a - b) for a, b in pairs]) + 0.5
    seeds = np.zeros((len(shares), 4))
    seeds[:, [LETTERS.index(letter) for letter in face]] = shares / shares.sum(axis=1)[:, None]
    return seeds[np.argsort((shares**2).sum(axis=1), kind="stable")]
