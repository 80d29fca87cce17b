"""The look-up tables of the kernels, built from a model's payoffs.

A group's code is the number of its composition, counted from the group that is all strategy 0.
Eight strategies in groups of nine have 11,440, so a code always fits two bytes.
"""

import functools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tolgui.base.arrays import Ints
from tolgui.lattice.kernels.rules import BINS, CODE_BITS, ROW_LENGTHS, SLOTS, Rules
from tolgui.model.payoff import compositions, payoff_table
from tolgui.model.settings import Settings

_WORTH_BITS = 61 - CODE_BITS  # of a change in the total payoff
_SCORE_REACH = 2**27  # no player's score is larger


@dataclass(frozen=True)
class Tables:
    rules: Rules
    # The total payoff is a whole number of these, and so equals a recount however long the run.
    unit: float
    payoff_range: tuple[float, float]  # the least and most that one game can pay


def build_tables(settings: Settings) -> Tables:
    size, own_group = settings.group_size, settings.groups == "own"
    members, payoffs = (table[::-1] for table in payoff_table(settings, size))  # [code, strategy]
    codes, strategies = members.shape
    reach = size * max(float(np.abs(payoffs).max()), 1.0)  # bounds a player's and a group's payoff
    bits = min(_WORTH_BITS, 62 - settings.sites.bit_length())
    unit = 2.0 ** (math.ceil(math.log2(2 * size * reach)) - bits)
    # A group pays all its members, or else its centre alone.
    paid = payoffs.T if own_group else (members * payoffs).sum(axis=1)
    worth = np.rint(paid / unit).astype(np.int64)
    scale = _SCORE_REACH / reach
    rules = Rules(
        payoffs=_in_rows(payoffs.T, size),
        scores=_in_rows(np.rint(payoffs.T * scale).astype(np.int64), size),
        changes=_changes(strategies, size, np.zeros(codes, np.int64) if own_group else worth),
        worth=_in_rows(np.broadcast_to(worth, (strategies, codes)), size),
        brackets=_brackets(settings.noise * scale, slack=size + 2),
        strategies=strategies,
        games=(0,) * (1 if own_group else size),
        noise=float(settings.noise),
        tie=1e-13 * reach,
        mutation=float(settings.mutation),
    )
    possible = payoffs[members > 0]
    limits = float(possible.min()), float(possible.max())
    return Tables(rules, unit, limits)


def _changes(strategies: int, size: int, worth: Ints) -> Ints:
    raised = worth << CODE_BITS
    changes = (raised + np.arange(worth.size)).take(_next_codes(strategies, size))
    changes -= raised
    return _in_rows(changes.reshape(-1, worth.size), size)


def _in_rows(table: NDArray[Any], size: int) -> NDArray[Any]:
    """Flat, each row padded to the length that the kernels expect."""
    rows = np.zeros((len(table), ROW_LENGTHS[size]), table.dtype)
    rows[:, : table.shape[1]] = table
    return rows.ravel()


@functools.lru_cache(maxsize=4)
def _next_codes(strategies: int, size: int) -> Ints:
    """[old strategy, new strategy, code]: a group's code once one of its members is converted."""
    digits = (size + 1) ** np.arange(strategies)[::-1]  # a composition as a number in base G + 1
    numbers = compositions(strategies, size) @ digits  # these rise, where codes fall
    others = compositions(strategies, size - 1) @ digits
    # [strategy, the other members]: the code of the group that they form.
    joined = numbers.size - 1 - np.searchsorted(numbers, others + digits[:, None])
    following = np.tile(np.arange(numbers.size), (strategies, SLOTS, 1))
    for old in range(strategies):
        following[old][:strategies, joined[old]] = joined
    return following


def _brackets(noise: float, slack: int) -> NDArray[np.int32]:
    """A player with random number u loses if its lead is below K · ln((1 − u) / u).

    `noise` is K in the units of the scores, and `slack` covers their rounding.
    """
    inner, beyond = np.arange(1, BINS) / BINS, 4.0 * _SCORE_REACH  # any lead
    leads = np.clip(noise * np.log((1 - inner) / inner), -beyond, beyond)
    edges = np.concatenate([[beyond], leads, [-beyond]])
    low, high = np.floor(edges[1:]) - slack, np.ceil(edges[:-1]) + slack
    return np.concatenate([low, high - low]).astype(np.int32)
