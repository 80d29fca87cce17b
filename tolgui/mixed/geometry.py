"""Where a mix lies in a picture: on a line, on flat faces, or in a tetrahedron. y points up."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tolgui.base.arrays import Floats
from tolgui.mixed.faces import Face

Bounds = tuple[float, float, float, float]  # left, bottom, right, top
_HEIGHT = 3**0.5 / 2  # of a face, whose side is 1
_GAP = 0.2  # the faces stand apart, since a point on an edge may be stable in only one of its two
_MIDDLE = np.array([(-0.5, _HEIGHT / 3), (0.5, _HEIGHT / 3), (0.0, -2 * _HEIGHT / 3)])
_BOUNDS = (-1.25, -0.82, 1.25, 1.45)  # with room for the labels and the key
_TRIANGLE = np.array([(-1.04, -0.6), (1.04, -0.6), (0.0, 2.08 * _HEIGHT - 0.6)])
_LINE = np.array([(-1.0, 0.2), (1.0, 0.2)])


@dataclass(frozen=True, eq=False)
class Layout:
    """Faces laid flat."""

    corners: dict[Face, Floats]  # (S, 2) for each face, in code order; zero for the absent
    labels: list[tuple[int, Floats]]  # a strategy's code, and a place for its name
    bounds: Bounds = _BOUNDS

    def place(self, face: Face, fractions: Floats) -> Floats:
        """Of mixes on a face. Strategies that do not belong to it are left out."""
        shares = fractions[..., list(face)]
        return np.asarray(shares / shares.sum(axis=-1, keepdims=True) @ self.outline(face))

    def outline(self, face: Face) -> Floats:
        return self.corners[face][list(face)]

    def mix_at(self, xy: Floats, margin: float = 0.03) -> Floats | None:
        """The fractions at a place. Within `margin` outside a face counts as its border."""
        for face, corners in self.corners.items():
            system = np.vstack([self.outline(face).T[: len(face) - 1], np.ones(len(face))])
            shares = np.linalg.solve(system, [*xy[: len(face) - 1], 1.0])
            if shares.min() > -margin:
                fractions = np.zeros(len(corners))
                fractions[list(face)] = np.maximum(shares, 0)
                return np.asarray(fractions / fractions.sum())
        return None


def layout(strategies: int, faces: Sequence[Face]) -> Layout:
    """A line, one triangle, or the four faces of a tetrahedron."""
    if len(faces) > 1:
        return _unfolded(faces)
    [face] = faces
    corners = np.zeros((strategies, 2))
    if len(face) == 2:
        corners[:] = _LINE
        outwards = np.array([(-0.14, 0), (0.14, 0)])
    else:
        corners[list(face)] = _TRIANGLE
        outwards = np.array([(-0.09, -0.09), (0.09, -0.09), (0, 0.16)])
    return Layout({face: corners}, list(zip(face, corners[list(face)] + outwards, strict=True)))


def _unfolded(faces: Sequence[Face]) -> Layout:
    """The face of the first three in the middle. The fourth strategy's corner stands thrice."""
    last = len(_MIDDLE)
    corners = {face: np.vstack([_MIDDLE, (0.0, 0.0)]) for face in faces}
    labels = [(code, 1.25 * xy) for code, xy in enumerate(_MIDDLE)]
    for face in (face for face in faces if last in face):
        opposite = next(xy for code, xy in enumerate(_MIDDLE) if code not in face)
        corners[face][last] = -2 * opposite
        corners[face] -= _GAP * opposite
        labels.append((last, 1.085 * corners[face][last]))
    return Layout(corners, labels)


def lies_on(face: Face, path: Floats) -> bool:
    """Whether a path of fractions is too close to a face for a picture to tell them apart."""
    return bool(path[:, list(face)].sum(axis=1).min() > 1 - 1e-6)


def arrows(path: Floats, spacing: float) -> list[tuple[Floats, Floats]]:
    """Places about `spacing` apart on a path of shape (n, 2), each with its unit direction."""
    steps = np.diff(path, axis=0)
    lengths = np.linalg.norm(steps, axis=1)
    along = np.cumsum(lengths)
    if not len(along) or along[-1] < 1e-6:
        return []
    count = max(1, round(along[-1] / spacing))
    chosen = np.searchsorted(along, (np.arange(count) + 0.5) * along[-1] / count)
    return [(path[n] + steps[n] / 2, steps[n] / lengths[n]) for n in chosen]


def arrow_head(place: Floats, direction: Floats, size: float) -> Floats:
    """A notched triangle, shape (4, 2)."""
    across = np.array([-direction[1], direction[0]])
    shape = np.array([(0.6, 0), (-0.5, 0.36), (-0.28, 0), (-0.5, -0.36)])
    return np.asarray(place + size * shape @ np.array([direction, across]))


def tetrahedron(turn: float, tilt: float) -> Floats:
    """The corners seen from two angles in degrees: (4, 3) in code order, z towards the viewer.

    They lie on the unit sphere. The last is at the top when the tilt is 0.
    """
    around = np.radians(turn + np.array([-60.0, 60.0, 180.0]))
    radius = 8**0.5 / 3
    base = np.column_stack([radius * np.sin(around), np.full(3, -1 / 3), radius * np.cos(around)])
    cos, sin = np.cos(np.radians(tilt)), np.sin(np.radians(tilt))
    tilting = np.array([[1, 0, 0], [0, cos, sin], [0, -sin, cos]])
    return np.asarray(np.vstack([base, [0, 1, 0]]) @ tilting)


def mix_in_tetrahedron(corners: Floats, xy: Floats) -> Floats | None:
    """The fractions halfway through the solid, along the line of sight at `xy`."""
    system = np.vstack([corners.T, np.ones(4)])
    at_screen = np.linalg.solve(system, [*xy, 0.0, 1.0])
    per_depth = np.linalg.solve(system, [0.0, 0.0, 1.0, 0.0])
    rising, falling = per_depth > 1e-12, per_depth < -1e-12
    back = (-at_screen[rising] / per_depth[rising]).max()
    front = (-at_screen[falling] / per_depth[falling]).min()
    fractions = at_screen + per_depth * (back + front) / 2
    return fractions if fractions.min() > 0 else None
