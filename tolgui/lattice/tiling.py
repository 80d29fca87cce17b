"""Which engine runs a lattice, and how it cuts the lattice into tiles."""

from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tolgui.base.arrays import Ints
from tolgui.lattice.kernels.board import MARGIN, PEERS, TILE_FIELDS, Board
from tolgui.lattice.kernels.lanes import LANES
from tolgui.lattice.kernels.vector import BLOCK_SIDE
from tolgui.lattice.widths import MOST_IN_A_BYTE
from tolgui.model.settings import Settings

# The smallest tile at which the validation suite shows `vector` to agree with `exact`.
AUTO_TILE = 25
_SMALLEST_TILE = 6


def tile_grid(shape: tuple[int, int]) -> tuple[int, int]:
    """Tiles (down, across) of the vector engine: as many as fit, and as square as can be."""
    counts = (
        [n for n in (1, 2, 4, 8, 16, 32, 64) if side // n >= _SMALLEST_TILE] for side in shape
    )
    grids = [(down, across) for down, across in product(*counts) if down * across <= LANES]
    return max(grids, key=lambda g: (g[0] * g[1], min(shape[0] // g[0], shape[1] // g[1]), g[0]))


def engine_for(settings: Settings) -> str:
    """Resolve `auto` to `exact` or `vector`."""
    if settings.engine != "auto":
        return settings.engine
    tile = min(side // n for side, n in zip(settings.shape, tile_grid(settings.shape), strict=True))
    return "vector" if tile >= AUTO_TILE else "exact"


def block_grid(board: Board) -> tuple[int, int]:
    """Blocks (down, across) of each tile. They follow from the size, never from the threads.

    A row of blocks is a strip. Strips come in pairs, so that every second one can run at once.
    """
    return max(2 * (board.height // (2 * BLOCK_SIDE)), 1), max(board.width // BLOCK_SIDE, 1)


def empty_board(settings: Settings) -> Board:
    """All of the first strategy, with the walls open."""
    wide = engine_for(settings) == "vector"
    lanes, (down, across) = (LANES, tile_grid(settings.shape)) if wide else (1, (1, 1))
    tops, lefts = (
        np.arange(n + 1) * s // n for s, n in zip(settings.shape, (down, across), strict=True)
    )
    heights, widths = np.diff(tops), np.diff(lefts)
    height, width = int(heights.max()), int(widths.max())
    length, members = height * width * lanes + 2 * LANES, settings.group_size
    narrow = wide and len(settings.model.strategies) <= MOST_IN_A_BYTE
    return Board(
        cells=aligned_zeros(length, np.uint8),
        groups=aligned_zeros(length, np.uint8 if narrow else np.uint16),
        walls=np.zeros(0, np.uint8),
        rows=_addresses(tops, width * lanes, across),
        columns=_addresses(lefts, lanes, 1),
        tiles=_tiles(tops, lefts, lanes).ravel(),
        height=height,
        width=width,
        low_height=int(heights.min()),
        low_width=int(widths.min()),
        offsets=(0,) * members,
    )


def _tiles(tops: Ints, lefts: Ints, lanes: int) -> Ints:
    heights, widths = np.diff(tops), np.diff(lefts)
    i, j = np.divmod(np.arange(len(heights) * len(widths)), len(widths))
    tiles = np.zeros((lanes, TILE_FIELDS), np.int64)  # a small lattice leaves lanes empty
    tiles[: len(i), :PEERS] = np.column_stack([tops[i], lefts[j], heights[i], widths[j]])
    # Where a link leads depends on the tile's size, and on the tile that it may enter.
    below, right, left = [i == i[-1]], [j == j[-1]], [j == 0, widths[j - 1]]
    for way, beyond in enumerate((right, below, below + right, below + left)):
        kinds = np.zeros((lanes, 2 + len(beyond)), np.int64)
        kinds[: len(i)] = np.column_stack([heights[i], widths[j], *beyond])
        alike = (kinds[:, None] == kinds).all(axis=2)
        tiles[:, PEERS + way] = alike @ (1 << np.arange(lanes))
    return tiles


def _addresses(cuts: Ints, position_stride: int, tile_stride: int) -> Ints:
    along = np.arange(-MARGIN, cuts[-1] + MARGIN) % cuts[-1]
    tile = np.searchsorted(cuts, along, side="right") - 1
    addresses: Ints = (along - cuts[tile]) * position_stride + tile * tile_stride
    return addresses


def aligned_zeros(length: int, dtype: type[np.unsignedinteger[Any]]) -> NDArray[Any]:
    """Zeros that start on a cache line, so that a vector of lanes never straddles two."""
    spare = np.zeros(length + 64, dtype)
    start = -spare.ctypes.data % 64 // spare.itemsize
    return spare[start : start + length]
