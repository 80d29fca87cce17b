"""The replicator equation written plainly, from every ordered draw of the other members."""

from itertools import product

import numpy as np

from tolgui.mixed.outcome import DEFAULT_GAME
from tolgui.model.payoff import game_payoff


def game(**values):
    return DEFAULT_GAME.updated(values)


FIG_1A = game(r=3.5, gamma=0.6, threshold=2)
FIG_1B = game(r=3.8, gamma=0.04, threshold=4)
MOOR = game(r=3.5, gamma=0.04, threshold=1)


def plain_payoffs(rules, group_size):
    """A function from fractions to the four mean payoffs."""
    draws = np.array(list(product(range(4), repeat=group_size - 1)))
    table = np.array(
        [
            [game_payoff(s, np.bincount([*draw, s], minlength=4), rules) for s in range(4)]
            for draw in draws
        ]
    )
    return lambda fractions: np.asarray(fractions)[draws].prod(axis=1) @ table


def plain_growth(rules, group_size):
    payoffs = plain_payoffs(rules, group_size)
    return lambda fractions: payoffs(fractions) - payoffs(fractions) @ fractions
