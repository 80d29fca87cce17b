"""Templates that divide a lattice into numbered domains, and the walls between them."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from tolgui.base.arrays import Bytes, Ints
from tolgui.base.errors import InputError

PATCH = 12  # sites on a side
LAYOUTS = ("band", "halves", "disc", "square", "stripes", "sectors")
MOST_DOMAINS = 8


def domain_count(layout: str, count: int) -> int:
    return count if layout in ("stripes", "sectors") else 2


def domains(layout: str, shape: tuple[int, int], extent: float = 0.5, count: int = 4) -> Bytes:
    """The domain of every site. With two domains, 1 is the inner one.

    `extent` is the width of a band, disc or square as a share of the lattice's; `count` is the
    number of stripes or sectors. Bands and stripes are upright.
    """
    height, width = shape
    # Cell centres, from the middle of the lattice.
    y = (np.arange(height, dtype=np.float32) - (height - 1) / 2)[:, None]
    x = (np.arange(width, dtype=np.float32) - (width - 1) / 2)[None, :]
    radius = extent * min(shape) / 2
    labels: NDArray[np.generic]
    match layout:
        case "band":
            labels = (-extent * width / 2 <= x) & (x < extent * width / 2)
        case "halves":
            labels = x < 0
        case "disc":
            labels = x * x <= radius**2 - y * y
        case "square":
            labels = (abs(x) <= radius) & (abs(y) <= radius)
        case "stripes":
            labels = np.arange(width) * count // width
        case "sectors":  # clockwise from the top, a row at a time to spare memory
            turns = (np.arctan2(x[0], -level) / math.tau % 1 for level in y[:, 0])
            labels = np.array([(turn * count).astype(np.uint8) % count for turn in turns])
        case _:
            raise InputError(f"layout must be one of {', '.join(LAYOUTS)}, not {layout!r}")
    return np.broadcast_to(labels, shape).astype(np.uint8)


def wall_segments(regions: Bytes, periodic: bool = True) -> Ints:
    """Borders between regions as rows of (x0, y0, x1, y1), in cell edges, joined where straight."""
    level = _level_borders(regions, periodic)
    upright = _level_borders(regions.T, periodic)
    return np.concatenate([level, upright[:, [1, 0, 3, 2]]])


def _level_borders(regions: Bytes, periodic: bool) -> Ints:
    border = np.zeros((regions.shape[0] + 1, regions.shape[1] + 2), bool)
    border[1:-1, 1:-1] = regions[1:] != regions[:-1]
    border[[0, -1], 1:-1] = periodic & (regions[0] != regions[-1])
    ys, xs = np.nonzero(border[:, 1:] != border[:, :-1])  # starts and ends, in pairs
    return np.column_stack([xs[::2], ys[::2], xs[1::2], ys[::2]])


def patches(shape: tuple[int, int], codes: Sequence[int], seed: int, side: int = PATCH) -> Bytes:
    """Squares of one strategy each, equally many, shuffled.

    Contributors start among their own kind, so they outlive the collapse that follows a fine mix.
    """
    down, across = (-(-length // side) for length in shape)
    dealt = np.resize(np.array(codes, np.uint8), down * across)
    squares = np.random.default_rng(seed).permutation(dealt).reshape(down, across)
    return squares.repeat(side, 0).repeat(side, 1)[: shape[0], : shape[1]]
