"""Imitation in both engines: a duel on a link, in which one end copies the other.

On a link of unlike players, the chances that x copies y and that y copies x add up to 1. So an
elementary update is, with probability ½, nothing at all, and otherwise a duel on a random link.
That is the same Markov chain as picking a site and then a neighbour, at half the work.

A duel has two steps: `judge` finds the loser, and `convert` changes it and its groups.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tolgui.base.arrays import Ints
from tolgui.base.jit import part
from tolgui.lattice.kernels.board import DX, DY, Board, Offsets, offsets_at, site
from tolgui.lattice.kernels.machine import (
    below,
    choose,
    load,
    logarithm,
    onward,
    opaque,
    rarely,
    store,
    uniform,
)
from tolgui.lattice.kernels.rules import (
    BINS,
    CODES,
    GAIN_BITS,
    SLOTS,
    Rules,
    book,
    gain_of,
    move_of,
    pair_of,
    shift_of,
)

_LAST_BELOW_ONE = 1 - 2.0**-53
_WIDEST_TIE = 1e-10  # of the two incomes, however large the model's other payoffs are


@part
def earned(
    table: NDArray[Any], board: Board, rules: Rules, line: int, element: int, near: Offsets
) -> Any:
    """A player's payoff or stakes: a line of a table, summed over the groups that it earns from."""
    row, groups = onward(table, line * CODES), onward(board.groups, element)
    total = load(row, load(groups, 0))
    for k in range(1, len(rules.games)):
        total += load(row, load(groups, near[k]))
    return total


@part
def _close_call(
    board: Board, rules: Rules, x: int, y: int, near_x: Offsets, near_y: Offsets, bits: int
) -> bool:
    """Whether x loses: the Fermi rule solved for the lead, so no overflow and no division by K.

    With the random number u, a player loses if it leads by less than K · ln((1 − u) / u).
    """
    own = earned(rules.payoffs, board, rules, load(board.cells, x), x, near_x)
    rival = earned(rules.payoffs, board, rules, load(board.cells, y), y, near_y)
    u = min((below(bits, BINS)[0] + uniform(bits)) / BINS, _LAST_BELOW_ONE)
    if abs(own - rival) <= min(rules.tie, _WIDEST_TIE * (1 + abs(own) + abs(rival))):
        return bool(u < 0.5)
    return bool(own - rival < rules.noise * logarithm((1.0 - u) / u))


@part
def judge(
    board: Board, rules: Rules, x: int, y: int, near_x: Offsets, near_y: Offsets, bits: int
) -> tuple[bool, int, int]:
    """Decide a duel of elements x and y. Returns whether x loses, and the loser's pair and stakes.

    Whole scores and the bin of the random number decide all but a few duels in a thousand.
    """
    a, b, slot = load(board.cells, x), load(board.cells, y), below(bits, BINS)[0]
    own = earned(rules.stakes, board, rules, pair_of(a, b), x, near_x)
    rival = earned(rules.stakes, board, rules, pair_of(b, a), y, near_y)
    margin = (own - rival >> GAIN_BITS) - load(rules.brackets, slot)
    # Without its sign, a margin below zero is huge, so one compare tests both ends of the bracket.
    if rarely(np.uint64(margin) <= np.uint64(load(rules.brackets, BINS + slot))):
        margin = -int(_close_call(board, rules, opaque(x), opaque(y), near_x, near_y, opaque(bits)))
    lost = margin < 0
    return lost, choose(lost, pair_of(a, b), pair_of(b, a)), choose(lost, own, rival)


@part
def worth_of(board: Board, rules: Rules, centre: int) -> int:
    """What the group centred on an element adds to the total payoff."""
    return int(load(rules.worth, load(board.cells, centre) * CODES + load(board.groups, centre)))


@part
def _worth_around(board: Board, rules: Rules, element: int, near: Offsets) -> int:
    total = 0
    for k in range(len(near)):
        total += worth_of(board, rules, element + near[k])
    return total


@part
def _replace(board: Board, rules: Rules, element: int, pair: int, near: Offsets) -> None:
    """Change a cell and the codes of its groups."""
    store(board.cells, element, pair & SLOTS - 1)
    groups = onward(board.groups, element)
    if len(near) == 5:
        shift = shift_of(pair)
        for k in range(len(near)):
            store(groups, near[k], load(groups, near[k]) + shift)
    else:
        following = onward(rules.following, pair * CODES)
        for k in range(len(near)):
            store(groups, near[k], load(following, load(groups, near[k])))


@part
def convert(board: Board, rules: Rules, element: int, pair: int, near: Offsets) -> int:
    """Give a player the new strategy of a pair. Returns any gain in worth that no stake holds."""
    if len(rules.games) > 1:
        _replace(board, rules, element, pair, near)
        return 0
    before = _worth_around(board, rules, element, near)
    _replace(board, rules, element, pair, near)
    return _worth_around(board, rules, element, near) - before


@part
def settle(
    board: Board, rules: Rules, tally: Ints, element: int, pair: int, stakes: int, near: Offsets
) -> None:
    """Convert one player, and book it."""
    book(tally, gain_of(stakes) + convert(board, rules, element, pair, near), move_of(pair))


@part
def contested(board: Board, first: int, second: int) -> bool:
    """Whether two elements hold unlike players with no closed wall between them."""
    if load(board.cells, first) == load(board.cells, second):
        return False
    return board.walls.size == 0 or bool(load(board.walls, first) == load(board.walls, second))


@part
def duel_anywhere(
    board: Board, rules: Rules, tally: Ints, y: int, x: int, k: int, bits: int
) -> bool:
    """A whole duel of site (y, x) and its neighbour k, near the edge of a tile or not.

    Returns whether the site lost.
    """
    v, u = y + DY[k], x + DX[k]
    first, second = site(board, y, x), site(board, v, u)
    near_x, near_y = offsets_at(board, y, x), offsets_at(board, v, u)
    lost, pair, stakes = judge(board, rules, first, second, near_x, near_y, bits)
    near = offsets_at(board, choose(lost, y, v), choose(lost, x, u))
    settle(board, rules, tally, choose(lost, first, second), pair, stakes, near)
    return lost


@part
def neighbor(way: int) -> int:
    """The group member that a site's link leads to: ways 0 to 3 give members 1, 2, 5 and 6.

    They lie right, below, below right and below left, so each link belongs to just one site.
    """
    return 1 + (way & 1) + 2 * (way & 2)
