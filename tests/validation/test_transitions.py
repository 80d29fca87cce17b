"""`locate` on the lattice, against transitions that were measured directly."""

import math

import numpy as np
import pytest

from tests.validation.transitions import BETA, line_zero, loners
from tolgui.experiments.jobs.driver import compute_here
from tolgui.experiments.locate.request import Request

pytestmark = pytest.mark.validation

LONERS = {"r": (3.5, 3.8), "start": "CDL"}
FRONT = {"gamma": (0.15, 0.45)}
# The search, its phases and kind, and the directly measured place with its uncertainty.
KNOWN = [
    ({"r": (2, 2.3), "start": "CL"}, "L", "C", "discontinuous", 2.16, 0.005),
    (LONERS, "DCL", "DC", "continuous", 3.625, 0.01),
    (
        {"r": (3.6, 3.9), "start": "CD", "lone_rule": "synergy"},
        "D",
        "DC",
        "continuous",
        3.74,
        0.005,
    ),
    (FRONT, "DM", "DCL", "discontinuous", 0.30, 0.01),
    ({"gamma": (0.02, 0.32), "r": 2.4}, "DM", "DCL", "discontinuous", 0.125, 0.01),
]
# From transitions.py, each to ±0.0003.
LONG = [(LONERS, 3.6263), (FRONT, 0.2948)]


def located(**values):
    return compute_here(Request(**values).begin().search()).transitions


@pytest.mark.parametrize("engine", ["auto", "exact"])
@pytest.mark.parametrize("search, below, above, kind, value, doubt", KNOWN)
def test_a_known_transition(engine, search, below, above, kind, value, doubt):
    [found] = located(**search, engine=engine)
    assert (found.below, found.above, found.kind) == (below, above, kind)
    assert found.error <= 0.01
    assert found.value == pytest.approx(value, abs=2 * math.hypot(found.error, doubt))


@pytest.mark.parametrize("search, value", LONG, ids=["continuous", "discontinuous"])
def test_the_error_bars_are_honest(search, value):
    """A search that finds anything but the one transition counts as a miss."""
    found = [located(**search, seed=seed) for seed in range(101, 121)]
    single = [
        one for one, *others in filter(None, found) if not others and one.kind != "unresolved"
    ]
    within = sum(abs(one.value - value) <= 2 * one.error for one in single)
    values, errors = np.transpose([(one.value, one.error) for one in single])
    print(f"{within} of 20; {values.mean():.4f} ± {values.std():.4f}, stated {errors.mean():.4f}")
    assert within >= 17


def test_the_loners_vanish_as_in_directed_percolation():
    """With β the shares lie on a line through the transition. With 1 they do not."""
    values = np.array([3.56, 3.58, 3.6, 3.615])
    shares = np.array([loners(r, 512, 9000) for r in values])
    assert line_zero(values, shares ** (1 / BETA))[0] == pytest.approx(LONG[0][1], abs=0.005)
    assert line_zero(values, shares)[0] > LONG[0][1] + 0.01


@pytest.mark.parametrize(
    "search, below",
    [
        ({"r": 2.95, "gamma": (0.3, 0.55)}, "DM"),
        ({"r": 3, "gamma": (0.2, 0.42), "threshold": 1}, "DCM"),
    ],
)
def test_slow_coarsening_is_no_phase(search, below):
    """Beside these lines all four strategies last for thousands of steps, but not for 30,000."""
    [found] = located(**search)
    assert (found.below, found.above, found.kind) == (below, "DCL", "discontinuous")


def test_a_true_phase_of_four_strategies_is_found():
    """At γ = 0.29 its shares stay put for 30,000 steps at 448²."""
    found = located(r=3.4, threshold=3, gamma=(0.28, 0.45))
    assert [(one.below, one.above, one.kind) for one in found] == [("DCML", "DCL", "continuous")]
