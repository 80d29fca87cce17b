"""Smooth lines through the located points, meeting where their own directions lead."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from scipy.interpolate import PchipInterpolator

from tolgui.base.arrays import Floats
from tolgui.experiments.trace.found import Line, Path, Stroke
from tolgui.experiments.trace.mesh import Crossing, Junction, Link, Node, nodes_of
from tolgui.experiments.trace.plane import Plane

_STEP = 0.006  # between the points of a drawn path, as a share of an axis
_LEAST_ERROR = 1e-5
_SLACK = 0.8  # the mean squared distance of a line from its points, in units of their errors


@dataclass(frozen=True)
class Course:
    """A line in the unit square, with the nodes at its ends."""

    start: Node
    end: Node
    path: Floats
    line: Line


def courses(chains: Sequence[list[Link]], plane: Plane) -> list[Course]:
    arms: dict[Node, list[list[Node]]] = defaultdict(list)
    for nodes in map(nodes_of, chains):
        for arm in (nodes, nodes[::-1]):
            arms[arm[0]].append(arm[1:])
    places = {
        node: _meeting(node, found, plane) if isinstance(node, Junction) else _end(node, plane)
        for node, found in arms.items()
    }
    return [_course(chain, places, plane) for chain in chains]


def _end(node: Crossing, plane: Plane) -> Floats:
    return np.array(plane.measured(node))


def _error(node: Node, plane: Plane) -> float:
    return max(plane.error(node), _LEAST_ERROR)


def _meeting(junction: Junction, arms: list[list[Node]], plane: Plane) -> Floats:
    """The point in the junction's cell that is nearest to each line's straight continuation."""
    middle = np.array(junction.at)
    pull = np.eye(2) / max(junction.cell.side(0), junction.cell.side(1)) ** 2
    goal = pull @ middle
    for arm in arms:
        sure = [one for one in arm if isinstance(one, Crossing) and one.mark.resolved]
        points = [np.array(plane.measured(one)) for one in sure]
        far = [p for p in points if math.dist(p, points[0]) > 3 * plane.grain]
        if far:
            run = (far[0] - points[0]) / math.dist(far[0], points[0])
            doubt = _error(sure[0], plane) + 0.1 * math.dist(points[0], middle)
            across = (np.eye(2) - np.outer(run, run)) / doubt**2
            pull, goal = pull + across, goal + across @ points[0]
    return np.clip(np.linalg.solve(pull, goal), junction.cell.low, junction.cell.high)


def _course(chain: list[Link], places: dict[Node, Floats], plane: Plane) -> Course:
    nodes = nodes_of(chain)
    crossings = list(dict.fromkeys(one for one in nodes if isinstance(one, Crossing)))
    inner = [one for one in nodes[1:-1] if isinstance(one, Crossing)]
    points = np.array([places[nodes[0]], *map(plane.measured, inner), places[nodes[-1]]])
    # A line may slide along the frame, but other lines hold it at a junction.
    loose = [isinstance(one, Crossing) and nodes[0] is not nodes[-1] for one in nodes]
    ends = [_error(nodes[n], plane) if loose[n] else _LEAST_ERROR for n in (0, -1)]
    errors = np.array([ends[0], *(_error(one, plane) for one in inner), ends[1]])
    path = _smooth(*_in_order(points, errors))
    measured = np.array([plane.measured(one) for one in crossings])
    nearest = np.linalg.norm(path[:, None] - measured, axis=2).argmin(axis=1)
    strokes, first = [], 0
    for kind, run in groupby(crossings[n].mark.transition.kind for n in nearest[1:]):
        last = first + len(list(run))
        strokes.append(Stroke(kind, to_values(path[first : last + 1], plane)))
        first = last
    marks = tuple(one.mark for one in crossings)
    line = Line(chain[0].left, chain[0].right, marks, tuple(strokes))
    return Course(nodes[0], nodes[-1], path, line)


def _in_order(points: Floats, errors: Floats) -> tuple[Floats, Floats]:
    """Leave out points that would make the line double back within their errors."""
    while len(points) > 2:
        steps = np.diff(points, axis=0)
        lengths = np.linalg.norm(steps, axis=1)
        back = (steps[:-1] * steps[1:]).sum(axis=1) < 0
        shorter = np.minimum(lengths[:-1], lengths[1:])
        nearby = np.maximum(errors[1:-1], np.maximum(errors[:-2], errors[2:]))
        odd = (shorter < 1e-3) | (shorter < nearby) | (back & (shorter < 6 * nearby))
        if not odd.any():
            break
        worst = 1 + int(np.argmax(np.where(odd, errors[1:-1], -1)))
        points, errors = np.delete(points, worst, axis=0), np.delete(errors, worst)
    return points, errors


def _smooth(points: Floats, errors: Floats) -> Floats:
    """The most evenly bent curve that keeps within the points' errors."""
    gaps = np.linalg.norm(np.diff(points, axis=0), axis=1) + 1e-9
    places = np.concatenate([[0], np.cumsum(gaps)])
    slopes = np.diff(np.eye(len(points)), axis=0) / gaps[:, None]
    bends = np.diff(slopes, axis=0) / (gaps[:-1] + gaps[1:])[:, None]
    # Changes of curvature cost most, so that the top of an arch is not pressed flat.
    twists = np.diff(bends, axis=0) / np.sqrt(gaps[:-2] + gaps[1:-1] + gaps[2:])[:, None]
    costs = np.vstack([0.3 * twists, bends * np.sqrt(gaps[:-1] + gaps[1:])[:, None]])
    weights, fitted = np.diag(errors**-2.0), points
    held = np.zeros(points.shape, bool)
    held[[0, -1]] = (errors[:, None] == _LEAST_ERROR)[[0, -1]] | (points[[0, -1]] % 1 == 0)
    for stiffness in np.logspace(-5, 4, 28) if len(points) > 2 else ():
        tried = np.linalg.solve(weights + stiffness * costs.T @ costs, weights @ points)
        misses = (np.linalg.norm(tried - points, axis=1) / errors)[~held.all(axis=1)]
        if np.mean(misses**2) > _SLACK or misses.max() > 2.2:
            break
        fitted = np.where(held, points, tried)
    fine = np.linspace(0, places[-1], max(math.ceil(places[-1] / _STEP), 2) + 1)
    path: Floats = np.clip(PchipInterpolator(places, fitted)(fine), 0, 1)
    return path


def to_values(path: Floats, plane: Plane) -> Path:
    x, y = (
        np.round(one.low + path[:, n] * one.span, 5 - math.floor(math.log10(one.span))).tolist()
        for n, one in enumerate(plane.axes)
    )
    return tuple(zip(x, y, strict=True))
