"""The model written the plain way: nothing cached, nothing shared with the product.

The tests check the kernels against it, and the benchmarks use it as their baseline.
"""

import math

import numba
import numpy as np

C, D, L, M = range(4)
NO_SYNERGY, LONER, SYNERGY = range(3)
STEPS = np.array([(0, 0), (-1, 0), (1, 0), (0, -1), (0, 1), (-1, -1), (-1, 1), (1, -1), (1, 1)])


def game_of(settings):
    rule = ["no-synergy", "loner", "synergy"].index(settings.lone_rule)
    return settings.r, settings.gamma, settings.sigma, settings.threshold, rule, settings.group_size


@numba.njit(inline="always")
def _wrap(value, size):
    return value + size if value < 0 else value - size if value >= size else value


@numba.njit(nogil=True)
def payoff(cells, y, x, game):
    """The sum over the player's groups."""
    r, gamma, sigma, threshold, rule, members = game
    height, width = cells.shape
    own, total = cells[y, x], 0.0
    if own == L:
        return members * sigma
    for group in range(members):
        c = d = m = 0
        for member in range(members):
            other = cells[
                _wrap(y + STEPS[group, 0] + STEPS[member, 0], height),
                _wrap(x + STEPS[group, 1] + STEPS[member, 1], width),
            ]
            c, d, m = c + (other == C), d + (other == D), m + (other == M)
        paying = c + m if d < threshold else c
        if (own == M and d >= threshold) or (rule == LONER and paying + d == 1):
            total += sigma
        else:
            pool = paying * (1.0 if rule == NO_SYNERGY and paying == 1 else r)
            total += pool / (paying + d) - (0 if own == D else 1)
        if own == M:
            total -= gamma
    return total


def payoffs(cells, settings):
    """Per game, for every site."""
    game = game_of(settings)
    totals = [payoff(cells, y, x, game) for y, x in np.ndindex(cells.shape)]
    return np.reshape(totals, cells.shape) / settings.group_size


@numba.njit(nogil=True)
def _evolve(cells, regions, game, noise, steps, generator):
    height, width = cells.shape
    for _ in range(steps * cells.size):
        y, x = int(generator.random() * height), int(generator.random() * width)
        step = 1 + int(generator.random() * (game[5] - 1))
        v, u = _wrap(y + STEPS[step, 0], height), _wrap(x + STEPS[step, 1], width)
        if cells[y, x] == cells[v, u] or regions[y, x] != regions[v, u]:
            continue
        lead = payoff(cells, y, x, game) - payoff(cells, v, u, game)
        if noise > 0:
            chance = 1 / (1 + math.exp(min(lead / noise, 700)))
        else:
            chance = 0.5 if abs(lead) < 1e-9 else 1.0 if lead < 0 else 0.0
        if generator.random() < chance:
            cells[y, x] = cells[v, u]


def evolve(cells, settings, steps, generator, regions=None):
    """Random sequential update, in place."""
    regions = np.zeros_like(cells) if regions is None else regions
    _evolve(cells, regions, game_of(settings), settings.noise, steps, generator)
    return cells
