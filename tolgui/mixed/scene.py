"""The pictures of the simplex as plain shapes, so that the window and the exports draw the same.

Places are in units of one edge of a face. Widths and type sizes are in hundredths of that unit,
which are points in a figure one column wide. A colour is a strategy's code or a role: ink,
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
from tolgui.mixed.faces import Face, faces_of
from tolgui.mixed.fixed_points import Stability
from tolgui.mixed.geometry import Bounds, Layout
from tolgui.mixed.portrait import Cycle, Portrait

Color = int | str
Dash = Literal["solid", "dashed", "dotted"]
_DOT = 0.019
_NEAR = 0.9  # the share of a face's strategies down to which an orbit casts a shadow on it
_MOST_POINTS = 3000  # of an orbit: beyond, its loops only cover each other


@dataclass(frozen=True, eq=False)
class Area:
    points: Floats  # (n, 2)
    color: Color


@dataclass(frozen=True, eq=False)
class Stroke:
    points: Floats
    color: Color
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


def layout_of(portrait: Portrait) -> Layout:
    return geometry.layout(len(portrait.model.strategies), list(portrait.lines))


def net(portrait: Portrait, orbits: Sequence[Floats] = ()) -> Scene:
    """The faces laid flat. Of `orbits`, each (n, S) fractions, those on a face are drawn.

    The first orbit has its start marked; any others are the cycles that it tends to.
    """
    layout = layout_of(portrait)
    shapes: list[Shape] = []
    for face in portrait.lines:
        shapes += _ground(portrait, layout, face)
        for cycle in (cycle for cycle in portrait.cycles if cycle.face == face):
            shapes += _cycle(cycle, layout.place(face, cycle.path))
        for n, path in enumerate(orbits):
            if len(part := _part_on(portrait, face, path)):
                shapes += _orbit(layout.place(face, part), marked=n == 0)
        shapes += _face_points(portrait, layout, face)
    for code, place in layout.labels:
        shapes += _name(portrait, code, place, 9)
    return Scene([*shapes, *_key(portrait)], layout.bounds)


def _ground(portrait: Portrait, layout: Layout, face: Face) -> Iterator[Shape]:
    border = layout.outline(face)
    if len(face) == 2:
        yield from _speed(portrait.speed, border)
        yield Stroke(border, "ink", 0.6)
    else:
        yield from (Area(border, "face"), Stroke(border[[0, 1, 2, 0, 1]], "ink", 0.6))
    for edge in (edge for edge in portrait.edges if geometry.lies_on(face, edge)):
        for place, direction in geometry.arrows(layout.place(face, edge), 1):
            yield Area(geometry.arrow_head(place, direction, 0.05), "ink")
    for line in portrait.lines[face]:
        yield from _directed(layout.place(face, line), "muted", 0.45, 0.034)


def _speed(speed: Floats, ends: Floats) -> Iterator[Shape]:
    """How fast a mix of two moves: above the line to the right, below it to the left."""
    curve = np.linspace(ends[0], ends[1], len(speed))
    fastest = float(np.abs(speed).max())
    curve[:, 1] += 0.7 * speed / (fastest or 1)
    yield from (Area(np.vstack([ends[0], curve, ends[1]]), "face"), Stroke(curve, "muted", 0.6))
    yield Label(np.array([-1.18, -0.68]), f"height: speed to the right, up to {fastest:.3g}", 6.2)


def _part_on(portrait: Portrait, face: Face, path: Floats) -> Floats:
    """The whole path or nothing; under mutation, its start for as long as it stays near."""
    if not portrait.mutation_left_out:
        return path if geometry.lies_on(face, path) else path[:0]
    return path[np.minimum.accumulate(path[:, list(face)].sum(axis=1)) > _NEAR]


def solid(portrait: Portrait, orbits: Sequence[Floats], turn: float, tilt: float) -> Scene:
    """The tetrahedron of four strategies, hidden edges dashed. Dots show stability among all."""
    corners = geometry.tetrahedron(turn, tilt)
    flat = corners[:, :2]
    # A face is towards the viewer when its middle is.
    front = [face for face in faces_of(portrait.model) if corners[list(face), 2].sum() > 0]
    shapes: list[Shape] = [Area(flat[list(face)], "face") for face in front]
    for edge in combinations(range(len(flat)), 2):
        seen = any(set(edge) <= set(face) for face in front)
        ends = flat[list(edge)]
        shapes.append(Stroke(ends, "ink", 0.6) if seen else Stroke(ends, "muted", 0.5, "dashed"))
    cycles = [] if portrait.mutation_left_out else portrait.cycles
    shapes += [Stroke(c.path @ flat, "muted", 0.8, _dash(c)) for c in cycles if c.period]
    for n, path in enumerate(orbits):
        shapes += _orbit(path @ flat, marked=n == 0)
    for point in portrait.points:
        shapes += _dot(point.vector @ flat, point.stability, 1.3 * _radius(point.shape))
    for code, place in enumerate(flat):
        outwards = place / max(float(np.linalg.norm(place)), 1e-9)
        shapes += _name(portrait, code, place + 0.13 * outwards, 11)
    return Scene(shapes, (-1.15, -1.12, 1.15, 1.15))


def _directed(
    path: Floats, color: Color, width: float, head: float, dash: Dash = "solid", most: int = 6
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
    if cycle.invaders:
        yield Stroke(path, cycle.invaders[0], 2.6)
    if cycle.period:
        yield from _directed(path, "ink", 1.1, 0.06, _dash(cycle))
    else:  # it runs along the edges, which have their own arrows
        yield Stroke(path, "ink", 2.0, _dash(cycle))


def _face_points(portrait: Portrait, layout: Layout, face: Face) -> Iterator[Shape]:
    for point in (point for point in portrait.face_points if point.lies_on(face)):
        invaders = map(portrait.model.strategies.index, point.invaders)
        ring = [code for code in invaders if code not in face]
        place = layout.place(face, point.vector)
        yield from _dot(place, point.stability_among(face), _radius(point.shape), ring)


def _radius(shape: str) -> float:
    return 0.6 * _DOT if shape == "continuum" else _DOT


def _arc(first: float, last: float) -> Floats:
    """Of the unit circle, in turns from the top."""
    angles = 2 * np.pi * (0.25 + np.linspace(first, last, 41))
    return np.column_stack([np.cos(angles), np.sin(angles)])


def _dot(
    place: Floats, stability: Stability, radius: float, ring: Sequence[int] = ()
) -> Iterator[Shape]:
    """The ring has a sector for each of its strategies."""
    circle = _arc(0, 1)
    for n, code in enumerate(ring):
        sector = np.vstack([(0, 0), _arc(n / len(ring), (n + 1) / len(ring))])
        yield Area(place + (radius + 0.016) * (sector if len(ring) > 1 else circle), code)
    yield Area(place + radius * circle, "ink" if stability == Stability.STABLE else "paper")
    if stability == Stability.NEUTRAL:
        yield Area(place + radius * circle[:21], "ink")
    yield Stroke(place + radius * circle, "ink", 0.6)


def _name(portrait: Portrait, code: int, place: Floats, size: float) -> Iterator[Shape]:
    name = portrait.model.strategies[code]
    half = 0.3 * len(name)
    yield Label(place, name, size, title=True)
    yield Stroke(place + size / 100 * np.array([(-half, -0.6), (half, -0.6)]), code, size / 6)


def _key(portrait: Portrait) -> Iterator[Shape]:
    """In the two empty upper corners: the dots, and the kinds of cycle that this picture has."""
    face = next(iter(portrait.lines))
    absent = [code for code in portrait.model.order if code not in face]
    for n, stability in enumerate(Stability):
        yield from _dot(np.array([-1.18, 1.36 - 0.09 * n]), stability, _DOT)
        text = f"{stability} in this face" if absent else str(stability)
        yield Label(np.array([-1.12, 1.36 - 0.09 * n]), text, 6.2)
    if absent:
        yield from _dot(np.array([-1.18, 1.09]), Stability.UNSTABLE, _DOT, absent[-1:])
        yield Label(np.array([-1.12, 1.09]), f"ringed: {'an' if absent[1:] else 'the'} absent", 6.2)
        yield Label(np.array([-1.12, 1.015]), "strategy can invade", 6.2)
    if portrait.mutation_left_out:
        yield Label(np.array([0.52, 1.09]), "flow without mutation;", 6.2)
        yield Label(np.array([0.52, 1.015]), "the orbit has it", 6.2)
    names = {"solid": "stable limit cycle", "dashed": "unstable limit cycle"}
    for n, dash in enumerate(sorted({_dash(cycle) for cycle in portrait.cycles})):
        y = 1.36 - 0.09 * n
        yield Stroke(np.array([(0.42, y), (0.54, y)]), "ink", 1.1 if dash in names else 2.0, dash)
        yield Label(np.array([0.58, y]), names.get(dash, "heteroclinic cycle"), 6.2)
