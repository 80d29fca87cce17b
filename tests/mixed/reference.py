"""The replicator equation written plainly, from every ordered draw of the other members."""

from itertools import product

import numpy as np

from tolgui.model.payoff import payoffs_in
from tolgui.model.settings import Game

C, D, L, M = range(4)


game = Game.well_mixed
FIG_1A = game(r=3.5, gamma=0.6, threshold=2)
FIG_1B = game(r=3.8, gamma=0.04, threshold=4)
MOOR = game(r=3.5, gamma=0.04, threshold=1)


def mix(value):
    return FIG_1A.model.mix(value)


def plain_payoffs(rules, group_size):
    """A function from fractions to each strategy's mean payoff."""
    one = np.eye(size := len(rules.model.strategies), dtype=int)
    draws = np.array(list(product(range(size), repeat=group_size - 1)))
    others = one[draws].sum(axis=1)
    table = np.column_stack([payoffs_in(rules, others + one[s])[:, s] for s in range(size)])
    return lambda fractions: np.asarray(fractions)[draws].prod(axis=1) @ table


def plain_growth(rules, group_size):
    """Without mutation."""
    payoffs = plain_payoffs(rules, group_size)
    return lambda fractions: payoffs(fractions) - payoffs(fractions) @ fractions


def plain_velocity(rules, group_size):
    growth = plain_growth(rules, group_size)
    return lambda x: x * growth(x) + rules.mutation * ((1 - x) / (len(x) - 1) - x)


def model_of(*payoffs):
    tables = (
        f'[strategies.{n}]\npayoff = "{x}"' for n, x in zip("ABCDEFGH", payoffs, strict=False)
    )
    return "\n".join(["format = 1", *tables, ""])


HAWK_DOVE = game(model_of("3 * n_B - (n_A - 1)", "n_B - 1"))  # in pairs, A rests at 2/3
