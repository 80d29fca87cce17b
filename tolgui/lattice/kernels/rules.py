"""All that the kernels know of a model, and the tally that they keep.

A model reaches them as tables, so one compiled kernel serves every model.
"""

from typing import NamedTuple

from tolgui.base.arrays import Floats, Ints
from tolgui.base.jit import part
from tolgui.lattice.kernels.machine import load, store

SLOTS = 8  # the most strategies
PAIR_BITS = 6
BINS = 1024  # of the Fermi rule's random number
CODE_BITS = 20  # at the low end of a change: room for a sum of G codes
# A tally holds the count of each strategy, the lattice's total payoff in whole units, and then the
# conversions by pair that the counts do not yet include. A row of a log is the first two parts.
TOTAL, CONVERSIONS = SLOTS, SLOTS + 1
LOG_SIZE, TALLY_SIZE = CONVERSIONS, CONVERSIONS + SLOTS * SLOTS


class Rules(NamedTuple):
    """Made by `lattice.tables`. The tables are flat."""

    payoffs: Floats  # [strategy, code]: what a member earns in one game
    # [pair, code]: what becomes of a group when a member is converted. The low `CODE_BITS` hold
    # its next code, and the rest the change in its worth, unless that depends on the centre.
    changes: Ints
    worth: Ints  # [strategy of the centre, code]: what a group adds to the total payoff
    # [bin, 2]: for a random number in this bin, the lead in payoff below which a player loses lies
    # this near: a middle, and a radius around it.
    brackets: Floats
    strategies: int
    codes: int
    own_group: bool  # whether a player earns from the group centred on it alone
    noise: float
    tie: float  # payoffs closer than this may differ by rounding alone
    mutation: float


@part
def pair_of(old: int, new: int) -> int:
    """One number for a conversion from one strategy to another."""
    return SLOTS * old + new


@part
def close_step(rules: Rules, tally: Ints, log: Ints, row: int) -> bool:
    """Bring the counts up to date, and fill a row of the log. Returns whether the run is frozen."""
    for old in range(rules.strategies):
        for new in range(rules.strategies):
            converted = load(tally, CONVERSIONS + pair_of(old, new))
            store(tally, CONVERSIONS + pair_of(old, new), 0)
            store(tally, old, load(tally, old) - converted)
            store(tally, new, load(tally, new) + converted)
    alive = 0
    for column in range(LOG_SIZE):
        log[row, column] = load(tally, column)
        alive += int(column < TOTAL and load(tally, column) > 0)
    return alive == 1 and rules.mutation == 0
