"""How a lattice lies in memory, and the kernels that copy cells in and out.

The lattice is cut into tiles whose sides differ by one site at most. Position (y, x) of every
tile is stored side by side, a lane for each tile. The exact engine has one tile, which makes this
plain row-major order. Either way, site (y, x) is element `rows[y + MARGIN] + columns[x + MARGIN]`.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.tuple import tuple_setitem
from numpy.typing import NDArray

from tolgui.base.arrays import Bytes, Ints
from tolgui.base.jit import lean_kernel, part
from tolgui.lattice.kernels.machine import load, store

Offsets = tuple[int, ...]  # one per group member; its length fixes G at compile time

MARGIN = 2  # the address tables wrap around this far, so kernels need no modulo
TOP, LEFT, HEIGHT, WIDTH, PEERS, TILE_FIELDS = 0, 1, 2, 3, 4, 8  # of `Board.tiles`
# The members of a group: the centre, the von Neumann four, then the Moore corners.
DY = np.array([0, 0, 1, 0, -1, 1, 1, -1, -1])
DX = np.array([0, 1, 0, -1, 0, 1, -1, -1, 1])


class Board(NamedTuple):
    cells: Bytes  # flat, with spare bytes at the end for vector loads
    groups: NDArray[np.uint8 | np.uint16]  # the code of the composition of each site's group
    walls: Bytes  # region labels while the walls are closed, else empty
    rows: Ints
    columns: Ints
    # Flat, for each lane: its tile's top, left, height and width, then its peers for each of the
    # four ways of a link. Peers are the lanes, as bits, whose link spans as many elements.
    tiles: Ints
    height: int  # of the largest tile
    width: int
    low_height: int  # of the smallest tile
    low_width: int
    offsets: Offsets  # G zeros: the blank that kernels fill in


@part
def site(board: Board, y: int, x: int) -> int:
    index: int = load(board.rows, y + MARGIN) + load(board.columns, x + MARGIN)
    return index


@part
def site_in_tile(board: Board, lane: int, row: int, column: int) -> tuple[int, int, bool]:
    """(y, x) of a position in a lane's tile, and whether the tile is large enough to have it."""
    tiles, tile = board.tiles, TILE_FIELDS * lane
    exists = (row < load(tiles, tile + HEIGHT)) & (column < load(tiles, tile + WIDTH))
    return load(tiles, tile + TOP) + row, load(tiles, tile + LEFT) + column, exists


@part
def offsets_at(board: Board, y: int, x: int) -> Offsets:
    """From site (y, x) to the members of its group, across tile edges too."""
    offsets, centre = board.offsets, site(board, y, x)
    for k in range(len(offsets)):
        offsets = tuple_setitem(offsets, k, site(board, y + DY[k], x + DX[k]) - centre)
    return offsets


@part
def inner_offsets(board: Board, lanes: int) -> Offsets:
    """From a site to the members of its group, away from the edge of a tile."""
    offsets = board.offsets
    for k in range(len(offsets)):
        offsets = tuple_setitem(offsets, k, (DY[k] * board.width + DX[k]) * lanes)
    return offsets


@lean_kernel
def gather(source: Bytes, rows: Ints, columns: Ints, out: Bytes) -> None:
    for i in range(rows.size):
        row = rows[i]
        for j in range(columns.size):
            out[i, j] = load(source, row + columns[j])


@lean_kernel
def scatter(target: Bytes, rows: Ints, columns: Ints, values: Bytes) -> None:
    for i in range(rows.size):
        row = rows[i]
        for j in range(columns.size):
            store(target, row + columns[j], values[i, j])


@lean_kernel
def pack(cells: Bytes, bits: int, out: Bytes) -> None:
    """Flat cells at 2 or 4 `bits` each, from the low end of a byte up. `out` starts as zeros."""
    for i in range(cells.size):
        byte, shift = i * bits >> 3, i * bits & 7
        store(out, byte, load(out, byte) | load(cells, i) << shift)


@lean_kernel
def unpack(packed: Bytes, bits: int, out: Bytes) -> None:
    for i in range(out.size):
        byte, shift = i * bits >> 3, i * bits & 7
        store(out, i, load(packed, byte) >> shift & (1 << bits) - 1)
