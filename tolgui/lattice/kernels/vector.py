"""The vector engine. Its work is nested like this:

step ⊃ strips ⊃ blocks of positions in every tile ⊃ batches of picked links ⊃ rounds ⊃ duels
"""

from typing import Any

from numpy.typing import NDArray

from tolgui.base.arrays import Ints
from tolgui.base.jit import lean_kernel, part, stage
from tolgui.lattice.kernels.board import Board, site_in_tile
from tolgui.lattice.kernels.crews import (
    BATCH,
    CREWS,
    PICKS,
    QUIET_CREWS,
    Block,
    Picks,
    draw_lineup,
    pick_links,
)
from tolgui.lattice.kernels.lanes import LANES
from tolgui.lattice.kernels.machine import (
    below,
    branch,
    prefetch,
    random_bits,
    rarely,
    skip,
    uniform,
    wrap,
)
from tolgui.lattice.kernels.mutation import mutate, updates_before_mutation
from tolgui.lattice.kernels.rounds import ROUND_DRAWS, play_round
from tolgui.lattice.kernels.rules import Rules, close_step

BLOCK_SIDE = 40  # positions, at least and less than twice this: a block fits a core's own cache
_QUIET_DUELS = BATCH * LANES // 50  # a batch with fewer is followed by a quiet one
_CACHED_SITES = 2**19  # larger lattices fetch each block ahead
_CACHE_LINE = 64  # bytes
# Branches of a random stream. Those from 0 up belong to its strips, blocks or batches.
_CUTS = _ODD_ROUND = -1
_ROUNDING, _MUTATIONS = -2, -3


@part
def _fetch(board: Board, array: NDArray[Any], block: Block) -> None:
    for y in range(block[0], block[0] + block[2]):
        row = wrap(y, board.height) * board.width
        for x in range(block[1], block[1] + block[3]):
            start = (row + wrap(x, board.width)) * LANES
            for offset in range(0, LANES, _CACHE_LINE // array.itemsize):
                prefetch(array, start + offset)


@part
def _mutate_until(
    board: Board, rules: Rules, tally: Ints, block: Block, due: int, now: float, stream: int
) -> int:
    """Do the mutations from update `due` of a block up to `now`. Returns when the next is due."""
    while due < now:
        lane, bits = below(random_bits(skip(stream, 2 * due + 1)), LANES)
        row, bits = below(bits, block[2])
        column, bits = below(bits, block[3])
        row, column = wrap(block[0] + row, board.height), wrap(block[1] + column, board.width)
        y, x, exists = site_in_tile(board, lane, row, column)
        if exists:
            mutate(board, rules, tally, y, x, bits)
        due += 1 + updates_before_mutation(rules, random_bits(skip(stream, 2 * due + 2)))
    return due


@part
def _count_rounds(rules: Rules, positions: int, stream: int) -> int:
    """Half of a tile's updates that are no mutation, rounded up or down by chance."""
    imitations = positions - int(positions * rules.mutation + uniform(branch(stream, _ROUNDING)))
    return (imitations + (branch(stream, _ODD_ROUND) & 1)) // 2


@stage
def _update_block(
    board: Board, rules: Rules, tally: Ints, picks: Picks, block: Block, stream: int
) -> None:
    """The rounds are spread evenly over the block's updates, with the mutations between them."""
    updates, total = block[2] * block[3] * LANES, _count_rounds(rules, block[2] * block[3], stream)
    mutations, pace = branch(stream, _MUTATIONS), updates / max(total, 1)
    due = updates_before_mutation(rules, random_bits(mutations))
    large, quiet = board.cells.size > _CACHED_SITES, False
    if large:
        _fetch(board, board.cells, block)
    for start in range(0, total, BATCH):
        rounds, crews = min(BATCH, total - start), QUIET_CREWS if quiet else CREWS
        pick_links(board, block, branch(stream, start), rounds * crews, picks)
        dice, duels = skip(branch(stream, start), PICKS), 0
        for number in range(rounds):
            now = (start + number + 0.5) * pace
            if rarely(due < now):
                due = _mutate_until(board, rules, tally, block, due, now, mutations)
            dice = skip(dice, ROUND_DRAWS)
            lineup = draw_lineup(random_bits(dice), quiet)
            duels += play_round(board, rules, tally, picks, number * crews, crews, lineup, dice)
        quiet = duels < _QUIET_DUELS
        if large and start == 0 and not quiet:
            _fetch(board, board.groups, block)
    _mutate_until(board, rules, tally, block, due, float(updates), mutations)


@part
def _cut(side: int, parts: int, index: int, bits: int) -> tuple[int, int]:
    """(start, length) of one part of a side. The cuts lie elsewhere at every step."""
    start, end = side * index // parts, side * (index + 1) // parts
    return (start + below(bits, side)[0]) % side, end - start


@lean_kernel
def vector_steps(
    board: Board,
    rules: Rules,
    tally: Ints,
    picks: Picks,
    key: int,
    mcs: int,
    blocks: tuple[int, int],
    strip: int,
    log: Ints,
) -> int:
    """Do a step of one strip for each row of `log`. Returns the steps done before a freeze.

    Strips that do not touch can run on threads at the same time, each with its own tally and picks.
    """
    for row in range(len(log)):
        step = branch(key, mcs + row)
        top, rows = _cut(board.height, blocks[0], strip, branch(step, _CUTS))
        stream = branch(step, strip)
        for index in range(blocks[1]):
            left, columns = _cut(board.width, blocks[1], index, branch(stream, _CUTS))
            block = top, left, rows, columns
            _update_block(board, rules, tally, picks, block, branch(stream, index))
        if close_step(rules, tally, log, row):
            return row + 1
    return len(log)
