"""Payoffs worked out by hand. A group is (C, D, L, M), the focal player included."""

import pytest

from tolgui.model.payoff import compositions, game_payoff
from tolgui.model.settings import Game
from tolgui.model.strategies import C, D, L, M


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
    assert game_payoff(strategy, group, game) == pytest.approx(expected)


@pytest.mark.parametrize("threshold, twin", [(0, L), (5, C)])
def test_the_extreme_thresholds_make_m_a_loner_or_a_cooperator(threshold, twin):
    game = Game(gamma=0, threshold=threshold)
    groups = [group for group in compositions(5) if group[M] and group[twin]]
    assert len(groups) == 20
    assert all(game_payoff(M, group, game) == game_payoff(twin, group, game) for group in groups)
