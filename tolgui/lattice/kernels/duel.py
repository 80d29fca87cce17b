"""Imitation in both engines: a duel on a link, in which one end copies the other.

On a link of unlike players, the chances that x copies y and that y copies x add up to 1. So an
elementary update is, with probability ½, nothing at all, and otherwise a duel on a random link.
That is the same Markov chain as picking a site and then a neighbour, at half the work.

A duel has two steps: `judge` finds the loser, and `convert` changes it and its groups.
"""

from tolgui.base.arrays import Ints
from tolgui.base.jit import part
from tolgui.lattice.kernels.board import DX, DY, Board, Offsets, offsets_at, site
from tolgui.lattice.kernels.machine import below, choose, load, logarithm, rarely, store, uniform
from tolgui.lattice.kernels.rules import BINS, CODE_BITS, CONVERSIONS, SLOTS, TOTAL, Rules, pair_of

_LAST_BELOW_ONE = 1 - 2.0**-53
_WIDEST_TIE = 1e-10  # of the two incomes, however large the model's other payoffs are


@part
def income(board: Board, rules: Rules, strategy: int, element: int, near: Offsets) -> float:
    """A player's payoff, summed over the groups that it earns from."""
    row = strategy * rules.codes
    total: float = load(rules.payoffs, row + load(board.groups, element))
    if not rarely(rules.own_group):
        for k in range(1, len(near)):
            total += load(rules.payoffs, row + load(board.groups, element + near[k]))
    return total


@part
def _loses(rules: Rules, own: float, rival: float, bits: int) -> bool:
    """The Fermi rule solved for the lead, which neither overflows nor divides by K.

    With the random number u, a player loses if it leads by less than K · ln((1 − u) / u). The bin
    of u nearly always decides that; only a close call needs the logarithm.
    """
    lead, slot = own - rival, below(bits, BINS)[0]
    margin: float = lead - load(rules.brackets, 2 * slot)
    if rarely(abs(margin) <= load(rules.brackets, 2 * slot + 1)):
        u = min((slot + uniform(bits)) / BINS, _LAST_BELOW_ONE)
        if abs(lead) <= min(rules.tie, _WIDEST_TIE * (1 + abs(own) + abs(rival))):
            margin = u - 0.5
        else:
            margin = lead - rules.noise * logarithm((1.0 - u) / u)
    return margin < 0


@part
def judge(
    board: Board, rules: Rules, x: int, y: int, near_x: Offsets, near_y: Offsets, bits: int
) -> tuple[bool, int]:
    """Decide a duel of elements x and y. Returns whether x loses, and the loser's pair."""
    a, b = load(board.cells, x), load(board.cells, y)
    own, rival = income(board, rules, a, x, near_x), income(board, rules, b, y, near_y)
    lost = _loses(rules, own, rival, bits)
    return lost, choose(lost, pair_of(a, b), pair_of(b, a))


@part
def worth_of(board: Board, rules: Rules, centre: int) -> int:
    """What the group centred on an element adds to the total payoff."""
    row = load(board.cells, centre) * rules.codes
    return int(load(rules.worth, row + load(board.groups, centre)))


@part
def _worth_around(board: Board, rules: Rules, element: int, near: Offsets) -> int:
    total = 0
    for k in range(len(near)):
        total += worth_of(board, rules, element + near[k])
    return total


@part
def _replace(board: Board, rules: Rules, element: int, pair: int, near: Offsets) -> int:
    """Change a cell and the codes of its groups. Returns the sum of the groups' changes."""
    store(board.cells, element, pair & SLOTS - 1)
    row, changes = pair * rules.codes, 0
    for k in range(len(near)):
        change = load(rules.changes, row + load(board.groups, element + near[k]))
        store(board.groups, element + near[k], change)  # the store keeps the low bits alone
        changes += change
    return changes


@part
def convert(
    board: Board, rules: Rules, tally: Ints, element: int, pair: int, near: Offsets
) -> None:
    """Give a player the new strategy of a pair, and book that."""
    if rarely(rules.own_group):
        gain = -_worth_around(board, rules, element, near)
        _replace(board, rules, element, pair, near)
        gain += _worth_around(board, rules, element, near)
    else:
        gain = _replace(board, rules, element, pair, near) >> CODE_BITS
    store(tally, TOTAL, load(tally, TOTAL) + gain)
    store(tally, CONVERSIONS + pair, load(tally, CONVERSIONS + pair) + 1)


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
    lost, pair = judge(board, rules, first, second, near_x, near_y, bits)
    near = offsets_at(board, choose(lost, y, v), choose(lost, x, u))
    convert(board, rules, tally, choose(lost, first, second), pair, near)
    return lost


@part
def neighbor(way: int) -> int:
    """The group member that a site's link leads to: ways 0 to 3 give members 1, 2, 5 and 6.

    They lie right, below, below right and below left, so each link belongs to just one site.
    """
    return 1 + (way & 1) + 2 * (way & 2)
