"""What each strategy earns beside every possible company: all that the kernels know of a model."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import factorial

from tolgui.base.arrays import Bytes, Floats
from tolgui.base.errors import InputError
from tolgui.model.parameters import GROUP_SIZE
from tolgui.model.payoff import compositions, payoff_table
from tolgui.model.settings import Game

LANES = 4  # strategies that a kernel sums side by side
_MOST_COMPANIES = 25_000  # each step of an orbit sums over them six times


class Table(NamedTuple):
    """A company is one way to fill the other G − 1 places of a group."""

    others: int  # G − 1
    present: Bytes  # the codes of the strategies that companies are made of
    counts: Bytes  # (present, companies)
    ways: Floats  # (companies,): the multinomial coefficients
    payoffs: Floats  # (companies, strategies), with zeros added up to a multiple of LANES
    mutation: float  # the rate at which a strategy turns into one given other: μ / (S − 1)

    def among(self, present: Sequence[int]) -> "Table":
        """Without the companies that cannot form while only these strategies are present."""
        counts = self.counts[list(present)]
        kept = counts.sum(axis=0) == self.others
        return self._replace(
            present=np.array(present, dtype=np.uint8),
            counts=np.ascontiguousarray(counts[:, kept]),
            ways=self.ways[kept],
            payoffs=self.payoffs[kept],
        )


def largest_group(strategies: int) -> int:
    sizes = range(GROUP_SIZE.low, GROUP_SIZE.high + 1)
    return max(size for size in sizes if _companies(strategies, size) <= _MOST_COMPANIES)


def check_group_size(game: Game, group_size: int) -> None:
    """Raise `InputError` unless this game can be played well-mixed in groups of this size."""
    game.check_group_size(group_size)
    strategies = len(game.model.strategies)
    if group_size > (largest := largest_group(strategies)):
        raise InputError(
            f"group size must be from {GROUP_SIZE.low} to {largest} with {strategies} strategies: "
            f"at {group_size}, every payoff would be a sum over "
            f"{_companies(strategies, group_size):,} kinds of group"
        )


def _companies(strategies: int, group_size: int) -> int:
    return math.comb(group_size + strategies - 2, strategies - 1)


def make_table(game: Game, group_size: int) -> Table:
    check_group_size(game, group_size)
    strategies = len(game.model.strategies)
    companies = compositions(strategies, group_size - 1)
    groups, earned = payoff_table(game, group_size)
    digits = (group_size + 1) ** np.arange(strategies, dtype=np.int64)
    by_key = np.argsort(groups @ digits)
    joined = (companies @ digits)[:, None] + digits  # the key of each company and focal player
    rows = by_key[np.searchsorted(groups @ digits, joined, sorter=by_key)]
    payoffs = np.zeros((len(companies), LANES * math.ceil(strategies / LANES)))
    payoffs[:, :strategies] = _with_exact_ties(earned[rows, np.arange(strategies)])
    return Table(
        others=group_size - 1,
        present=np.arange(strategies, dtype=np.uint8),
        counts=np.ascontiguousarray(companies.T, dtype=np.uint8),
        ways=np.rint(factorial(group_size - 1) / factorial(companies).prod(axis=1)),
        payoffs=payoffs,
        mutation=game.mutation / (strategies - 1),
    )


def _with_exact_ties(payoffs: Floats) -> Floats:
    """Make equal what differs only by rounding, such as two formulas for the same amount."""
    rounding = 1e-14 * np.abs(payoffs).max()
    for later in range(payoffs.shape[1]):
        for earlier in range(later):
            tied = np.abs(payoffs[:, later] - payoffs[:, earlier]) < rounding
            payoffs[tied, later] = payoffs[tied, earlier]
    return payoffs
