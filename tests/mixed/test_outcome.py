import numpy as np
import pytest

from tests.mixed.reference import FIG_1A, FIG_1B, MOOR, C, D, M, game, mix
from tolgui.base.errors import Cancelled, InputError
from tolgui.mixed import outcome as outcomes
from tolgui.mixed.attractors import Kind
from tolgui.mixed.flow import Flow
from tolgui.mixed.outcome import settle, solve, trace


@pytest.mark.parametrize("start", ["CDL", "C=0.8,D=0.1,L=0.1", "C=0.27191,D=0.40786,L=0.32023"])
def test_without_tolerant_players_orbits_close_and_earn_the_loners_payoff(start):
    outcome = solve(FIG_1A, 5, start)
    assert (outcome.kind, outcome.phase) == (Kind.CLOSED_ORBIT, "DCL")
    assert outcome.mean_payoff == pytest.approx(1, abs=1e-7)
    means = outcome.mean_fractions
    assert means["C"] / (means["C"] + means["D"]) == pytest.approx(1 / 2.5)  # σ / (r − 1)


@pytest.mark.parametrize("start", ["CDM", "C=0.16,D=0.58,M=0.26", "C=0.98,D=0.01,M=0.01"])
def test_without_loners_every_start_reaches_one_limit_cycle(start):
    outcome = solve(FIG_1A, 5, start)
    path = outcome.attractor.fractions[:, [C, D, M]]
    assert (outcome.kind, outcome.phase) == (Kind.LIMIT_CYCLE, "DCM")
    assert path.min(axis=0) == pytest.approx([0.009, 0.183, 0.015], abs=5e-4)
    assert path.max(axis=0) == pytest.approx([0.488, 0.922, 0.754], abs=5e-4)


@pytest.mark.parametrize(
    ("rules", "start", "defectors", "payoff"),
    [(FIG_1A, "DLM", 0.1461, 1.489), (FIG_1B, "CDLM", 0.5090, 1.296)],
)
def test_the_alliance_of_defectors_and_tolerant_players(rules, start, defectors, payoff):
    outcome = solve(rules, 5, start)
    assert (outcome.kind, outcome.phase, outcome.period) == (Kind.FIXED_POINT, "DM", None)
    assert outcome.mean_fractions["D"] == pytest.approx(defectors, abs=5e-5)
    assert outcome.mean_payoff == pytest.approx(payoff, abs=5e-4)


def test_costly_tolerance_dies_out_from_the_equal_start():
    outcome = solve(FIG_1A, 5, "CDLM")
    assert (outcome.kind, outcome.phase) == (Kind.CLOSED_ORBIT, "DCL")
    assert outcome.mean_fractions["M"] == 0


def test_the_moor_is_a_heteroclinic_cycle_that_lingers_at_all_c():
    outcome = solve(MOOR, 5, "CDLM")
    assert (outcome.kind, outcome.phase, outcome.period) == (Kind.HETEROCLINIC_CYCLE, "DCM", None)
    assert outcome.mean_fractions["C"] > 0.5
    assert outcome.attractor.fractions[:, [C, D, M]].max(axis=0) == pytest.approx(1)


@pytest.mark.parametrize(("r", "kind"), [(2.9, Kind.LIMIT_CYCLE), (3.1, Kind.HETEROCLINIC_CYCLE)])
def test_the_border_attracts_once_its_corners_contract_more_than_they_expand(r, kind):
    # Round C, D, M the ratio of the two is (r − 1 − γ − σ) / (σ − γ), which passes 1 at r = 3.
    assert solve(game(r=r, gamma=0.1, threshold=1), 5, "CDM").kind == kind


def test_lingering_at_a_corner_is_not_a_fixed_point():
    outcome = solve(MOOR, 5, "CDLM", time=700)
    assert outcome.fractions["C"] > 1 - 1e-6
    assert outcome.kind == Kind.NOT_SETTLED
    assert "D" in outcome.phase


def test_a_strongly_attracting_cycle_is_not_taken_for_a_closed_orbit():
    assert solve(game(r=4.4, gamma=0.01), 5, "CDLM").kind == Kind.LIMIT_CYCLE


def test_the_no_synergy_rule_collapses_to_loners():
    outcome = solve(game(r=3.5, lone_rule="no-synergy"), 5, "CDL")
    assert (outcome.kind, outcome.phase, outcome.mean_payoff) == (Kind.FIXED_POINT, "L", 1)


@pytest.mark.parametrize(
    ("r", "phase"), [(1.5, "L"), (1.999, "L"), (2, "L"), (2.001, "DCL"), (2.05, "DCL")]
)
def test_cooperators_escape_the_loners_just_above_r_2_however_long_it_takes(r, phase):
    assert solve(game(r=r, gamma=0.5), 5, "CDLM").phase == phase


def test_an_invader_too_rare_for_a_float_still_decides_the_outcome():
    logs = np.array([-3000, np.log(0.15), -np.inf, np.log(0.85)])
    assert settle(Flow(FIG_1A, 5), logs).phase == "DCM"


@pytest.mark.parametrize("letter", "CDLM")
def test_one_strategy_stays_alone(letter):
    outcome = solve(FIG_1A, 5, letter)
    assert (outcome.kind, outcome.phase) == (Kind.FIXED_POINT, letter)


@pytest.mark.parametrize(("size", "r", "phase"), [(2, 1.5, "L"), (2, 3, "C"), (25, 10, "DCL")])
def test_the_smallest_and_largest_groups(size, r, phase):
    assert solve(game(r=r, gamma=1.5), size, "CDLM").phase == phase


def test_a_short_time_gives_the_means_of_its_later_half():
    outcome = solve(FIG_1A, 5, "CDLM", time=10)
    flow = Flow(FIG_1A, 5)
    whole, half = (trace(flow, mix("CDLM"), time) for time in (10, 5))
    assert (outcome.kind, outcome.phase) == (Kind.NOT_SETTLED, "DCML")
    means = [*outcome.mean_fractions.values(), outcome.mean_payoff]
    assert means == pytest.approx((whole.sums - half.sums) / 5)
    assert list(outcome.fractions.values()) == pytest.approx(whole.fractions[-1])


@pytest.mark.parametrize("rules", [FIG_1A, FIG_1B, MOOR])
def test_a_long_time_gives_the_settled_answer(rules):
    timed, settled = (
        solve(rules, 5, "CDLM", time=1e5 if rules is MOOR else 5000),
        solve(rules, 5, "CDLM"),
    )
    assert (timed.kind, timed.phase) == (settled.kind, settled.phase)
    assert timed.mean_payoff == pytest.approx(settled.mean_payoff, abs=1e-2)


@pytest.mark.parametrize("time", [None, 1e6])
def test_progress_can_cancel(time):
    def cancel(*_):
        raise Cancelled

    with pytest.raises(Cancelled):
        solve(FIG_1A, 5, "CDLM", time, cancel)


def test_an_orbit_too_long_to_list_is_refused(monkeypatch):
    monkeypatch.setattr(outcomes, "_MOST_ROWS", 3000)
    with pytest.raises(InputError, match="time must be below"):
        trace(Flow(FIG_1A, 5), mix("CDL"), 1e6)
