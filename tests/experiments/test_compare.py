from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tolgui.base.errors import InputError
from tolgui.experiments.compare import Variants, is_list, suggested
from tolgui.lattice.lockstep import Lockstep, labels_of
from tolgui.lattice.record import Record
from tolgui.lattice.run import Run
from tolgui.lattice.state import State
from tolgui.model.catalog import BUILT_IN
from tolgui.model.settings import Settings

BASE = Settings(size="24x20", r=3.8, start="CDL")


def variants(name, text):
    return Variants.parse(BASE.parameter(name), text)


def alone(record, mcs):
    run = Run(record)
    run.advance(mcs - run.mcs)
    return run


def painted_run():
    run = alone(Record.random(BASE), 5)
    run.paint("cells", 2, 2, np.full((9, 9), 3, np.uint8))
    run.update({"noise": 0.3})
    run.advance(7)
    return run


@settings(max_examples=25)
@given(st.permutations([1.0, 3.8, 25.0]), st.lists(st.integers(0, 500), min_size=1, max_size=6))
def test_wherever_they_go_each_is_the_run_that_it_is_alone(values, stops):
    """At the lowest and the highest synergy the lattice freezes, and stores no keyframes."""
    records = Variants("r", tuple(values)).at_random(BASE)
    runs = Lockstep(records, keyframes=True)
    for mcs in stops:
        runs.jump_toward(min(mcs, runs.end))
        assert len({run.mcs for run in runs.abreast}) == 1
        runs.advance(mcs - runs.mcs)
        assert [run.state() for run in runs.abreast] == [alone(r, mcs).state() for r in records]
    for run, record in zip(runs.abreast, records, strict=True):
        assert np.array_equal(run.history.rows(), alone(record, max(stops)).history.rows())


def test_a_frozen_first_run_does_not_rush_the_others():
    runs = Lockstep(variants("start", "D; CD").at_random(BASE.updated({"size": 200})))
    assert not runs.finished
    assert runs.step(10**9).last == 100


@pytest.mark.parametrize(
    "name, text", [("threshold", "1,2,3"), ("seed", "1,7"), ("groups", "all,own")]
)
def test_runs_go_on_from_the_present_and_not_into_an_old_future(name, text):
    source = painted_run()
    source.advance(3)
    source.paint("cells", 0, 0, np.zeros((20, 20), np.uint8))
    source.seek(12)
    chosen = variants(name, text)
    runs = Lockstep(chosen.continued(source.record()))
    assert (runs.origin.mcs, runs.end) == (12, 12)
    runs.advance(20)
    for run, value in zip(runs.abreast, chosen.values, strict=True):
        single = painted_run()
        single.update({name: value})
        single.advance(20)
        assert np.array_equal(run.lattice.read(), single.lattice.read())
        assert np.array_equal(run.history.rows(), single.history.rows())
    runs.seek(12)
    assert [run.settings[name] for run in runs.abreast] == list(chosen.values)


def test_walls_open_in_every_run():
    cells, regions = Record.random(BASE).now.cells(), np.eye(20, 24, dtype=np.uint8)
    start = Record.from_prepared(State.of(BASE, cells, regions, closed=True), settle=5)
    runs = Lockstep(variants("gamma", "0.1,0.6").continued(start))
    runs.advance(9)
    assert [(run.t, run.lattice.walls_closed) for run in runs.abreast] == [(4, False)] * 2


def test_runs_out_of_step_are_refused():
    first, second = variants("seed", "1,2").at_random(BASE)
    with pytest.raises(InputError, match="not in step"):
        Lockstep([first, replace(second, zero=3)])


@pytest.mark.parametrize(
    "name, text, labels",
    [
        ("threshold", "3, 1", "H = 3|H = 1"),
        ("r", "2,5; 3,5", "r = 2.5|r = 3.5"),
        ("r", "2:3:0.5", "r = 2|r = 2.5|r = 3"),
        ("size", "20x10,30", "size = 20x10|size = 30"),
        ("start", "CDL,DM", "start = CDL|start = DM"),
        ("start", "D=0.1,M=0.9; DM", "start = D=0.1,M=0.9|start = DM"),
    ],
)
def test_lists_keep_their_order(name, text, labels):
    assert is_list(BASE.parameter(name), text)
    assert labels_of(variants(name, text).settings(BASE)) == tuple(labels.split("|"))


def test_the_shares_of_one_mix_are_no_list():
    assert not is_list(BASE.parameter("start"), "D=0.1,M=0.9")


@pytest.mark.parametrize(
    "text, cause", [("3", "not 1"), ("1:7:1", "not 7"), ("2,2.0", "2 is repeated"), ("2,x", "'x'")]
)
def test_bad_lists_say_why(text, cause):
    with pytest.raises(InputError, match=cause):
        variants("r", text)


@pytest.mark.parametrize("model", BUILT_IN)
def test_every_suggestion_is_usable_and_holds_the_present_value(model):
    base = Settings(model)
    for name, parameter in base.parameters.items():
        chosen = Variants.parse(parameter, suggested(parameter, base))
        assert base in chosen.settings(base), name
