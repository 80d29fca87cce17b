"""The look-up tables of the kernels, built from a model's payoffs.

A group of nine has the number of its composition for a code, counted from the group that is all
strategy 0. A group of five has the sum of its members' weights, which a conversion only shifts.
Either code fits two bytes.
"""

import functools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tolgui.base.arrays import Ints
from tolgui.lattice.kernels.rules import BINS, CODES, GAIN_BITS, SLOTS, WEIGHTS, Rules
from tolgui.model.payoff import compositions, payoff_table
from tolgui.model.settings import Settings

_WORTH_BITS = GAIN_BITS - 2  # of a change in the total payoff
_SCORE_REACH = 2 ** (61 - GAIN_BITS)  # no player's score is larger


@dataclass(frozen=True)
class Tables:
    rules: Rules
    # The total payoff is a whole number of these, and so equals a recount however long the run.
    unit: float
    payoff_range: tuple[float, float]  # the least and most that one game can pay


def build_tables(settings: Settings) -> Tables:
    size, own_group = settings.group_size, settings.groups == "own"
    members, payoffs = (table[::-1] for table in payoff_table(settings, size))  # [group, strategy]
    groups, strategies = members.shape
    codes = members @ WEIGHTS[:strategies] if size == 5 else np.arange(groups)
    reach = size * max(float(np.abs(payoffs).max()), 1.0)  # bounds a player's and a group's payoff
    bits = min(_WORTH_BITS, 62 - settings.sites.bit_length())
    unit = 2.0 ** (math.ceil(math.log2(2 * size * reach)) - bits)
    # A group pays all its members, or else its centre alone.
    paid = payoffs.T if own_group else (members * payoffs).sum(axis=1)
    worth = np.rint(paid / unit).astype(np.int64)
    scale = _SCORE_REACH / reach
    scores, shared = np.rint(payoffs.T * scale).astype(np.int64), worth.ravel() * (not own_group)
    stakes = shared.take(_converted(strategies, size))
    stakes += ((scores << GAIN_BITS) - shared[:groups])[:, None]
    rules = Rules(
        payoffs=_in_rows(payoffs.T, codes),
        stakes=_in_rows(stakes, codes),
        following=_following(strategies, size),
        worth=_in_rows(np.broadcast_to(worth, (strategies, groups)), codes),
        brackets=_brackets(settings.noise * scale, slack=size + 3),
        strategies=strategies,
        games=(0,) * (1 if own_group else size),
        noise=float(settings.noise),
        tie=1e-13 * reach,
        mutation=float(settings.mutation),
    )
    possible = payoffs[members > 0]
    limits = float(possible.min()), float(possible.max())
    return Tables(rules, unit, limits)


def _in_rows(table: NDArray[Any], codes: Ints) -> NDArray[Any]:
    """Flat, with each entry of the last axis at its code."""
    rows = np.zeros((*table.shape[:-1], CODES), table.dtype)
    rows[..., slice(len(codes)) if codes[-1] < len(codes) else codes] = table
    return rows.ravel()


@functools.lru_cache(maxsize=4)
def _converted(strategies: int, size: int) -> Ints:
    """[old strategy, new strategy, group]: the group's number once a member is converted."""
    digits = (size + 1) ** np.arange(strategies)[::-1]  # a composition as a number in base G + 1
    numbers = compositions(strategies, size) @ digits  # these rise, where the groups' numbers fall
    others = compositions(strategies, size - 1) @ digits
    # [strategy, the other members]: the group that they form.
    joined = numbers.size - 1 - np.searchsorted(numbers, others + digits[:, None])
    following = np.tile(np.arange(numbers.size), (strategies, SLOTS, 1))
    for old in range(strategies):
        following[old][:strategies, joined[old]] = joined
    return following


@functools.lru_cache(maxsize=4)
def _following(strategies: int, size: int) -> NDArray[np.uint16]:
    after = _converted(strategies, size).astype(np.uint16)
    return after[:0].ravel() if size == 5 else _in_rows(after, np.arange(after.shape[-1]))


def _brackets(noise: float, slack: int) -> NDArray[np.int32]:
    """A player with random number u loses if its lead is below K · ln((1 − u) / u).

    `noise` is K in the units of the scores, and `slack` covers their rounding.
    """
    inner, beyond = np.arange(1, BINS) / BINS, 4.0 * _SCORE_REACH  # any lead
    leads = np.clip(noise * np.log((1 - inner) / inner), -beyond, beyond)
    edges = np.concatenate([[beyond], leads, [-beyond]])
    low, high = np.floor(edges[1:]) - slack, np.ceil(edges[:-1]) + slack
    return np.concatenate([low, high - low]).astype(np.int32)
