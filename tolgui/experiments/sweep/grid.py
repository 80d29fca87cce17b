"""Which points of a sweep come next: the grid from coarse to fine, then the phase boundaries."""

from collections.abc import Iterator
from itertools import product

import numpy as np
from numpy.typing import NDArray

from tolgui.experiments.sweep.plan import Sweep


def strides(sweep: Sweep) -> list[int]:
    """Powers of two, from one that spans a layer down to 1."""
    return [1 << level for level in range((max(sweep.shape) - 1).bit_length(), -1, -1)]


def _nodes(side: int, stride: int) -> Iterator[int]:
    yield from range(0, side - 1, stride)
    yield side - 1


def coarse_first(sweep: Sweep) -> Iterator[int]:
    """The numbers of the grid's points, in an order whose every beginning covers the plane."""
    width, height = sweep.shape
    wanted = [stride for stride in strides(sweep) if stride >= 2**sweep.refine]
    for stride in wanted:
        for across in _nodes(width, stride):
            for up in _nodes(height, stride):
                places = ((across, width), (up, height))
                seen = all(n % (2 * stride) == 0 or n == side - 1 for n, side in places)
                if stride == wanted[0] or not seen:
                    yield from (sweep.number(n, across, up) for n in range(sweep.layers))


def along_boundaries(regions: NDArray[np.int16], stride: int) -> set[tuple[int, int]]:
    """The missing points that would halve each cell of side `stride` that a boundary crosses.

    `regions` numbers the phase at each point of a layer: −1 not computed, −2 failed. Repeating
    this until nothing is missing follows a boundary into cells whose corners all agree, and ends
    with the same points in whatever order they were computed.
    """
    half = stride // 2
    nodes = regions[::half, ::half]
    wanted: set[tuple[int, int]] = set()
    corners = [range(0, max(side - 1, 1), 2) for side in nodes.shape]
    for across, up in product(*corners):
        cell = nodes[across : across + 3, up : up + 3]
        if (cell[::2, ::2] != -1).all() and len(set(cell[cell >= 0].tolist())) > 1:
            missing = np.argwhere(cell == -1).tolist()
            wanted.update(((across + i) * half, (up + j) * half) for i, j in missing)
    return wanted
