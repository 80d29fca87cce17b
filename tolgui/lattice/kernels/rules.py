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
ROW_LENGTHS = {5: 792, 9: 11440}  # the compositions that the most strategies have
BINS = 1024  # of the Fermi rule's random number
CODE_BITS = 20  # at the low end of a change: room for a sum of G codes
# A tally holds the count of each strategy, then the lattice's total payoff in whole units.
TOTAL, TALLY_SIZE = SLOTS, SLOTS + 1
_BYTES = 256 ** np.arange(SLOTS, dtype=np.int64)
_MOVES = (_BYTES - _BYTES[:, None]).ravel()  # [pair]
_SMALL_ROW, _LARGE_ROW = ROW_LENGTHS.values()


class Rules(NamedTuple):
    """Made by `lattice.tables`. The tables are flat, with rows of `ROW_LENGTHS[G]` codes."""

    payoffs: Floats  # [strategy, code]: what a member earns in one game
    scores: Ints  # the same, rounded to whole units
    # [pair, code]: what becomes of a group when a member is converted. The low `CODE_BITS` hold
    # its next code, and the rest the change in its worth, unless that depends on the centre.
    changes: Ints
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
def row_start(row: int, members: tuple[int, ...]) -> int:
    """In a table for groups of so many. The factor is a constant, which spares a register."""
    return row * (_SMALL_ROW if len(members) == 5 else _LARGE_ROW)


@part
def pair_of(old: int, new: int) -> int:
    """One number for a conversion from one strategy to another."""
    return SLOTS * old + new


@part
def move_of(pair: int) -> int:
    """What a conversion does to the counts, a byte for each. Up to 127 of these can be added up."""
    return int(load(_MOVES, pair))


@part
def book(tally: Ints, change: tuple[int, int]) -> None:
    """Add a gain in the total payoff, and moves."""
    store(tally, TOTAL, load(tally, TOTAL) + change[0])
    add_bytes(tally, change[1])


@part
def close_step(rules: Rules, tally: Ints, log: Ints, row: int) -> bool:
    """Fill a row of the log. Returns whether the run is frozen."""
    alive = 0
    for column in range(TALLY_SIZE):
        log[row, column] = load(tally, column)
        alive += int(column < TOTAL and load(tally, column) > 0)
    return alive == 1 and rules.mutation == 0
