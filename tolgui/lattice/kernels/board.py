"""How a lattice lies in memory, and the kernels that read and rewrite parts of it.

The lattice is cut into tiles whose sides differ by one site at most. Position (y, x) of every
tile is stored side by side, a lane for each tile. The exact engine has one tile, which makes this
plain row-major order. Either way, site (y, x) is element `rows[y + MARGIN] + columns[x + MARGIN]`.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe.tuple import tuple_setitem
from numpy.typing import NDArray

from tolgui.base.arrays import Bytes, Floats, Ints
from tolgui.base.jit import lean_kernel, part
from tolgui.lattice.kernels.machine import load, store

Offsets = tuple[int, ...]  # one per group member; its length fixes G at compile time

MARGIN = 2  # the address tables wrap around this far, so kernels need no modulo
TILE_FIELDS = 8
# The members of a group: the centre, the von Neumann four, then the Moore corners.
DY = np.array([0, 0, 1, 0, -1, 1, 1, -1, -1])
DX = np.array([0, 1, 0, -1, 0, 1, -1, -1, 1])


class Board(NamedTuple):
    cells: Bytes  # flat, with spare bytes at the end for vector loads
    groups: NDArray[Any]  # the composition code of the group centred on each site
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
def regroup(board: Board, ys: Ints, xs: Ints, weights: Ints) -> None:
    """Recount the groups centred on the given rows and columns."""
    for y in ys:
        for x in xs:
            code = 0
            for k in range(len(board.offsets)):
                code += load(weights, load(board.cells, site(board, y + DY[k], x + DX[k])))
            store(board.groups, site(board, y, x), code)


@lean_kernel
def count_groups(board: Board, ys: Ints, xs: Ints, census: Ints) -> None:
    """Add to `census[code]` the groups centred on the given rows and columns."""
    for y in ys:
        for x in xs:
            code = load(board.groups, site(board, y, x))
            store(census, code, load(census, code) + 1)


@lean_kernel
def sum_payoffs(board: Board, ys: Ints, xs: Ints, payoffs: Floats, out: Floats) -> None:
    """Each site's payoff over its groups. `payoffs` is indexed by [strategy, code]."""
    for i, y in enumerate(ys):
        for j, x in enumerate(xs):
            table, total = payoffs[load(board.cells, site(board, y, x))], 0.0
            for k in range(len(board.offsets)):
                total += load(table, load(board.groups, site(board, y + DY[k], x + DX[k])))
            out[i, j] = total


@lean_kernel
def pack(cells: Bytes, out: Bytes) -> None:
    """Four flat cells to a byte. `out` starts as zeros."""
    for i in range(cells.size):
        store(out, i >> 2, load(out, i >> 2) | load(cells, i) << 2 * (i & 3))


@lean_kernel
def unpack(packed: Bytes, out: Bytes) -> None:
    for i in range(out.size):
        store(out, i, load(packed, i >> 2) >> 2 * (i & 3) & 3)
