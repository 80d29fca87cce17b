"""Whole sweeps against phases found with an independent C program on 256² sites."""

import pytest

from tolgui.experiments.sweep.diagram import load_diagram
from tolgui.experiments.sweep.driver import run_sweep
from tolgui.experiments.sweep.plan import Sweep
from tolgui.experiments.sweep.results import read_sweep
from tolgui.experiments.sweep.transitions import boundaries

pytestmark = pytest.mark.validation
EFFORT = {"size": 200, "mcs": 2000, "replicas": 2, "engine": "vector"}


def rows(path, **values):
    run_sweep(Sweep(**EFFORT | values), path / "store")
    return list(read_sweep(path / "store"))


@pytest.mark.parametrize(
    ("threshold", "r", "gamma", "phases"),
    [
        (1, 3.0, "0.15,0.5", "DCM DCL"),
        (2, "2.7,4.5", 0.15, "DM DC"),
        (2, "3.3,3.6", 0.35, "DCM DCM"),
        (3, 3.3, "0.15,0.25", "DM DCML"),
        (3, 2.7, 0.04, "DML"),
    ],
)
def test_reference_phases(tmp_path, threshold, r, gamma, phases):
    found = rows(tmp_path, threshold=threshold, r=r, gamma=gamma)
    assert [row["phase"] for row in found] == phases.split()


def test_a_slow_extinction_is_not_taken_for_a_phase(tmp_path):
    """Cooperators still live here at 2,000 MCS, but die out by 4,000 on either engine."""
    [row] = rows(tmp_path, threshold=4, r=3.9, gamma=0.04)
    assert (row["phase"], row["retries_used"] > 0) == ("DM", True)


def test_the_finite_size_trap_is_marked_or_escaped(tmp_path):
    below, trapped, escaped = rows(tmp_path, r="2.05,2.22,2.32", gamma=0.8, size=128)
    assert (below["phase"], below["status"]) == ("L", "sure")
    assert trapped["status"] == "unsure" or trapped["phase"] == "DCL"
    assert (escaped["phase"], escaped["retries_used"] > 0) == ("DCL", True)


@pytest.mark.parametrize(
    ("values", "kind"),
    [
        ({"r": "3.2:4.4:0.4", "start": "CDL"}, "continuous"),  # loners fade out of DCL
        ({"gamma": "0.05:0.45:0.1", "r": 2.6}, "discontinuous"),  # DCL takes over from DM
    ],
)
def test_kinds_of_transition(tmp_path, values, kind):
    rows(tmp_path, refine=2, **values)
    assert [line.kind for line in boundaries(load_diagram(tmp_path / "store", 0))] == [kind]
