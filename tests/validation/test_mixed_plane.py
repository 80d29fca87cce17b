"""The well-mixed solver over whole planes of parameters, against independent calculations."""

from itertools import combinations, product

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import root
from scipy.special import softmax

from tests.mixed.reference import game, plain_growth
from tolgui.mixed.attractors import Kind
from tolgui.mixed.fixed_points import fixed_points
from tolgui.mixed.flow import Flow
from tolgui.mixed.outcome import solve

pytestmark = pytest.mark.validation


def random_game(seed):
    rng = np.random.default_rng(seed)
    rule = ["loner", "synergy", "no-synergy"][seed % 3]
    r, gamma = rng.uniform(2.2, 4.9), 10 ** rng.uniform(-1.5, 0)
    return game(r=r, gamma=gamma, threshold=1 + seed % 4, lone_rule=rule), rng


@pytest.mark.parametrize("threshold", [1, 2, 3, 4])
def test_the_plane_settles_on_attractors_that_the_fixed_points_allow(threshold):
    for r, gamma in product(np.arange(1.55, 5.5, 0.3), [0.02, 0.06, 0.15, 0.3, 0.5, 1]):
        rules = game(r=r, gamma=gamma, threshold=threshold)
        outcome = solve(rules, 5, "CDLM")
        assert outcome.kind != Kind.NOT_SETTLED, rules
        points = [p for p in fixed_points(Flow(rules, 5)) if p.phase == outcome.phase]
        if outcome.kind == Kind.FIXED_POINT:
            means = pytest.approx(outcome.mean_fractions, abs=1e-5)
            assert [p.stability for p in points if p.fractions == means] == ["stable"], rules
        elif outcome.kind == Kind.CLOSED_ORBIT:
            assert "centre" in [point.shape for point in points], rules
            assert outcome.mean_payoff == pytest.approx(1, abs=1e-6)
        else:
            assert "unstable" in [point.within for point in points], rules


@pytest.mark.parametrize("size", [2, 3, 7, 14, 25])
def test_every_group_size_settles(size):
    for share, gamma in product([0.45, 0.7, 0.95, 1.1], [0.05, 0.4]):
        rules = game(r=share * size, gamma=gamma, threshold=max(size // 3, 1))
        assert solve(rules, size, "CDLM").kind != Kind.NOT_SETTLED, rules


@pytest.mark.parametrize("seed", range(12))
def test_no_root_that_scipy_finds_is_missed(seed):
    rules, rng = random_game(seed)
    growth = plain_growth(rules, 5)
    found = np.array([point.vector for point in fixed_points(Flow(rules, 5))])
    for support in (list(s) for size in (2, 3, 4) for s in combinations(range(4), size)):

        def mix(ratios, support=support):
            fractions = np.zeros(4)
            fractions[support] = softmax([0, *ratios])
            return fractions

        def gaps(ratios, support=support):
            return np.diff(growth(mix(ratios))[support])

        for _ in range(25):
            ratios = root(gaps, rng.normal(0, 2, len(support) - 1), tol=1e-13).x
            if np.abs(gaps(ratios)).max() < 1e-11 and mix(ratios)[support].min() > 1e-4:
                assert np.abs(found - mix(ratios)).max(axis=1).min() < 1e-6


@pytest.mark.parametrize("seed", range(12))
def test_means_agree_with_a_long_plain_integration(seed):
    rules, _ = random_game(seed)
    growth, outcome = plain_growth(rules, 5), solve(rules, 5, "CDLM")

    def slope(_, state):
        return [*growth(softmax(state[:4])), *softmax(state[:4])]

    span = outcome.period or 100
    times = [2500 - span, 2500]
    plain = solve_ivp(slope, (0, 2500), np.zeros(8), "DOP853", times, rtol=1e-11, atol=1e-10).y
    if outcome.kind == Kind.HETEROCLINIC_CYCLE:
        assert np.sort(softmax(plain[:4, 1]))[1] < 1e-9  # on an edge or at a corner
    else:
        means = np.diff(plain[4:])[:, 0] / span
        assert means == pytest.approx(list(outcome.mean_fractions.values()), abs=1e-4)
