"""The pictures of the simplex as plain shapes, so that the window and the exports draw the same.

Places are in units of one edge of a face. Widths and type sizes are in hundredths of that unit,
which are points in a figure one column wide. A colour is a strategy's letter or a role: ink,
muted, face, paper or orbit.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Literal

import numpy as np

from tolgui.base.arrays import Floats
from tolgui.mixed import geometry
from tolgui.mixed.attractors import Kind
from tolgui.mixed.fixed_points import FACES, Stability, absent_from
from tolgui.mixed.portrait import Cycle, Portrait
from tolgui.model.strategies import LETTERS

Dash = Literal["solid", "dashed", "dotted"]
Bounds = tuple[float, float, float, float]  # left, bottom, right, top
_DOT = 0.019
_MOST_POINTS = 3000  # of an orbit: beyond, its loops only cover each other


@dataclass(frozen=True, eq=False)
class Area:
    points: Floats  # (n, 2)
    color: str


@dataclass(frozen=True, eq=False)
class Stroke:
    points: Floats
    color: str
    width: float
    dash: Dash = "solid"


@dataclass(frozen=True, eq=False)
class Label:
    place: Floats
    text: str
    size: float
    title: bool = False  # bold and centred; otherwise the text starts at `place`


Shape = Area | Stroke | Label


@dataclass(frozen=True, eq=False)
class Scene:
    shapes: list[Shape]  # back to front
    bounds: Bounds


def net(portrait: Portrait, orbits: Sequence[Floats] = ()) -> Scene:
    """The unfolded faces. Of `orbits`, each (n, 4) fractions, those on a face are drawn.

    The first orbit has its start marked; any others are the cycles that it tends to.
    """
    shapes: list[Shape] = []
    for face in FACES:
        border = geometry.outline(face)
        shapes += [Area(border, "face"), Stroke(border[[0, 1, 2, 0, 1]], "ink", 0.6)]
        for edge in (edge for edge in portrait.edges if geometry.lies_on(face, edge)):
            for place, direction in geometry.arrows(geometry.on_net(face, edge), 1):
                shapes.append(Area(geometry.arrow_head(place, direction, 0.05), "ink"))
        for line in portrait.lines[face]:
            shapes += _directed(geometry.on_net(face, line), "muted", 0.45, 0.034)
        for cycle in (cycle for cycle in portrait.cycles if cycle.face == face):
            shapes += _cycle(cycle, geometry.on_net(face, cycle.path))
        for n, path in enumerate(orbits):
            if geometry.lies_on(face, path):
                shapes += _orbit(geometry.on_net(face, path), marked=n == 0)
        shapes += _face_points(portrait, face)
    for letter, place in geometry.net_labels():
        shapes += _letter(letter, place, 9)
    return Scene([*shapes, *_key(portrait)], geometry.NET_BOUNDS)


def solid(portrait: Portrait, orbits: Sequence[Floats], turn: float, tilt: float) -> Scene:
    """The tetrahedron, with hidden edges dashed. Dots show stability among all four strategies."""
    corners = geometry.tetrahedron(turn, tilt)
    flat = corners[:, :2]
    # A face is towards the viewer when the corner opposite it is away from the viewer.
    front = [face for face in FACES if corners[LETTERS.index(absent_from(face)), 2] < 0]
    shapes: list[Shape] = [Area(flat[geometry.codes(face)], "face") for face in front]
    for edge in combinations(LETTERS, 2):
        seen = any(set(edge) <= set(face) for face in front)
        ends = flat[geometry.codes("".join(edge))]
        shapes.append(Stroke(ends, "ink", 0.6) if seen else Stroke(ends, "muted", 0.5, "dashed"))
    shapes += [Stroke(c.path @ flat, "muted", 0.8, _dash(c)) for c in portrait.cycles if c.period]
    for n, path in enumerate(orbits):
        shapes += _orbit(path @ flat, marked=n == 0)
    for point in portrait.points:
        shapes += _dot(point.vector @ flat, point.stability, 1.3 * _radius(point.shape))
    for letter, place in zip(LETTERS, flat, strict=True):
        outwards = place / max(float(np.linalg.norm(place)), 1e-9)
        shapes += _letter(letter, place + 0.13 * outwards, 11)
    return Scene(shapes, (-1.15, -1.12, 1.15, 1.15))


def _directed(
    path: Floats, color: str, width: float, head: float, dash: Dash = "solid", most: int = 6
) -> Iterator[Shape]:
    yield Stroke(path, color, width, dash)
    for place, direction in geometry.arrows(path, 0.55)[:most]:
        yield Area(geometry.arrow_head(place, direction, head), color)


def _orbit(path: Floats, marked: bool) -> Iterator[Shape]:
    along = np.cumsum(np.linalg.norm(np.diff(path, axis=0, prepend=path[:1]), axis=1))
    _, spaced = np.unique(along // 0.012, return_index=True)
    kept = np.append(spaced, len(path) - 1)[:_MOST_POINTS]
    yield from _directed(path[kept], "orbit", 0.6 if marked else 1.1, 0.05, most=2)
    if marked:
        yield Area(path[0] + 0.024 * np.array([(1, 0), (0, 1), (-1, 0), (0, -1)]), "orbit")


def _dash(cycle: Cycle) -> Dash:
    if cycle.kind == Kind.HETEROCLINIC_CYCLE:
        return "dotted"
    return "solid" if cycle.stable else "dashed"


def _cycle(cycle: Cycle, path: Floats) -> Iterator[Shape]:
    if cycle.invaded:
        yield Stroke(path, absent_from(cycle.face), 2.6)
    if cycle.period:
        yield from _directed(path, "ink", 1.1, 0.06, _dash(cycle))
    else:  # it runs along the edges, which have their own arrows
        yield Stroke(path, "ink", 2.0, _dash(cycle))


def _face_points(portrait: Portrait, face: str) -> Iterator[Shape]:
    absent = absent_from(face)
    for point in (point for point in portrait.points if face in point.faces):
        ring = absent if absent in point.invaders else ""
        place = geometry.on_net(face, point.vector)
        yield from _dot(place, point.faces[face], _radius(point.shape), ring)


def _radius(shape: str) -> float:
    return 0.6 * _DOT if shape == "continuum" else _DOT


def _dot(place: Floats, stability: Stability, radius: float, ring: str = "") -> Iterator[Shape]:
    angles = np.linspace(0.5 * np.pi, 2.5 * np.pi, 41)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    if ring:
        yield Area(place + (radius + 0.016) * circle, ring)
    yield Area(place + radius * circle, "ink" if stability == Stability.STABLE else "paper")
    if stability == Stability.NEUTRAL:
        yield Area(place + radius * circle[:21], "ink")
    yield Stroke(place + radius * circle, "ink", 0.6)


def _letter(letter: str, place: Floats, size: float) -> Iterator[Shape]:
    yield Label(place, letter, size, title=True)
    yield Stroke(place + size / 100 * np.array([(-0.3, -0.6), (0.3, -0.6)]), letter, size / 6)


def _key(portrait: Portrait) -> Iterator[Shape]:
    """In the two empty upper corners: the dots, and the kinds of cycle that this picture has."""
    dots = [(stability, "", f"{stability} in this face") for stability in Stability]
    dots.append((Stability.UNSTABLE, "L", "ringed: the absent"))
    for n, (stability, ring, text) in enumerate(dots):
        yield from _dot(np.array([-1.18, 1.36 - 0.09 * n]), stability, _DOT, ring)
        yield Label(np.array([-1.12, 1.36 - 0.09 * n]), text, 6.2)
    yield Label(np.array([-1.12, 1.015]), "strategy can invade", 6.2)
    names = {"solid": "stable limit cycle", "dashed": "unstable limit cycle"}
    for n, dash in enumerate(sorted({_dash(cycle) for cycle in portrait.cycles})):
        y = 1.36 - 0.09 * n
        yield Stroke(np.array([(0.42, y), (0.54, y)]), "ink", 1.1 if dash in names else 2.0, dash)
        yield Label(np.array([0.58, y]), names.get(dash, "heteroclinic cycle"), 6.2)
