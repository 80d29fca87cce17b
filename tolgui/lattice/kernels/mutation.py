"""Mutation in both engines: with chance μ, an update gives its site one of the other strategies.

No update tosses a coin for that. The engines draw how many updates pass before the next mutation.
"""

from tolgui.base.arrays import Ints
from tolgui.base.jit import part
from tolgui.lattice.kernels.board import Board, offsets_at, site
from tolgui.lattice.kernels.duel import earned, settle
from tolgui.lattice.kernels.machine import below, hazard, load, misses
from tolgui.lattice.kernels.rules import Rules, pair_of

_NEVER = 2**40  # updates: more than any step has


@part
def updates_before_mutation(rules: Rules, bits: int) -> int:
    if rules.mutation == 0:
        return _NEVER
    return int(min(misses(bits, hazard(rules.mutation)), _NEVER))


@part
def mutate(board: Board, rules: Rules, tally: Ints, y: int, x: int, bits: int) -> None:
    element = site(board, y, x)
    old, other = load(board.cells, element), below(bits, rules.strategies - 1)[0]
    new = other + int(other >= old)  # counting past the old strategy
    pair, near = pair_of(old, new), offsets_at(board, y, x)
    stakes = earned(rules.stakes, board, rules, pair, element, near)
    settle(board, rules, tally, element, pair, stakes, near)


@part
def mutate_somewhere(board: Board, rules: Rules, tally: Ints, bits: int) -> tuple[int, int]:
    """Mutate a random site of a board that is one tile. Returns the site."""
    y, bits = below(bits, board.height)
    x, bits = below(bits, board.width)
    mutate(board, rules, tally, y, x, bits)
    return y, x
