"""Where a mix lies in a picture: on the unfolded faces, or in the tetrahedron. y points up."""

import numpy as np

from tolgui.base.arrays import Floats
from tolgui.mixed.fixed_points import FACES
from tolgui.model.strategies import LETTERS

_HEIGHT = 3**0.5 / 2  # of a face, whose side is 1
_GAP = 0.2  # the faces stand apart, since a point on an edge may be stable in only one of its two
_MIDDLES = {"C": (-0.5, _HEIGHT / 3), "D": (0.5, _HEIGHT / 3), "L": (0.0, -2 * _HEIGHT / 3)}


def _corners(face: str) -> Floats:
    """Shape (4, 2) in code order, about the middle of the DCL face."""
    corners = np.array([*_MIDDLES.values(), (0.0, 0.0)])
    if "M" in face:
        opposite = next(np.array(xy) for letter, xy in _MIDDLES.items() if letter not in face)
        corners[3] = -2 * opposite
        corners -= _GAP * opposite
    return corners


CORNERS = {face: _corners(face) for face in FACES}
NET_BOUNDS = (-1.25, -0.82, 1.25, 1.45)  # left, bottom, right, top, with room for the labels


def codes(face: str) -> list[int]:
    return [LETTERS.index(letter) for letter in face]


def on_net(face: str, fractions: Floats) -> Floats:
    return fractions @ CORNERS[face]


def lies_on(face: str, path: Floats) -> bool:
    """Whether a path of fractions is too close to a face for a picture to tell them apart."""
    return bool(path[:, codes(face)].sum(axis=1).min() > 1 - 1e-6)


def outline(face: str) -> Floats:
    return CORNERS[face][codes(face)]


def net_labels() -> list[tuple[str, Floats]]:
    """Each corner's letter and a place for it: M three times, the others where three faces meet."""
    inner = [(letter, 1.25 * np.array(xy)) for letter, xy in _MIDDLES.items()]
    return inner + [("M", 1.085 * CORNERS[face][3]) for face in FACES if "M" in face]


def mix_on_net(xy: Floats, margin: float = 0.03) -> Floats | None:
    """The fractions at a place of the net. Within `margin` outside a face counts as its border."""
    for face in FACES:
        shares = np.linalg.solve(np.vstack([outline(face).T, np.ones(3)]), [*xy, 1.0])
        if shares.min() > -margin:
            fractions = np.zeros(4)
            fractions[codes(face)] = np.maximum(shares, 0)
            return np.asarray(fractions / fractions.sum())
    return None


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

    They lie on the unit sphere. M is at the top when the tilt is 0.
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
