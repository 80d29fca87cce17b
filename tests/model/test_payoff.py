"""Payoffs worked out by hand. A group is (C, D, L, M), the focal player included."""

import math

import numpy as np
import pytest

from tolgui.model.payoff import compositions, payoff_table, payoffs_in
from tolgui.model.settings import Game

C, D, L, M = range(4)


@pytest.mark.parametrize(
    "strategy, group, rule, expected",
    [
        (C, (5, 0, 0, 0), "no-synergy", 3 - 1),
        (L, (1, 1, 2, 1), "no-synergy", 1.25),
        (D, (0, 5, 0, 0), "no-synergy", 0),
        (C, (2, 1, 2, 0), "no-synergy", 3 * 2 / 3 - 1),
        (D, (2, 1, 2, 0), "no-synergy", 3 * 2 / 3),
        (M, (1, 1, 1, 2), "no-synergy", 3 * 3 / 4 - 1 - 0.5),
        # At H defectors M abstains, and the focal defector is one of them.
        (M, (2, 2, 0, 1), "no-synergy", 1.25 - 0.5),
        (D, (0, 2, 0, 3), "no-synergy", 0),
        (D, (0, 1, 0, 4), "no-synergy", 3 * 4 / 5),
        (C, (2, 2, 0, 1), "no-synergy", 3 * 2 / 4 - 1),
        # A sole contributor among defectors.
        (C, (1, 3, 1, 0), "no-synergy", 1 / 4 - 1),
        (C, (1, 3, 1, 0), "loner", 3 / 4 - 1),
        (D, (1, 3, 1, 0), "synergy", 3 / 4),
        # A sole participant.
        (C, (1, 0, 4, 0), "no-synergy", 0),
        (C, (1, 0, 4, 0), "loner", 1.25),
        (C, (1, 0, 4, 0), "synergy", 2),
        (D, (0, 1, 4, 0), "loner", 1.25),
        (D, (0, 1, 4, 0), "synergy", 0),
        (M, (0, 0, 4, 1), "loner", 1.25 - 0.5),
    ],
)
def test_one_game(strategy, group, rule, expected):
    game = Game(r=3, gamma=0.5, threshold=2, sigma=1.25, lone_rule=rule)
    assert payoffs_in(game, [group])[0, strategy] == pytest.approx(expected)


@pytest.mark.parametrize("threshold, twin", [(0, L), (5, C)])
def test_the_extreme_thresholds_make_m_a_loner_or_a_cooperator(threshold, twin):
    game = Game(gamma=0, threshold=threshold)
    groups, payoffs = payoff_table(game, 5)
    both = payoffs[(groups[:, M] > 0) & (groups[:, twin] > 0)]
    assert len(both) == 20
    assert (both[:, M] == both[:, twin]).all()


@pytest.mark.parametrize(
    "model, expected",
    [
        ("peer-punishment", [3 - 0.8 * 2 / 4, 2, 2 - 0.4 * 2 / 4]),
        ("pool-punishment", [3 - 0.8, 2, 2 - 0.4]),
        ("reward", [3, 2 + 0.8 * 2 / 4, 2 + 0.8 / 4 - 0.4 * 2 / 4]),
    ],
)
def test_the_models_of_three_strategies(model, expected):
    game = Game(model, r=5, beta=0.8, gamma=0.4)
    assert payoffs_in(game, [(2, 1, 2)])[0] == pytest.approx(expected)


@pytest.mark.parametrize("level", range(5))
def test_one_level_of_tolerance_alone_is_the_papers_model(level):
    groups, expected = payoff_table(Game(r=3, gamma=0.2, threshold=level), 9)
    codes = [1, 0, 2, 3 + level]
    wide = np.zeros((len(groups), 8), int)
    wide[:, codes] = groups
    found = payoffs_in(Game("tolerance-levels", r=3, gamma=0.2), wide)
    assert found[:, codes] == pytest.approx(expected)


def test_compositions_are_complete():
    groups = compositions(8, 9)
    assert len(np.unique(groups, axis=0)) == len(groups) == math.comb(16, 7)
    assert (groups.sum(axis=1) == 9).all() and groups.min() == 0
