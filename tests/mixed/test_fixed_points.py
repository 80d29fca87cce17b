import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.mixed.reference import FIG_1A, FIG_1B, game, plain_growth
from tolgui.mixed.fixed_points import fixed_points
from tolgui.mixed.flow import Flow


def by_phase(rules, size=5):
    return {point.phase: point for point in fixed_points(Flow(rules, size))}


def test_the_centre_of_the_closed_orbits():
    centre = by_phase(FIG_1A)["DCL"]
    assert centre.vector == pytest.approx([0.271909, 0.407863, 0.320228, 0], abs=5e-7)
    assert (centre.shape, centre.stability) == ("centre", "neutral")
    assert centre.payoff == pytest.approx(1)


def test_stability_within_a_face_is_told_from_stability_against_the_absent():
    alliance = by_phase(FIG_1A)["DM"]
    assert alliance.fractions["D"] == pytest.approx(0.1461, abs=5e-5)
    assert alliance.faces == {"DCM": "unstable", "DML": "stable"}
    assert (alliance.within, alliance.stability) == ("stable", "unstable")
    assert alliance.invasion["C"] > 0 > alliance.invasion["L"]
    assert alliance.verdict == "unstable: C invades; stable within DML"


def test_fig_1b_has_a_stable_alliance_and_no_cycle_of_three_with_m():
    points = by_phase(FIG_1B)
    assert points["DM"].stability == "stable"
    assert "DCM" not in points


def test_shapes_on_the_faces():
    points = by_phase(FIG_1A)
    assert (points["DCM"].shape, points["DCM"].within) == ("focus", "unstable")
    assert (points["DML"].shape, points["DML"].within) == ("saddle", "unstable")


@pytest.mark.parametrize(("r", "verdict"), [(1.5, "stable"), (2, "neutral"), (2.5, "unstable")])
def test_the_loners_corner_is_decided_where_invasion_rates_are_zero(r, verdict):
    corner = by_phase(game(r=r))["L"]
    assert corner.invasion["C"] == 0
    assert corner.stability == verdict


def test_a_line_of_fixed_points_is_sampled_and_never_called_stable():
    line = [p for p in fixed_points(Flow(game(gamma=0), 5)) if p.phase == "CM"]
    assert 4 <= len(line) <= 10
    assert {(point.shape, point.within) for point in line} == {("continuum", "neutral")}


def test_a_gap_that_only_fades_towards_a_corner_is_no_root():
    points = fixed_points(Flow(game(r=12, gamma=0, threshold=20), 25))
    assert not [point for point in points if {"C", "D", "M"} <= set(point.phase)]


def test_a_point_with_all_four_strategies():
    inside = by_phase(game(r=12, gamma=0.2, threshold=8), 25)["DCML"]
    assert (inside.faces, inside.invasion, inside.stability) == ({}, {}, "unstable")
    assert inside.payoff == pytest.approx(1)  # what its loners earn


@given(
    r=st.floats(1, 5),
    gamma=st.floats(0.001, 1),
    threshold=st.integers(0, 4),
    rule=st.sampled_from(["loner", "synergy", "no-synergy"]),
)
def test_every_point_found_is_at_rest(r, gamma, threshold, rule):
    rules = game(r=r, gamma=gamma, threshold=threshold, lone_rule=rule)
    growth = plain_growth(rules, 4)
    for point in fixed_points(Flow(rules, 4)):
        assert growth(point.vector)[point.vector > 0] == pytest.approx(0, abs=1e-8)
