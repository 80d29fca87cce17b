"""All that the kernels know of a model, and the tally that they keep.

A model reaches them as tables, so one compiled kernel serves every model.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tolgui.base.arrays import Floats, Ints
from tolgui.base.jit import part
from tolgui.lattice.kernels.lanes import add_bytes
from tolgui.lattice.kernels.machine import load, store

SLOTS = 8  # the most strategies
CODES = 11_440  # in a row of a table: the compositions of the most strategies in a group of nine
# In a group of five, each member adds its strategy's weight to the code. No two sums are alike.
WEIGHTS = np.array([0, 1, 6, 31, 108, 366, 926, 2286])
BINS = 1024  # of the Fermi rule's random number
GAIN_BITS = 43  # at the low end of a stake
# A tally holds the count of each strategy, then the lattice's total payoff in whole units.
TOTAL, TALLY_SIZE = SLOTS, SLOTS + 1
_BYTES = 256 ** np.arange(SLOTS, dtype=np.int64)
_MOVES = (_BYTES - _BYTES[:, None]).ravel()  # [pair]
_SHIFTS = (WEIGHTS - WEIGHTS[:, None]).ravel()  # [pair]


class Rules(NamedTuple):
    """Made by `lattice.tables`. The tables are flat, with rows of `CODES` entries."""

    payoffs: Floats  # [strategy, code]: what a member earns in one game
    # [pair, code]: two whole numbers in one, so that one sum gives both. Above `GAIN_BITS` is the
    # score of a member with the old strategy: its payoff, rounded. Below is what the group's worth
    # gains if that member is converted, unless the worth depends on the centre.
    stakes: Ints
    following: NDArray[np.uint16]  # [pair, code]: the code after that conversion, in groups of nine
    worth: Ints  # [strategy of the centre, code]: what a group adds to the total payoff
    # [2, bin]: for a random number in this bin, the lead in score below which a player surely
    # loses, and the width of the range above it that is too close to call.
    brackets: NDArray[np.int32]
    strategies: int
    games: tuple[int, ...]  # a zero for each group that a player earns from: G, or its own alone
    noise: float
    tie: float  # payoffs closer than this may differ by rounding alone
    mutation: float


@part
def shift_of(pair: int) -> int:
    """What a conversion adds to the code of a group of five."""
    return int(load(_SHIFTS, pair))


@part
def gain_of(stakes: int) -> int:
    """The low end of a sum of stakes, with its sign."""
    return stakes << 64 - GAIN_BITS >> 64 - GAIN_BITS


@part
def pair_of(old: int, new: int) -> int:
    """One number for a conversion from one strategy to another."""
    return SLOTS * old + new


@part
def move_of(pair: int) -> int:
    """What a conversion does to the counts, a byte for each. Up to 127 of these can be added up."""
    return int(load(_MOVES, pair))


@part
def book(tally: Ints, gain: int, moves: int) -> None:
    """Add a gain in the total payoff, and moves."""
    store(tally, TOTAL, load(tally, TOTAL) + gain)
    add_bytes(tally, moves)


@part
def close_step(rules: Rules, tally: Ints, log: Ints, row: int) -> bool:
    """Fill a row of the log. Returns whether the run is frozen."""
    alive = 0
    for column in range(TALLY_SIZE):
        log[row, column] = load(tally, column)
        alive += int(column < TOTAL and load(tally, column) > 0)
    return alive == 1 and rules.mutation == 0
