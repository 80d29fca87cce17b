"""The regions that the lines and the frame enclose, and where their names fit."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw
from scipy import ndimage

from tolgui.base.arrays import Floats
from tolgui.experiments.trace.found import Region, Spot
from tolgui.experiments.trace.lines import Course, to_values
from tolgui.experiments.trace.mesh import Edge, Node, walk_round
from tolgui.experiments.trace.plane import Plane

_CORNERS = np.array([(0.0, 0), (1, 0), (1, 1), (0, 1)])  # the nth begins the nth side
_PIXELS = 240


class _Piece(NamedTuple):
    """Of a region's rim, with the region on its left."""

    start: Node | None  # None for the whole frame
    end: Node | None
    path: Floats


def regions(courses: Sequence[Course], frame: Sequence[Edge], plane: Plane) -> tuple[Region, ...]:
    """`frame` is the bottom, right, top and left of the plane."""
    pieces: dict[str, list[_Piece]] = defaultdict(list)
    for one in courses:
        pieces[one.line.left].append(_Piece(one.start, one.end, one.path))
        pieces[one.line.right].append(_Piece(one.end, one.start, one.path[::-1]))
    for phase, piece in _along_frame(frame):
        pieces[phase].append(piece)
    found = []
    for phase in sorted(pieces):
        rings = list(_rings(pieces[phase]))
        paths = tuple(to_values(ring, plane) for ring in rings)
        found.append(Region(phase, paths, tuple(_spots(rings, plane))))
    return tuple(found)


def _along_frame(frame: Sequence[Edge]) -> Iterator[tuple[str, _Piece]]:
    """Only the corners: the lines that meet the frame hold the other ends."""
    entries = list(walk_round(*frame))
    if not entries:
        yield frame[0].first, _Piece(None, None, _CORNERS)
    for a, b in zip(entries, entries[1:] + entries[:1], strict=True):
        last = b.side + len(_CORNERS) * (b is entries[0])
        corners = _CORNERS.take(np.arange(a.side + 1, last + 1), axis=0, mode="wrap")
        yield a.after, _Piece(a.crossing, b.crossing, corners)


def _rings(pieces: list[_Piece]) -> Iterator[Floats]:
    while pieces:
        ring = [pieces.pop(0)]
        while ring[-1].end is not ring[0].start:
            ring.append(pieces.pop([one.start for one in pieces].index(ring[-1].end)))
        yield np.vstack([one.path for one in ring])


def _spots(rings: list[Floats], plane: Plane) -> Iterator[Spot]:
    inside = np.zeros((_PIXELS, _PIXELS), bool)
    for ring in rings:
        picture = Image.new("1", inside.shape)
        ImageDraw.Draw(picture).polygon((ring * (_PIXELS - 1)).ravel().tolist(), fill=1)
        inside ^= np.asarray(picture)
    parts, count = ndimage.label(inside, np.ones((3, 3)))
    depth = ndimage.distance_transform_edt(np.pad(inside, 1))[1:-1, 1:-1]
    for number in range(1, count + 1):
        deepest = depth[parts == number].max()
        # Along a ridge of equal depth, the middle.
        ridge = np.argwhere((parts == number) & (depth >= 0.9 * deepest))
        y, x = ridge[np.linalg.norm(ridge - ridge.mean(axis=0), axis=1).argmin()] / (_PIXELS - 1)
        yield Spot(plane.values((float(x), float(y))), round(float(deepest) / _PIXELS, 4))
