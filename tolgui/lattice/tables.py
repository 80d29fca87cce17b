"""The look-up tables of the kernels, built from the one payoff function."""

import math
from dataclasses import dataclass

import numpy as np

from tolgui.base.arrays import Floats, Ints
from tolgui.lattice.kernels.duel import BINS, COARSE_BITS, FINE_BITS, Rules
from tolgui.model.payoff import compositions, game_payoff
from tolgui.model.settings import Settings
from tolgui.model.strategies import Strategy


@dataclass(frozen=True)
class Tables:
    rules: Rules
    weights: Ints  # [strategy]: a group's code is the sum of its members' weights
    payoffs: Floats  # [strategy, code]
    # [code, 5]: a group's members by strategy, and its total payoff in units of `unit`. Whole
    # units keep the running total equal to a recount, however long the run.
    contents: Ints
    unit: float


def build_tables(settings: Settings) -> Tables:
    size = settings.group_size
    weights = np.array([0, 1, size + 1, (size + 1) ** 2])
    codes = 256 if size == 5 else 1024
    members, payoffs = np.zeros((codes, 4), np.int64), np.zeros((4, codes))
    for group in compositions(4, size).tolist():
        code = int(weights @ group)
        members[code] = group
        payoffs[:, code] = [game_payoff(s, group, settings) if group[s] else 0 for s in Strategy]

    reach = size * max(float(np.abs(payoffs).max()), 1.0)  # bounds a player's and a group's payoff
    spare_bits = min(FINE_BITS - 2, 62 - settings.sites.bit_length())
    unit = 2.0 ** (math.ceil(math.log2(2 * size * reach)) - spare_bits)
    totals = np.rint((members * payoffs.T).sum(axis=1) / unit).astype(np.int64)
    scale = (2**COARSE_BITS - 2 * size) / (2 * reach)
    coarse = np.rint((payoffs + reach / size) * scale).astype(np.int64)

    shifts = weights[None, :] - weights[:, None]  # [own, rival]
    after = np.clip(np.arange(codes) + shifts[:, :, None], 0, codes - 1)
    entries = (coarse[:, None, :] << FINE_BITS) + totals[after] - totals
    units = 1 << 16 * np.arange(4)
    rules = Rules(
        entries=entries.ravel(),
        brackets=_brackets(settings.noise * scale, slack=size + 2),
        shifts=shifts.ravel(),
        moves=(units[None, :] - units[:, None]).ravel(),
        payoffs=payoffs.ravel(),
        noise=settings.noise,
        tie=1e-13 * reach,
    )
    return Tables(rules, weights, payoffs, np.column_stack([members, totals]), unit)


def _brackets(noise: float, slack: int) -> Ints:
    """A player with random number u loses if its lead is below K · ln((1 − u) / u).

    `noise` is K in coarse units, and `slack` covers their rounding.
    """
    inner = np.arange(1, BINS) / BINS
    limit = 2.0**COARSE_BITS
    leads = np.clip(noise * np.log((1 - inner) / inner), -limit, limit)
    edges = np.concatenate([[limit], leads, [-limit]])
    low, high = np.floor(edges[1:]) - slack, np.ceil(edges[:-1]) + slack
    return np.concatenate([low, high - low]).astype(np.int64) << FINE_BITS
