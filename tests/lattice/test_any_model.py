"""Both engines on random models, with mutation and either kind of payoff."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests import reference
from tests.lattice import models
from tolgui import Simulation
from tolgui.base.jit import on_compile
from tolgui.lattice.lattice import ALL, Lattice
from tolgui.lattice.streams import random_cells
from tolgui.model.model import Model

ENGINES = pytest.mark.parametrize("engine", ["exact", "vector"])
KINDS = pytest.mark.parametrize(  # each has its own machine code, which is slow to compile
    "kind",
    [
        {},
        {"neighborhood": "moore"},
        {"groups": "own"},
        pytest.param({"groups": "own", "neighborhood": "moore"}, marks=pytest.mark.validation),
    ],
    ids=str,
)


def started(chosen):
    return Lattice(chosen, random_cells(chosen.shape, chosen.start, chosen.seed))


@KINDS
@settings(max_examples=12)
@given(data=st.data(), first=st.integers(1, 11))
def test_payoffs_equal_the_reference_and_a_rebuilt_lattice_goes_on_alike(kind, data, first):
    chosen = data.draw(models.settings(**kind))
    straight, broken = started(chosen), started(chosen)
    straight.advance(12)
    cells = straight.read()
    expected = reference.payoffs(cells, chosen)
    np.testing.assert_allclose(straight.payoffs(), expected, atol=1e-9)
    assert straight.mean_payoff == pytest.approx(expected.mean(), abs=1e-6)
    assert (straight.counts == np.bincount(cells.ravel(), minlength=len(straight.counts))).all()
    broken.advance(first)
    rebuilt = Lattice(chosen, broken.read(), first)
    rebuilt.advance(12 - first)
    assert (rebuilt.read() == cells).all()


@KINDS
@settings(max_examples=8)
@given(data=st.data())
def test_the_fractions_move_as_in_the_reference(kind, data):
    chosen = data.draw(models.settings(size=64, **kind))
    lattice, generator, trials = started(chosen), np.random.default_rng(0), 30
    cells, ours, theirs = lattice.read(), [], []
    for _ in range(trials):  # each trial is at later steps, so it has fresh random numbers
        lattice.write(ALL, ALL, cells)
        lattice.advance(3)
        for found, end in (
            (ours, lattice.read()),
            (theirs, reference.evolve(cells.copy(), chosen, 3, generator)),
        ):
            counts = np.bincount(end.ravel(), minlength=len(lattice.counts))
            found.append([*counts, (end != cells).sum(), (end[1:] != end[:-1]).sum()])
    error = np.sqrt((np.var(ours, axis=0) + np.var(theirs, axis=0) + 1) / trials)
    assert (abs(np.mean(ours, axis=0) - np.mean(theirs, axis=0)) < 5 * error).all()


@ENGINES
def test_a_uniform_lattice_mutates_to_each_other_strategy_alike(engine):
    """Walls around every site leave mutation alone: a jump with the rate μ."""
    run = Simulation(model="tolerance-levels", start="L", size=400, mutation=0.2, engine=engine)
    run.close_walls(np.indices((400, 400)).sum(axis=0) % 2)
    fractions = run.run(1).fractions
    each = (1 - np.exp(-0.2 * 8 / 7)) / 8
    assert fractions == pytest.approx(
        dict.fromkeys(fractions, each) | {"L": 1 - 7 * each}, abs=2e-3
    )


@ENGINES
def test_a_mutating_run_resumes_and_rewinds_exactly(engine, tmp_path):
    run = Simulation(model="reward", start="D", size=48, engine=engine, groups="own")
    run.run(5)
    run.update(mutation=0.01)
    middle = run.run(20).state_sha256
    run.save(tmp_path / "run.tolgui")
    end = run.run(20)
    assert end.phase == "DCR"
    assert Simulation.load(tmp_path / "run.tolgui").run(20) == end
    run.seek(2)
    assert run.run(23).state_sha256 == middle


@ENGINES
def test_a_copy_of_a_built_in_file_runs_identically(engine, tmp_path):
    (path := tmp_path / "mine.toml").write_text("# mine\n" + Model.load("tolerance").text, "utf-16")
    ends = [Simulation(model=model, size=48, engine=engine).run(30) for model in (None, path)]
    assert ends[0] == ends[1]


@ENGINES
def test_a_new_model_compiles_nothing_and_takes_at_most_eight_bytes_a_site(engine):
    Simulation(size=100, engine=engine, neighborhood="moore").run(2)  # which may compile
    compiled = []
    with on_compile(lambda: compiled.append(True)):
        run = Simulation(model="tolerance-levels", size=100, engine=engine, neighborhood="moore")
        run.run(2)
    assert not compiled
    assert run._run.lattice.nbytes <= 8 * 100**2
