import pytest
from scipy.optimize import brentq

from tests.mixed.reference import C, D, M, game, model_of, plain_payoffs
from tolgui.experiments.jobs.driver import compute_here
from tolgui.experiments.locate import found as f
from tolgui.experiments.locate.request import Request
from tolgui.mixed.outcome import solve


def transitions(**values):
    return compute_here(Request("mixed", **values).begin().search()).transitions


def boundary(guess, width, below, above, **values):
    method = Request("mixed", r="2:5", **values).finder
    return compute_here(method.boundary({}, "r", guess, width, below, above, 0.01))


@pytest.mark.parametrize(
    ("r", "value", "sides"), [("1.8:2.45", 2, ("L", "DCL")), ("4.6:5.5", 5, ("DCL", "C"))]
)
def test_the_cycle_of_hauert_lasts_from_r_2_to_the_group_size(r, value, sides):
    [found] = transitions(r=r, start="CDL")
    assert (found.below, found.above, found.kind) == (*sides, f.DISCONTINUOUS)
    assert (found.value, found.error) == (pytest.approx(value, abs=1e-6), 1e-6)


def test_cooperators_enter_the_alliance_where_they_earn_as_much():
    def advantage(r):
        payoffs = plain_payoffs(game(r=r, gamma=0.03), 5)

        def at(d):
            return payoffs([0, d, 0, 1 - d])

        rest = brentq(lambda d: at(d)[D] - at(d)[M], 0.01, 0.4, xtol=1e-14)
        return at(rest)[C] - at(rest)[D]

    [found] = transitions(r="2.6:3.3", gamma=0.03)
    assert (found.below, found.above, found.kind) == ("DM", "DCM", f.CONTINUOUS)
    assert found.value == pytest.approx(brentq(advantage, 2.6, 3.3, xtol=1e-12), abs=1e-6)
    [rates] = found.evidence[0].curves
    assert rates.y == pytest.approx([advantage(r) for r in rates.x], abs=1e-8)


def test_between_two_stable_phases_the_start_decides():
    [found] = transitions(r=3.5, gamma="0.3:0.45", precision=1e-4)
    sides = [game(r=3.5, gamma=found.value + sign * found.error) for sign in (-1, 1)]
    assert [solve(one, 5, "all").phase for one in sides] == ["DCM", "DCL"]
    assert (found.kind, found.error <= 1e-4) == (f.DISCONTINUOUS, True)


def test_a_point_that_the_orbit_leaves_while_still_stable_does_not_decide():
    # A is stable up to b = 1, but from the equal mix B wins as soon as b > 0.
    model = model_of("n_A - 1", "n_B - 1 + b") + "[parameters]\nb = 0\n"
    [found] = transitions(model=model, b="-0.7:9", group_size=2, precision=0.5)
    assert (found.below, found.above) == ("A", "B")
    assert abs(found.value) <= found.error


def test_a_fold_ends_a_phase_with_a_jump():
    [found] = transitions(r="3.45:3.7", gamma=0.03, threshold=4)
    assert (found.below, found.above, found.kind) == ("DML", "DM", f.DISCONTINUOUS)
    sides = [game(r=found.value + step, gamma=0.03, threshold=4) for step in (-2e-6, 2e-6)]
    assert [solve(one, 5, "all").phase for one in sides] == ["DML", "DM"]


@pytest.mark.parametrize(
    ("guess", "width", "above", "trouble", "seen"),
    [
        (2.7, 0.6, "DCM", f.THIRD_PHASE, "DM"),
        (2.1, 0.01, "DM", f.ELSEWHERE, "DCL"),
        (2.25, 0.05, "DML", f.NO_PHASE, "DML"),
    ],
)
def test_a_boundary_that_is_not_there_says_what_is(guess, width, above, trouble, seen):
    found = boundary(guess, width, "DCL", above, gamma=0.03)
    assert (found.kind, found.trouble, found.seen) == (f.UNRESOLVED, trouble, seen)


def test_nothing_ends_under_mutation():
    [found] = transitions(r="2:4", mutation=0.01)
    assert (found.kind, found.reason) == (f.UNRESOLVED, f.NO_END)
