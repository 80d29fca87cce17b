"""The one event of both engines: a duel on a link, in which one end copies the other.

On a link of unlike players, the chances that x copies y and that y copies x add up to 1. So an
elementary update is, with probability ½, nothing at all, and otherwise a duel on a random link.
That is the same Markov chain as picking a site and then a neighbour, at half the work.
"""

from typing import NamedTuple

import numpy as np

from tolgui.base.arrays import Floats, Ints
from tolgui.base.jit import part
from tolgui.lattice.kernels.board import DX, DY, Board, Offsets, offsets_at, site
from tolgui.lattice.kernels.machine import (
    below,
    choose,
    load,
    logarithm,
    opaque,
    rarely,
    store,
    uniform,
)

COARSE_BITS, FINE_BITS = 18, 43  # of a table entry; the rest is room for differences
BINS = 1024
# A tally is the count of each strategy, then the lattice's total payoff in fixed point.
TOTAL, TALLY_SIZE = 4, 5
# Between two calls of `book`, the changes of the counts wait in one register, 16 signed bits each.


class Rules(NamedTuple):
    """Flat tables, made by `lattice.tables`. A pair is 4 · own strategy + rival's strategy."""

    # [pair, code]: the coarse bits hold the own payoff from this group; the fine bits below them,
    # the change in the group's total payoff if the player takes the rival's strategy.
    entries: Ints
    # [2, bin]: for a random number in this bin, the lead in score below which a player surely
    # loses, and the width of the range above it that is too close to call.
    brackets: Ints
    shifts: Ints  # [pair]: the change in a group's code
    moves: Ints  # [pair]: the change in the counts, packed
    payoffs: Floats  # [strategy, code], exact
    noise: float
    tie: float  # payoffs closer than this differ by rounding alone


@part
def _codes(offsets: Offsets) -> int:
    return 256 if len(offsets) == 5 else 1024


@part
def _loses_close_call(
    board: Board, rules: Rules, x: int, y: int, near_x: Offsets, near_y: Offsets, chance: float
) -> bool:
    codes, lead = _codes(near_x), 0.0
    row_x, row_y = load(board.cells, x) * codes, load(board.cells, y) * codes
    for k in range(len(near_x)):
        lead += load(rules.payoffs, row_x + load(board.groups, x + near_x[k]))
        lead -= load(rules.payoffs, row_y + load(board.groups, y + near_y[k]))
    if abs(lead) <= rules.tie:
        return chance < 0.5
    # The Fermi rule solved for the lead, which neither overflows nor divides by K.
    return lead < rules.noise * logarithm((1.0 - chance) / chance)


@part
def _score(board: Board, rules: Rules, pair: int, element: int, near: Offsets) -> int:
    """The sum of the entries of a player's groups."""
    total = 0
    for k in range(len(near)):
        total += load(rules.entries, pair * _codes(near) + load(board.groups, element + near[k]))
    return total


@part
def _loses(
    board: Board,
    rules: Rules,
    x: int,
    y: int,
    near_x: Offsets,
    near_y: Offsets,
    lead: int,
    bits: int,
) -> bool:
    """Whether element x, whose score leads by this much, loses its duel with y."""
    slot = below(bits, BINS)[0]
    margin = lead - load(rules.brackets, slot)
    if rarely(np.uint64(margin) <= np.uint64(load(rules.brackets, BINS + slot))):
        chance = min((slot + uniform(bits)) / BINS, 1 - 2.0**-53)
        margin = -int(_loses_close_call(board, rules, opaque(x), opaque(y), near_x, near_y, chance))
    return bool(margin < 0)


@part
def judge(
    board: Board, rules: Rules, x: int, y: int, near_x: Offsets, near_y: Offsets, bits: int
) -> tuple[bool, int, int]:
    """Decide a duel of the unlike elements x and y, changing nothing.

    Returns whether x loses, and the loser's pair and score.
    """
    a, b = load(board.cells, x), load(board.cells, y)
    own = _score(board, rules, 4 * a + b, x, near_x)
    rival = _score(board, rules, 4 * b + a, y, near_y)
    lost = _loses(board, rules, x, y, near_x, near_y, own - rival, bits)
    return lost, choose(lost, 4 * a + b, 4 * b + a), choose(lost, own, rival)


@part
def fine_part(entries: int) -> int:
    """The change in the total payoff that a sum of entries holds."""
    return entries << 64 - FINE_BITS >> 64 - FINE_BITS


@part
def convert(board: Board, rules: Rules, loser: int, pair: int, near: Offsets) -> int:
    """Give the loser its rival's strategy. Returns the packed change in the counts."""
    store(board.cells, loser, pair & 3)
    shift = load(rules.shifts, pair)
    for k in range(len(near)):
        store(board.groups, loser + near[k], load(board.groups, loser + near[k]) + shift)
    moved: int = load(rules.moves, pair)
    return moved


@part
def contested(board: Board, first: int, second: int) -> bool:
    """Whether two elements hold unlike players with no closed wall between them."""
    if load(board.cells, first) == load(board.cells, second):
        return False
    return board.walls.size == 0 or bool(load(board.walls, first) == load(board.walls, second))


@part
def duel_anywhere(
    board: Board, rules: Rules, y: int, x: int, k: int, bits: int
) -> tuple[bool, int, int]:
    """A whole duel of site (y, x) and its neighbour k, near the edge of a tile or not.

    Returns whether the site lost, and the changes in the total payoff and the packed counts.
    """
    v, u = y + DY[k], x + DX[k]
    first, second = site(board, y, x), site(board, v, u)
    near_x, near_y = offsets_at(board, y, x), offsets_at(board, v, u)
    lost, pair, entries = judge(board, rules, first, second, near_x, near_y, bits)
    near = offsets_at(board, choose(lost, y, v), choose(lost, x, u))
    return lost, fine_part(entries), convert(board, rules, choose(lost, first, second), pair, near)


@part
def neighbor(direction: int) -> int:
    """The group member that link 0 to 3 of a site leads to: right, down, or a lower corner."""
    return 1 + (direction & 1) + 2 * (direction & 2)


@part
def book(tally: Ints, change: int, moved: int) -> None:
    tally[TOTAL] += change
    for strategy in range(4):
        gain = np.int16(moved)
        tally[strategy] += gain
        moved = (moved - int(gain)) >> 16


@part
def log_step(tally: Ints, log: Ints, row: int) -> bool:
    """Copy the tally into a row of the log. Returns whether one strategy is left."""
    for column in range(TALLY_SIZE):
        log[row, column] = tally[column]
    return int(tally[0] > 0) + int(tally[1] > 0) + int(tally[2] > 0) + int(tally[3] > 0) == 1
