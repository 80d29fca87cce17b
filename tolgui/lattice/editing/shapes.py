"""The cells that a tool covers. Points are (y, x) and may lie off the lattice, which clips them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from tolgui.base.arrays import Bytes

Point = tuple[int, int]
Shape = tuple[int, int]  # (height, width)
Mask = NDArray[np.bool_]
LARGEST_BRUSH = 512


@dataclass(frozen=True)
class Box:
    top: int
    left: int
    height: int
    width: int

    @classmethod
    def between(cls, a: Point, b: Point) -> Self:
        """Both corners are inside."""
        return cls(min(a[0], b[0]), min(a[1], b[1]), abs(a[0] - b[0]) + 1, abs(a[1] - b[1]) + 1)

    @property
    def spans(self) -> tuple[slice, slice]:
        return slice(self.top, self.top + self.height), slice(self.left, self.left + self.width)

    def __contains__(self, point: Point) -> bool:
        return 0 <= point[0] - self.top < self.height and 0 <= point[1] - self.left < self.width

    def shifted(self, down: int, right: int) -> "Box":
        return Box(self.top + down, self.left + right, self.height, self.width)

    def clipped(self, shape: Shape) -> "Box | None":
        top, left = max(self.top, 0), max(self.left, 0)
        height = min(self.top + self.height, shape[0]) - top
        width = min(self.left + self.width, shape[1]) - left
        return Box(top, left, height, width) if height > 0 and width > 0 else None


@dataclass(frozen=True)
class Stamp:
    top: int
    left: int
    mask: Mask


@dataclass(frozen=True)
class Brush:
    size: int = 1
    round: bool = True

    def box(self, centre: Point) -> Box:
        return Box(centre[0] - self.size // 2, centre[1] - self.size // 2, self.size, self.size)

    def mask(self) -> Mask:
        box = Box(0, 0, self.size, self.size)
        return _inside(box, box, self.round)


def _inside(figure: Box, window: Box, round: bool) -> Mask:
    """Which cells of `window` a filled rectangle or ellipse covers."""
    if figure.height <= 0 or figure.width <= 0:
        return np.zeros((window.height, window.width), bool)
    y = (2 * (np.arange(window.height) + window.top - figure.top) + 1) / figure.height - 1
    x = (2 * (np.arange(window.width) + window.left - figure.left) + 1) / figure.width - 1
    if round:  # a hair under 1, so that a brush of 3 is a cross and not a square
        limit = 1 - 0.5 / max(figure.height, figure.width)
        mask: Mask = (x * x)[None, :] <= (limit - y * y)[:, None]
        return mask
    return (abs(y) < 1)[:, None] & (abs(x) < 1)[None, :]


def figure(box: Box, shape: Shape, *, round: bool, border: int = 0) -> Iterator[Stamp]:
    """A rectangle or ellipse: filled, or only a border that many cells thick."""
    if window := box.clipped(shape):
        mask = _inside(box, window, round)
        if border:
            hole = Box(
                box.top + border, box.left + border, box.height - 2 * border, box.width - 2 * border
            )
            mask &= ~_inside(hole, window, round)
        yield Stamp(window.top, window.left, mask)


def stroke(start: Point, end: Point, brush: Brush, shape: Shape) -> Iterator[Stamp]:
    """The brush dragged along a line without gaps, in pieces little larger than the brush."""
    steps = max(abs(end[0] - start[0]), abs(end[1] - start[1]))
    points = np.rint(np.linspace(start, end, steps + 1)).astype(np.int64) - brush.size // 2
    points = points[((points > -brush.size) & (points < shape)).all(axis=1)]
    mask = brush.mask()
    firsts, ends = mask.argmax(axis=1), brush.size - mask[:, ::-1].argmax(axis=1)
    pieces = math.ceil(len(points) / max(brush.size, 64))
    for piece in np.array_split(points, pieces) if pieces else ():
        corner = piece.min(axis=0)
        inside = piece - corner
        height, width = inside.max(axis=0) + brush.size
        low, high = np.full(height, width), np.zeros(height, np.int64)
        rows = inside[:, :1] + np.arange(brush.size)  # the swept brush is convex: a span per row
        np.minimum.at(low, rows.ravel(), (inside[:, 1:] + firsts).ravel())
        np.maximum.at(high, rows.ravel(), (inside[:, 1:] + ends).ravel())
        columns = np.arange(width)
        swept = (columns >= low[:, None]) & (columns < high[:, None])
        yield Stamp(int(corner[0]), int(corner[1]), swept)


def flood(values: Bytes, regions: Bytes, seed: Point) -> Stamp:
    """The cells joined to `seed` by sides that share its value, within its walls and the edges."""
    from scipy import ndimage  # slow to import, and rarely needed

    labels, _ = ndimage.label((values == values[seed]) & (regions == regions[seed]))
    mask = labels == labels[seed]
    ys, xs = np.flatnonzero(mask.any(axis=1)), np.flatnonzero(mask.any(axis=0))
    return Stamp(int(ys[0]), int(xs[0]), mask[ys[0] : ys[-1] + 1, xs[0] : xs[-1] + 1])
