"""Other models than the paper's, and mutation."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from tests.mixed.reference import FIG_1B, HAWK_DOVE, game, model_of, plain_growth, plain_velocity
from tolgui.base.errors import InputError
from tolgui.mixed import scene
from tolgui.mixed.faces import default_face, parse_face
from tolgui.mixed.fixed_points import fixed_points
from tolgui.mixed.flow import Flow
from tolgui.mixed.outcome import solve, trace
from tolgui.mixed.portrait import portrait
from tolgui.model.catalog import BUILT_IN

NEUTRAL = model_of("1", "1", "1")


@pytest.mark.parametrize("name", BUILT_IN)
@pytest.mark.parametrize("mutation", [0, 0.02])
def test_an_orbit_agrees_with_the_equation_written_plainly(name, mutation):
    rules = game(name, mutation=mutation)
    start, velocity = rules.model.mix("DC" if mutation else "all"), plain_velocity(rules, 4)
    orbit = trace(Flow(rules, 4), start, 8)
    plain = solve_ivp(
        lambda _, x: velocity(x / x.sum()), (0, 8), start.fractions, rtol=1e-10, atol=1e-12
    )
    assert orbit.fractions[-1] == pytest.approx(plain.y[:, -1], abs=1e-7)


@settings(max_examples=20)
@given(size=st.integers(2, 8), seed=st.integers(0, 1000))
def test_growth_in_a_random_model_of_any_size(size, seed):
    rng, names = np.random.default_rng(seed), list("ABCDEFGH"[:size])
    terms = ("{} * n_{} * n_{} - (n_{} > 1)".format(s, *rng.choice(names, 3)) for s in range(size))
    rules, fractions = game(model_of(*terms)), rng.dirichlet(np.ones(size))
    assert Flow(rules, 3).growth(fractions) == pytest.approx(plain_growth(rules, 3)(fractions))


def test_two_strategies_rest_on_a_line():
    assert solve(HAWK_DOVE, 2, "all").mean_fractions["A"] == pytest.approx(2 / 3)
    found = portrait(Flow(HAWK_DOVE, 2))
    assert [point.stability for point in found.points] == ["unstable", "unstable", "stable"]
    assert scene.layout_of(found).mix_at(np.array([0.5, 0.2])) == pytest.approx([0.25, 0.75])


def test_mutation_alone_evens_the_mix_at_its_known_rate():
    outcome = solve(game(NEUTRAL, mutation=0.1), 5, "A", time=4)
    assert outcome.fractions["A"] == pytest.approx(1 / 3 + 2 / 3 * np.exp(-0.1 * 3 / 2 * 4))


def test_under_mutation_nothing_dies_out_and_the_outcome_says_so():
    rules = FIG_1B.updated({"mutation": 1e-4})
    outcome = solve(rules, 5, "DM")
    [point] = [one for one in fixed_points(Flow(rules, 5)) if one.stability == "stable"]
    assert outcome.mean_fractions == pytest.approx(point.fractions, abs=1e-6)
    assert plain_velocity(rules, 5)(point.vector) == pytest.approx(0, abs=1e-10)
    assert (outcome.phase, outcome.headline) == ("DCML", "All strategies: fixed point")
    assert "Nothing dies out" in outcome.meaning


def test_a_level_of_tolerance_alone_is_the_papers_model():
    values = {"r": 3.8, "gamma": 0.04}
    level = solve(game("tolerance-levels", **values), 5, "D+C+L+M4")
    paper = solve(game(threshold=4, lone_rule="no-synergy", **values), 5, "all")
    assert level.phase.replace("+", "").replace("4", "") == paper.phase
    assert level.mean_payoff == pytest.approx(paper.mean_payoff)


def test_peer_punishers_hold_an_edge_while_their_fines_outweigh_the_cost():
    points = fixed_points(Flow(game("peer-punishment", r=3.5, beta=0.6), 5))
    edge = [point for point in points if point.phase == "CP"]
    assert len(edge) > 3
    assert all((point.invaders == ["D"]) == (point.fractions["P"] < 0.5) for point in edge)


def test_of_eight_strategies_one_face_is_drawn():
    flow = Flow(game("tolerance-levels"), 5)
    face = parse_face(flow.model, "M2+D+C")
    found = portrait(flow, face=face)
    labels = [s.text for s in scene.net(found).shapes if isinstance(s, scene.Label) and s.title]
    assert (list(found.lines), labels) == ([face], ["D", "C", "M2"])
    assert default_face(flow.model, flow.model.mix("D=1,M2=3")) == face
    velocity = plain_velocity(flow.game, 5)
    assert max(np.abs(velocity(point.vector)).max() for point in found.points) < 1e-8


def test_a_group_too_large_for_eight_strategies_is_refused_with_the_limit():
    with pytest.raises(InputError, match=r"from 2 to \d+ with 8 strategies"):
        Flow(game("tolerance-levels"), 25)
