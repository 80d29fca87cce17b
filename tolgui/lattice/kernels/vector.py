"""The vector engine: a step is played in rounds, block after block of positions in every tile."""

from typing import Any

from numpy.typing import NDArray

from tolgui.base.arrays import Ints
from tolgui.base.jit import lean_kernel, part
from tolgui.lattice.kernels.board import Board
from tolgui.lattice.kernels.crews import BATCH, Block
from tolgui.lattice.kernels.duel import Rules, log_step
from tolgui.lattice.kernels.lanes import LANES
from tolgui.lattice.kernels.machine import below, branch, choose, prefetch
from tolgui.lattice.kernels.rounds import play_rounds

BLOCK_SIDE = 40  # positions, at least and less than twice this: a block fits a core's own cache
_QUIET_DUELS = BATCH * LANES // 50  # a batch with fewer is followed by a quiet one
_CACHED_SITES = 2**19  # larger lattices fetch each block ahead


@part
def _fetch(board: Board, array: NDArray[Any], block: Block) -> None:
    for y in range(block[0], block[0] + block[2]):
        row = y % board.height * board.width
        for x in range(block[1], block[1] + block[3]):
            start = (row + choose(x < board.width, x, x - board.width)) * LANES
            for offset in range(0, LANES, 64 // array.itemsize):
                prefetch(array, start + offset)


@lean_kernel
def _update_block(board: Board, rules: Rules, tally: Ints, block: Block, stream: int) -> None:
    total = (block[2] * block[3] + (branch(stream, -1) & 1)) // 2
    large, quiet = board.cells.size > _CACHED_SITES, False
    if large:
        _fetch(board, board.cells, block)
    for start in range(0, total, BATCH):
        rounds = min(BATCH, total - start)
        duels = play_rounds(board, rules, tally, block, branch(stream, start), rounds, quiet)
        quiet = duels < _QUIET_DUELS
        if large and start == 0 and not quiet:
            _fetch(board, board.groups, block)


@part
def _cut(side: int, parts: int, index: int, bits: int) -> tuple[int, int]:
    """(start, length) of one part of a side. The cuts lie elsewhere at every step."""
    start, end = side * index // parts, side * (index + 1) // parts
    return (start + below(bits, side)[0]) % side, end - start


@lean_kernel
def _update_strip(
    board: Board, rules: Rules, tally: Ints, stream: int, blocks: tuple[int, int], strip: int
) -> None:
    top, rows = _cut(board.height, blocks[0], strip, branch(stream, -1))
    stream = branch(stream, strip)
    for index in range(blocks[1]):
        left, columns = _cut(board.width, blocks[1], index, branch(stream, -1))
        _update_block(board, rules, tally, (top, left, rows, columns), branch(stream, index))


@lean_kernel
def vector_steps(
    board: Board, rules: Rules, tally: Ints, key: int, mcs: int, blocks: tuple[int, int], log: Ints
) -> int:
    """Do a step of the only strip for each row of `log`. Returns the steps done before a freeze."""
    for row in range(len(log)):
        _update_strip(board, rules, tally, branch(key, mcs + row), blocks, blocks[0] - 1)
        if log_step(tally, log, row):
            return row + 1
    return len(log)


@lean_kernel
def vector_strip(
    board: Board, rules: Rules, tally: Ints, key: int, mcs: int, blocks: tuple[int, int], strip: int
) -> None:
    """Do step `mcs` on one strip. Strips that do not touch can run on threads at the same time."""
    _update_strip(board, rules, tally, branch(key, mcs), blocks, strip)
