"""What is drawn on the faces of the simplex: fixed points, cycles and flow lines."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np

from tolgui.base.arrays import Floats
from tolgui.base.progress import Progress, silent
from tolgui.mixed.attractors import Kind
from tolgui.mixed.faces import MOST_UNFOLDED, Face, default_face, faces_of
from tolgui.mixed.fixed_points import FixedPoint, Stability, fixed_points
from tolgui.mixed.flow import Flow, to_logs
from tolgui.mixed.outcome import Outcome, settle
from tolgui.model.model import Model

# Distances between vectors of fractions; an edge is √2 long.
_STRIDE, _CLEARANCE, _SPACING, _SHORTEST = 0.01, 0.04, 0.085, 0.2
_SEED_ROWS = 16


@dataclass(frozen=True, eq=False)
class Cycle:
    """A limit cycle on a face, or a heteroclinic cycle that attracts there."""

    face: Face
    kind: Kind
    stable: bool  # within the face
    path: Floats  # (n, S) fractions, in the direction of time
    period: float | None
    invasion: dict[int, float]  # each absent strategy's growth rate when rare, over a loop

    @property
    def invaders(self) -> list[int]:
        """The fastest first."""
        rates = self.invasion
        return sorted((code for code in rates if rates[code] > 1e-6), key=lambda c: -rates[c])


@dataclass(frozen=True, eq=False)
class Portrait:
    """With four or more strategies, mutation leads off every face, so they show selection alone."""

    model: Model
    points: list[FixedPoint]  # all that the flow has
    mutation_left_out: bool  # from the rest
    face_points: list[FixedPoint]
    cycles: list[Cycle]
    lines: dict[Face, list[Floats]]  # of the faces drawn; each (n, S), in the direction of time
    edges: list[Floats]  # each (2, S): the flow along an edge, from one fixed point to the next
    speed: Floats  # of the second of two strategies, at shares evenly spaced from 0 to 1


def portrait(
    flow: Flow,
    progress: Progress = silent,
    face: Face | None = None,
    before: Portrait | None = None,
) -> Portrait:
    """Of all faces, or of one `face` if they are too many to unfold.

    `before` is a portrait of the same flow, which lends its fixed points.
    """
    model, drawn = flow.model, flow if flow.size < MOST_UNFOLDED else flow.selection()
    faces = faces_of(model) if flow.size <= MOST_UNFOLDED else [face or default_face(model)]
    if before:
        points, face_points = before.points, before.face_points
    else:
        points = fixed_points(flow, progress)
        face_points = points if drawn is flow else fixed_points(drawn, progress)
    cycles: list[Cycle] = []
    lines: dict[Face, list[Floats]] = {}
    for one in faces:
        progress(len(lines), len(faces), "Drawing the flow")
        inside = [point for point in face_points if point.support == one]
        found = _cycles(drawn, one, inside, progress) if len(one) == 3 else []
        cycles += found
        lines[one] = _lines(drawn, one, inside, found) if len(one) == 3 else []
    edges = list(_edges(drawn, face_points))
    speed = _speed(flow) if flow.size == 2 else np.empty(0)
    return Portrait(model, points, drawn is not flow, face_points, cycles, lines, edges, speed)


def _speed(flow: Flow) -> Floats:
    shares = np.linspace(1e-9, 1 - 1e-9, 201)
    return np.asarray(shares * flow.growth(np.column_stack([1 - shares, shares]))[:, 1])


def _lines(flow: Flow, face: Face, inside: list[FixedPoint], cycles: list[Cycle]) -> list[Floats]:
    centres = [point.vector for point in inside if point.shape == "centre"]
    rings = [ring for centre in centres for ring in _rings(flow, centre)]
    avoided = [*rings, *(c[None] for c in centres), *(c.path for c in cycles if c.period)]
    return rings + _flow_lines(flow, face, avoided)


def _edges(flow: Flow, points: list[FixedPoint]) -> Iterator[Floats]:
    if flow.mutates and flow.size > 2:
        return  # no orbit stays on one
    for pair in combinations(range(flow.size), 2):
        stops = [point.vector for point in points if point.lies_on(pair)]
        stops += list(np.eye(flow.size)) if flow.mutates else []
        for ends in pairwise(sorted(stops, key=lambda fractions: fractions[pair[0]])):
            if np.linalg.norm(ends[1] - ends[0]) > _SHORTEST:
                [gap] = flow.gaps(pair, np.mean(ends, axis=0))
                if gap:
                    yield np.array(ends if gap > 0 else ends[::-1])


def _cycles(flow: Flow, face: Face, points: list[FixedPoint], progress: Progress) -> list[Cycle]:
    found: list[Cycle] = []
    for seed, stable, pieces in _searches(points):
        outcome = settle(flow if stable else flow.reversed(), to_logs(seed), progress, pieces)
        if outcome.kind == Kind.LIMIT_CYCLE or (outcome.kind == Kind.HETEROCLINIC_CYCLE and stable):
            cycle = _cycle(flow, face, outcome, stable)
            if not any(_same(cycle, other) for other in found):
                found.append(cycle)
    return found


def _searches(points: list[FixedPoint]) -> Iterator[tuple[Floats, bool, int]]:
    """A start, whether to go forwards in time, and for how many pieces of orbit.

    A cycle in a plane surrounds a node or a focus. The innermost is reached by leaving that
    point, the outermost from near the border. One that attracts too weakly is missed.
    """
    for point in points:
        if point.shape in ("node", "focus"):
            fewer = point.vector < point.vector.max()
            yield point.vector * 0.9**fewer, point.within == Stability.UNSTABLE, 20
            for forwards in (True, False):
                yield point.vector * 0.001**fewer, forwards, 4


def _cycle(flow: Flow, face: Face, outcome: Outcome, stable: bool) -> Cycle:
    loop = outcome.attractor
    rates = (
        np.asarray(np.trapezoid(flow.growth(loop.fractions), loop.times, axis=0)) / loop.duration
    )
    invasion = {code: float(rates[code]) for code in range(flow.size) if code not in face}
    path = loop.fractions if stable else loop.fractions[::-1]
    return Cycle(face, outcome.kind, stable, path, outcome.period, invasion)


def _same(one: Cycle, other: Cycle) -> bool:
    alike = (one.kind, one.stable) == (other.kind, other.stable)
    return alike and bool(np.isclose(one.period or 0, other.period or 0, rtol=1e-2))


def _rings(flow: Flow, centre: Floats) -> Iterator[Floats]:
    """Closed orbits around a centre. They are drawn whole, however they crowd along the edges."""
    corner = np.eye(flow.size)[np.where(centre > 0, centre, 1).argmin()]
    for share in (0.12, 0.26, 0.42, 0.6, 0.8):
        seed = centre + share * (corner - centre)
        ring = flow.line(seed, np.empty((0, flow.size)), _STRIDE / 2, _STRIDE)
        if _closed(ring):
            yield ring


def _closed(line: Floats) -> bool:
    return len(line) > 2 and bool(np.linalg.norm(line[-1] - line[0]) < _STRIDE)


def _flow_lines(flow: Flow, face: Face, avoided: list[Floats]) -> list[Floats]:
    """Evenly spaced lines, in the manner of Jobard and Lefer, from seeds that never move."""
    backwards = flow.reversed()
    taken = np.concatenate([np.empty((0, flow.size)), *avoided])
    lines = []
    seeds = _clear_of(taken, _line_seeds(flow, face))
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


def _line_seeds(flow: Flow, face: Face) -> Floats:
    """A triangular grid, from the middle of the face outwards."""
    pairs = [(a, b) for a in range(_SEED_ROWS) for b in range(_SEED_ROWS - a)]
    shares = np.array([(a, b, _SEED_ROWS - 1 - a - b) for a, b in pairs]) + 0.5
    seeds = np.zeros((len(shares), flow.size))
    seeds[:, [code for code in flow.model.order if code in face]] = (
        shares / shares.sum(axis=1)[:, None]
    )
    return seeds[np.argsort((shares**2).sum(axis=1), kind="stable")]
