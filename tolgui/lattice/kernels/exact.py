"""The exact engine: true random sequential update.

A busy lattice picks among all links, and a nearly frozen one from a list (see `quiet`).
"""

from tolgui.base.arrays import Bytes, Ints
from tolgui.base.jit import lean_kernel, part, stage
from tolgui.lattice.kernels.board import DX, DY, Board, inner_offsets, site
from tolgui.lattice.kernels.duel import contested, duel_anywhere, judge, neighbor, settle
from tolgui.lattice.kernels.machine import (
    below,
    branch,
    choose,
    count_bits,
    load,
    prefetch,
    random_bits,
    skip,
    store,
)
from tolgui.lattice.kernels.mutation import mutate_somewhere, updates_before_mutation
from tolgui.lattice.kernels.quiet import (
    COLUMN_MASK,
    QUIET,
    SPARE_LINKS,
    Links,
    looks_quiet,
    quiet_updates,
)
from tolgui.lattice.kernels.rules import Rules, close_step

_CACHED_SITES = 2**19  # larger lattices prefetch
_BATCH = SPARE_LINKS // 3  # links picked ahead, so that a mispredicted branch waits for no pick
_ROW_SHIFT, _COLUMN_SHIFT = 18, 4  # a place packs a row, a column, and the neighbour's number
# The branches of a step's random stream.
_PICKS, _DICE, _COINS, _LIST, _GAP, _MUTANT, _REST = range(7)


@part
def _heads(stream: int, tosses: int) -> int:
    """How many of so many fair coins show heads: each random bit is a coin."""
    heads = count_bits(random_bits(stream) & ~(-1 << (tosses % 64)))
    for word in range(tosses // 64):
        heads += count_bits(random_bits(skip(stream, word + 1)))
    return int(heads)


@part
def _pick_batch(board: Board, links: Links, picks: int, count: int) -> None:
    """Fill `links` with three numbers for each pick: its two ends, and its place."""
    width, large = board.width, board.cells.size > _CACHED_SITES
    for i in range(count):
        y, bits = below(random_bits(skip(picks, i)), board.height)
        x, bits = below(bits, width)
        k = neighbor(below(bits, len(board.offsets) // 2)[0])
        first, second = y * width + x, site(board, y + DY[k], x + DX[k])
        store(links, 3 * i, first)
        store(links, 3 * i + 1, second)
        store(links, 3 * i + 2, y << _ROW_SHIFT | x << _COLUMN_SHIFT | k)
        if large:
            prefetch(board.cells, first)
            prefetch(board.cells, second)
    for i in range(count if large else 0):
        first = load(links, 3 * i)
        unlike = load(board.cells, first) != load(board.cells, load(links, 3 * i + 1))
        for row in range(-1, 3):
            prefetch(board.groups, choose(unlike, first + row * width, 0))


@stage
def _imitate(
    board: Board, rules: Rules, tally: Ints, links: Links, stream: int, updates: int
) -> None:
    """Updates without a mutation. Each is a duel or nothing, by the toss of a coin."""
    picks, dice, near = branch(stream, _PICKS), branch(stream, _DICE), inner_offsets(board, 1)
    duels = _heads(branch(stream, _COINS), updates)
    for start in range(0, duels, _BATCH):
        count = min(_BATCH, duels - start)
        _pick_batch(board, links, skip(picks, start), count)
        for i in range(count):
            first, second = load(links, 3 * i), load(links, 3 * i + 1)
            if not contested(board, first, second):
                continue
            place, bits = load(links, 3 * i + 2), random_bits(skip(dice, start + i))
            y, x = place >> _ROW_SHIFT & COLUMN_MASK, place >> _COLUMN_SHIFT & COLUMN_MASK
            if (y >= 1) & (y < board.height - 2) & (x >= 2) & (x < board.width - 2):
                lost, pair, stakes = judge(board, rules, first, second, near, near, bits)
                settle(board, rules, tally, choose(lost, first, second), pair, stakes, near)
            else:
                duel_anywhere(board, rules, tally, y, x, place & 15, bits)


@lean_kernel
def exact_steps(
    board: Board,
    rules: Rules,
    tally: Ints,
    links: Links,
    listed: Bytes,
    key: int,
    mcs: int,
    log: Ints,
) -> int:
    """Do a step for each row of `log`, from step `mcs`. Returns the steps done before a freeze."""
    for row in range(len(log)):
        stream, left = branch(key, mcs + row), board.height * board.width
        if rules.mutation < QUIET and looks_quiet(board):
            left = quiet_updates(board, rules, tally, links, listed, branch(stream, _LIST), left)
        while left > 0:  # a stretch of imitation, and the mutation that ends it
            stretch = min(updates_before_mutation(rules, branch(stream, _GAP)), left)
            _imitate(board, rules, tally, links, stream, stretch)
            if stretch < left:
                mutate_somewhere(board, rules, tally, branch(stream, _MUTANT))
            stream, left = branch(stream, _REST), left - stretch - 1
        if close_step(rules, tally, log, row):
            return row + 1
    return len(log)
