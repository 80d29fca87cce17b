import numpy as np
import pytest

from tolgui.base.progress import silent
from tolgui.experiments.jobs.job import Bench
from tolgui.experiments.sweep.lattice_trial import drifting, measure
from tolgui.experiments.sweep.plan import Sweep
from tolgui.experiments.sweep.trial import compute
from tolgui.experiments.sweep.verdict import next_step, region
from tolgui.lattice.layouts import patches
from tolgui.lattice.record import Record
from tolgui.lattice.run import Run
from tolgui.model.settings import Settings


def follow(sweep, *attempts):
    """Answer each attempt with the given (phase, doubt) by replica. Returns what comes next."""
    runs = []
    for answers in attempts:
        for trial, (phase, doubt) in zip(next_step(sweep, 0, runs), answers, strict=True):
            alive, names = sweep.model.mix(phase).present, sweep.model.strategies
            shares = {name: 0.1 * (trial.replica + 1) * (name in alive) for name in names}
            runs.append(trial.done(phase=phase, doubt=doubt, payoff=1.0, **shares))
    return next_step(sweep, 0, runs)


def test_means_and_standard_errors():
    found = follow(Sweep(replicas=3), [("DM", "")] * 3)
    assert (found.phase, found.status, found.agreeing, found.retries_used) == ("DM", "sure", 3, 0)
    assert (found.numbers["D"], found.numbers["D_se"]) == pytest.approx((0.2, 0.1 / 3**0.5))
    assert follow(Sweep(), [("DM", "")]).numbers["D_se"] is None


@pytest.mark.parametrize(
    ("answers", "method"),
    [
        ([("L", "invadable"), ("C", "invadable")], "annealed"),
        ([("DCL", "invadable")] * 2, "patches"),
        ([("DCL", ""), ("DM", "")], "contest DCL/DM"),
        ([("DCM", ""), ("DM", "")], "random"),
        ([("DCM", "unsettled"), ("DCM", "")], "random"),
    ],
)
def test_each_doubt_has_its_remedy(answers, method):
    assert {trial.method for trial in follow(Sweep(replicas=2), answers)} == {method}


def test_retries_grow_and_then_give_up():
    sweep, trap = Sweep(size=100, mcs=1000, retries=2), [("L", "invadable")]
    [trial] = follow(sweep, trap, trap)
    assert (trial.settings.size, trial.steps("mcs"), trial.steps("discard")) == (
        (200, 200),
        3000,
        1500,
    )
    found = follow(sweep, trap, trap, trap)
    assert (found.status, found.doubt, region(sweep.model, found)) == ("unsure", "invadable", "?")
    assert follow(Sweep(size=12800, retries=5), trap, trap).retries_used == 1


def test_an_accident_never_outvotes_a_phase():
    answers = [("C", "invadable"), ("C", "invadable"), ("DCL", "")]
    found = follow(Sweep(replicas=3, retries=0), answers)
    assert (found.phase, found.doubt, found.agreeing, found.note) == (
        "DCL",
        "disagree",
        1,
        "C:2 DCL:1",
    )


def test_drift_is_told_from_noise():
    noise = np.random.default_rng(1).normal(0, 0.004, (8, 1))
    slope = np.linspace(0, 1, 8)[:, None]
    assert not drifting(0.3 + noise)
    assert not drifting(0.3 + 0.002 * slope)
    assert drifting(0.3 + noise - 0.05 * slope)
    assert drifting(0.004 - 0.002 * slope)


def test_patches_share_the_lattice_equally():
    cells = patches((72, 144), (1, 0, 3), 1)
    assert np.bincount(cells.ravel(), minlength=4).tolist() == [3456, 3456, 0, 3456]
    assert (cells[:12, :12] == cells[0, 0]).all()


def run(method="random", mcs=600, **values):
    settings = Settings(**{"size": 64, "engine": "exact"} | values)
    return measure(settings, method, mcs, mcs // 2, 1, silent)


def test_the_means_are_those_of_a_plain_run():
    settings = Settings(size=48, start="DM", engine="exact")
    plain = Run(Record.random(settings))
    plain.advance(300)
    expected = plain.history.rows()[101:, 1:].mean(axis=0)
    found = measure(settings, "random", 300, 100, 1, silent)
    assert [found[name] for name in (*"CDLM", "payoff")] == pytest.approx(expected)


def test_a_lone_survivor_is_a_phase_only_if_nothing_invades():
    assert run(r=1.8) == {"phase": "L", "C": 0, "D": 0, "L": 1, "M": 0, "payoff": 1}
    assert "doubt" not in run(r=7, start="CD")
    trapped = run(r=2.25, gamma=0.8, size=32)
    assert (trapped["phase"], trapped["doubt"], trapped["note"]) == (
        "L",
        "invadable",
        "invaded by C",
    )


def test_a_phase_that_lost_a_stronger_rival_by_luck_is_doubted():
    assert (
        run(size=100, mcs=1000, start="C=1,D=1,L=1,M=1e-12", gamma=0.04)["note"] == "invaded by M"
    )


def test_a_short_run_has_not_settled():
    assert run(mcs=40)["doubt"] == "unsettled"


def test_a_contest_gives_the_winner_of_figure_5():
    found = run("contest DCL/DM", mcs=2000, size=100)
    assert (found["phase"], found.get("doubt")) == ("DM", None)


def test_a_heteroclinic_cycle_is_reported_as_such():
    sweep = Sweep("mixed", r=3.5, gamma=0.04, threshold=1)
    found = next_step(sweep, 0, [compute(trial, Bench()) for trial in next_step(sweep, 0, [])])
    assert (found.status, found.doubt, found.note) == (
        "unsure",
        "heteroclinic",
        "heteroclinic cycle",
    )


def test_long_names_are_whole_strategies():
    sweep = Sweep(model="tolerance-levels", replicas=2, retries=1)
    assert follow(sweep, [("M2", "invadable")] * 2)[0].method == "annealed"
    [trial, _] = follow(sweep, [("D+M1", ""), ("D+M2", "")])
    assert trial.method == "contest D+M1/D+M2"
    assert set(run(trial.method, 10, model=sweep.model)["phase"].split("+")) == {"D", "M1", "M2"}


def test_each_of_many_extinct_strategies_is_tried():
    start = "D=1,C=1,L=1,M0=1e-12,M1=1e-12,M2=1e-12,M3=1e-12,M4=1e-12"
    found = run(model="tolerance-levels", start=start, size=100, mcs=1000, r=3, gamma=0.04)
    assert found["doubt"] == "invadable"
    assert "M0" not in found["note"]


def test_under_mutation_nothing_has_died_out():
    found = run(r=1.8, mutation=1e-5)
    assert (found["phase"], found.get("doubt")) == ("DCML", None)
    assert 0.99 < found["L"] < 1
