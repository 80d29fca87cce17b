"""The one event of both engines: a duel on a link, in which one end copies the other.

On a link of unlike players, the chances that x copies y and that y copies x add up to 1. So an
elementary update is, with probability ½, nothing at all, and otherwise a duel on a random link.
That is the same Markov chain as picking a site and then a neighbour, at half the work.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tolgui.lattice.kernels.board import DX, DY, Board, Ints, Offsets, offsets_at, site
from tolgui.lattice.kernels.machine import below, choose, load, opaque, store, uniform
from tolgui.model.jit import part

COARSE_BITS = 20
BINS = 1024
# A tally is the count of each strategy, then the lattice's total payoff in fixed point.
TOTAL, TALLY_SIZE = 4, 5
# Between two calls of `book`, the counts' changes wait in one register, 16 signed bits each.
MOST_MOVES = 2**14


class Rules(NamedTuple):
    """Flat tables, made by `lattice.tables`. A pair is 4 · own strategy + rival's strategy."""

    # [pair, code]: low bits, the own payoff from this group, coarsely; high bits, the change in
    # the group's total payoff if the player takes the rival's strategy.
    entries: Ints
    # [bin, 2]: for a random number in this bin, the coarse payoff lead below which a player surely
    # loses, and the width of the range above it that is too close to call.
    brackets: NDArray[np.int32]
    shifts: Ints  # [pair]: the change in a group's code
    moves: Ints  # [pair]: the change in the counts, packed
    payoffs: NDArray[np.float64]  # [strategy, code], exact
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
    return lead < rules.noise * math.log((1.0 - chance) / chance)


@part
def judge(
    board: Board, rules: Rules, x: int, y: int, near_x: Offsets, near_y: Offsets, bits: int
) -> tuple[bool, int, int]:
    """Decide a duel of the unlike elements x and y, changing nothing.

    Returns whether x loses, the loser's pair, and the change in the total payoff.
    """
    a, b = load(board.cells, x), load(board.cells, y)
    pair_x, pair_y, codes = 4 * a + b, 4 * b + a, _codes(near_x)
    sum_x = sum_y = 0
    for k in range(len(near_x)):
        sum_x += load(rules.entries, pair_x * codes + load(board.groups, x + near_x[k]))
        sum_y += load(rules.entries, pair_y * codes + load(board.groups, y + near_y[k]))
    coarse = 2**COARSE_BITS - 1
    slot = below(bits, BINS)[0]
    margin = (sum_x & coarse) - (sum_y & coarse) - load(rules.brackets, 2 * slot)
    x_loses = margin < 0
    if np.uint64(margin) <= np.uint64(load(rules.brackets, 2 * slot + 1)):  # 3 duels in 1,000
        chance = min((slot + uniform(bits)) / BINS, 1 - 2.0**-53)
        x_loses = _loses_close_call(board, rules, opaque(x), opaque(y), near_x, near_y, chance)
    change = choose(x_loses, sum_x, sum_y) >> COARSE_BITS
    return x_loses, choose(x_loses, pair_x, pair_y), change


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
    lost, pair, change = judge(board, rules, first, second, near_x, near_y, bits)
    near = offsets_at(board, choose(lost, y, v), choose(lost, x, u))
    return lost, change, convert(board, rules, choose(lost, first, second), pair, near)


@part
def neighbor(direction: int) -> int:
    """The group member that link 0 to 3 of a site leads to: right, down, or a lower corner."""
    return 1 + (direction & 1) + 2 * (direction & 2)


@part
def pick_link(board: Board, bits: int, rows: int, columns: int) -> tuple[int, int, int]:
    """A random (row, column, neighbour)."""
    y, bits = below(bits, rows)
    x, bits = below(bits, columns)
    return y, x, neighbor(below(bits, len(board.offsets) // 2)[0])


@part
def is_clear(board: Board, y: int, x: int, k: int, edge: int) -> bool:
    """Whether both ends of a link lie `edge` sites or more inside every tile."""
    u = x + DX[k]
    rows = (y >= edge) & (y + DY[k] < board.low_height - edge)
    return bool(rows & (min(x, u) >= edge) & (max(x, u) < board.low_width - edge))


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
