"""The timeline, the history and the means."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tolgui.base.errors import InputError
from tolgui.lattice import keyframes
from tolgui.lattice import run as run_module
from tolgui.lattice.history import DETAIL, TIME, Means
from tolgui.lattice.lattice import Lattice
from tolgui.lattice.layouts import domains
from tolgui.lattice.record import Record
from tolgui.lattice.run import Run
from tolgui.lattice.state import State
from tolgui.model.settings import Settings

ACTS = {
    "r": lambda run: run.update({"r": run.settings["r"] + 0.25}),
    "engine": lambda run: run.update(
        {"engine": "exact" if run.lattice.engine == "vector" else "vector"}
    ),
    "seed": lambda run: run.update({"seed": run.settings.seed + 1}),
    "paint": lambda run: run.paint(
        "cells", -2, run.mcs % 30, np.full((9, 9), run.mcs % 4, np.uint8)
    ),
    "region": lambda run: run.paint("regions", run.mcs % 20, 3, np.full((9, 9), 2, np.uint8)),
    "walls": lambda run: run.set_walls(not run.lattice.walls_closed),
}


def fresh(**values):
    return Run(
        Record.random(Settings(**{"size": (40, 32), "start": "DM"} | values)), keyframes=True
    )


def picture(run):
    lattice = run.lattice
    return (
        lattice.read().tobytes(),
        lattice.regions.tobytes(),
        lattice.walls_closed,
        run.settings,
        lattice.mean_payoff,
    )


@given(
    st.lists(st.tuples(st.sampled_from(list(ACTS)), st.integers(0, 150)), max_size=6), st.randoms()
)
def test_every_earlier_step_comes_back_exactly(script, random):
    run, seen = fresh(), {}
    for act, steps in [*script, ("r", 3)]:
        ACTS[act](run)
        for _ in range(steps):
            seen[run.mcs] = picture(run)
            run.step(1)
    seen[run.mcs], history = picture(run), run.history.rows()
    for mcs in random.choices(list(seen), k=6):
        run.seek(mcs)
        assert picture(run) == seen[mcs]
    run.advance(max(seen) - run.mcs)
    assert picture(run) == seen[max(seen)]
    assert (run.history.rows() == history).all()


def test_a_branch_equals_a_run_that_took_it_at_once():
    direct, branched = fresh(), fresh()
    branched.advance(200)
    branched.update({"gamma": 0.3})
    branched.advance(200)
    branched.seek(150)
    direct.advance(150)
    for run in (direct, branched):
        run.update({"r": 3.1})
        assert run.end == 150
        run.advance(300)
        run.seek(390)
    assert picture(direct) == picture(branched)
    assert (direct.history.rows() == branched.history.rows()).all()


def test_a_step_outside_the_timeline_is_refused():
    with pytest.raises(InputError, match="from step 0 to 0"):
        fresh().seek(1)


def test_keyframes_stay_within_their_budget(monkeypatch):
    monkeypatch.setattr(keyframes, "BUDGET", 2000)
    run = fresh()
    run.advance(777)
    expected = picture(run)
    run.advance(5000)
    assert 0 < run.keyframes.nbytes <= 2000
    run.seek(777)
    assert picture(run) == expected


def test_too_many_events_move_the_start_of_the_timeline(monkeypatch):
    monkeypatch.setattr(run_module, "EVENT_BUDGET", 3000)
    run = fresh()
    for _ in range(10):
        run.advance(5)
        ACTS["paint"](run)
    expected = picture(run)
    assert run.origin.mcs > 0
    assert len(run.events) < 8
    run.seek(run.origin.mcs)
    run.seek(50)
    assert picture(run) == expected


def test_a_frozen_lattice_runs_no_kernel(monkeypatch):
    run, means = fresh(start="C", r=3), Means(after=5)
    monkeypatch.delattr(Lattice, "advance")
    means.add(run.step(10**12))
    assert (run.mcs, means.payoff, means.fractions.tolist()) == (10**12, 2, [1, 0, 0, 0])
    assert len(run.history.rows()) < 70_000


@given(st.lists(st.integers(1, 30_000), min_size=1, max_size=5))
def test_the_history_depends_on_the_length_alone(chunks):
    whole, pieces = fresh(start="L"), fresh(start="L")
    whole.advance(sum(chunks))
    for chunk in chunks:
        pieces.advance(chunk)
        pieces.history.rows()
    times = whole.history.rows()[:, TIME]
    assert (pieces.history.rows() == whole.history.rows()).all()
    assert (np.diff(times[:DETAIL]) == 1).all()
    assert (np.diff(times[-DETAIL:]) == 1).all()


@pytest.mark.parametrize("engine", ["exact", "vector"])
def test_walls_hold_until_time_zero_and_then_open(engine):
    regions = domains("band", (48, 48))
    state = State.of(
        Settings(engine=engine, r=4), np.where(regions, 0, 2).astype(np.uint8), regions, True
    )
    run = Run(Record.from_prepared(state, settle=30))
    run.advance(29)
    assert (run.t, run.lattice.walls_closed) == (-1, True)
    assert (run.lattice.read() == state.cells()).all()
    run.advance(11)
    assert not run.lattice.walls_closed
    assert run.lattice.counts[0] > regions.sum()
