import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from tests.mixed.reference import FIG_1A, C, D, L, M, game, mix, plain_growth, plain_payoffs
from tolgui.base.errors import InputError
from tolgui.mixed.flow import Flow, to_logs
from tolgui.mixed.outcome import trace

shares = st.lists(st.just(0.0) | st.floats(1e-6, 1), min_size=4, max_size=4).filter(any)


@given(
    group_size=st.integers(2, 5),
    tolerance=st.floats(0, 1),
    r=st.floats(0, 10),
    gamma=st.floats(0, 2),
    sigma=st.floats(-2, 3),
    rule=st.sampled_from(["loner", "synergy", "no-synergy"]),
    weights=shares,
)
def test_growth_agrees_with_every_ordered_draw(
    group_size, tolerance, r, gamma, sigma, rule, weights
):
    threshold = round(tolerance * group_size)
    rules = game(r=r, gamma=gamma, sigma=sigma, threshold=threshold, lone_rule=rule)
    fractions = np.array(weights) / sum(weights)
    payoffs = plain_payoffs(rules, group_size)(fractions)
    flow = Flow(rules, group_size)
    assert flow.mean_payoff(fractions) == pytest.approx(payoffs @ fractions, abs=1e-11)
    assert flow.growth(fractions) == pytest.approx(payoffs - payoffs @ fractions, abs=1e-11)


@pytest.mark.parametrize("size", [2, 3, 9, 25])
def test_defectors_advantage_is_the_closed_form_of_hauert(size):
    r, z = 1.7, 0.45
    expected = 1 + (r - 1) * z ** (size - 1) - r / size * (1 - z**size) / (1 - z)
    growth = Flow(game(r=r), size).growth([0.2, 0.35, z, 0])
    assert growth[D] - growth[C] == pytest.approx(expected, abs=1e-12)


def test_an_orbit_agrees_with_scipy():
    growth = plain_growth(FIG_1A, 5)
    orbit = trace(Flow(FIG_1A, 5), mix("CDLM"), 40)
    plain = solve_ivp(
        lambda _, x: x * growth(x / x.sum()),
        (0, 41),
        np.full(4, 0.25),
        t_eval=orbit.times,
        method="DOP853",
        rtol=1e-11,
        atol=1e-13,
    )
    assert orbit.times[-1] == pytest.approx(40)
    assert orbit.fractions == pytest.approx(plain.y.T, abs=1e-7)


@given(weights=shares)
def test_rounding_neither_kills_nor_revives(weights):
    orbit = trace(
        Flow(game(r=3.5, gamma=1.1, threshold=1), 5),
        mix(dict(zip("CDLM", weights, strict=True))),
        1500,
    )
    assert (np.isfinite(orbit.logs) == (np.array(weights) > 0)).all()
    assert orbit.fractions.sum(axis=1) == pytest.approx(1)


def test_a_strategy_too_rare_for_a_float_returns_on_time():
    logs = np.array([-np.inf, 0, -5000, -np.inf])
    orbit = Flow(game(), 5).follow(logs, 4990, 1000)  # loners gain σ = 1 on defectors
    assert orbit.fractions[0, L] == 0
    assert orbit.logs[-1, L] == pytest.approx(-10, abs=1e-3)


def test_equal_strategies_keep_their_ratio_for_ever():
    flow = Flow(game(r=3.3, gamma=0), 25)
    assert flow.follow(to_logs([0.3, 0, 0, 0.7]), 1e200, 1000).fractions[-1, M] == pytest.approx(
        0.7
    )


@pytest.mark.parametrize(("size", "message"), [(1, "2 to 25"), (26, "2 to 25"), (3, "threshold")])
def test_bad_group_sizes_are_refused(size, message):
    with pytest.raises(InputError, match=message):
        Flow(game(threshold=4), size)
