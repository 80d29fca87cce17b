"""Both engines against the plain reference simulator."""

import json
import math
import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests import reference
from tolgui.lattice import tiling
from tolgui.lattice.lattice import ALL, Lattice
from tolgui.lattice.streams import random_cells
from tolgui.model.settings import Settings

C, D, L, M = range(4)  # of the default model
ENGINES = ("exact", "vector")
NEIGHBORHOODS = ("von-neumann", "moore")
any_settings = st.builds(
    Settings,
    r=st.floats(0, 50),
    gamma=st.floats(0, 2),
    threshold=st.integers(0, 5),
    sigma=st.floats(-1, 3),
    lone_rule=st.sampled_from(["no-synergy", "loner", "synergy"]),
    noise=st.sampled_from([0, 0.001, 0.5, 20]),
    size=st.tuples(st.integers(8, 75), st.integers(8, 75)),
    neighborhood=st.sampled_from(NEIGHBORHOODS),
    start=st.sampled_from(["CDLM", "DM", "C=99,D=1", "L=300,C=1,M=1"]),
    seed=st.integers(0, 2**63 - 1),
    engine=st.sampled_from(ENGINES),
)


def started(settings):
    return Lattice(settings, random_cells(settings.shape, settings.start, settings.seed))


def assert_caches_match_a_recount(lattice):
    cells = lattice.read()
    expected = reference.payoffs(cells, lattice.settings)
    np.testing.assert_allclose(lattice.payoffs(), expected, atol=1e-10)
    assert lattice.counts.tolist() == np.bincount(cells.ravel(), minlength=4).tolist()
    assert lattice.mean_payoff == pytest.approx(expected.mean(), abs=1e-8)
    assert lattice.mean_payoff == Lattice(lattice.settings, cells).mean_payoff


@given(any_settings, any_settings, st.booleans())
def test_caches_equal_a_recount_after_steps_paint_and_changes(settings, later, walls):
    lattice = started(settings)
    lattice.write_regions(slice(2, 7), slice(0, 5), np.ones((5, 5), np.uint8))
    lattice.set_walls(walls)
    lattice.advance(7)
    assert_caches_match_a_recount(lattice)
    lattice.write(slice(0, 3), slice(-4, None), random_cells((3, 4), later.start, 1))
    assert_caches_match_a_recount(lattice)
    lattice.configure(later.updated({"size": settings.size}))
    lattice.advance(7)
    assert_caches_match_a_recount(lattice)


def blob():
    cells = np.full((30, 36), M, np.uint8)
    cells[:2, :2], cells[-1, 0], cells[0, -1] = C, D, L
    return cells


def deceptive():
    """Uniform just where the exact engine samples, so that its list of links overflows."""
    cells = random_cells((8, 448), Settings().start, 2)
    cells[:, :66] = L
    return cells


@pytest.mark.parametrize("neighborhood", NEIGHBORHOODS)
@pytest.mark.parametrize(
    "engine, cells, walls, trials",
    [
        ("exact", random_cells((8, 9), Settings().start, 1), False, 4000),
        ("exact", random_cells((8, 9), Settings().start, 1), True, 2000),
        ("exact", blob(), False, 3000),
        ("exact", blob(), True, 2000),
        ("exact", deceptive(), False, 300),
        ("vector", random_cells((27, 29), Settings().start, 1), False, 1000),
        ("vector", random_cells((27, 29), Settings().start, 1), True, 1000),
    ],
    ids=["busy", "busy-walls", "quiet", "quiet-walls", "overflow", "vector", "vector-walls"],
)
def test_each_site_changes_as_in_the_reference(engine, cells, walls, trials, neighborhood):
    settings = Settings(size=cells.shape[::-1], engine=engine, neighborhood=neighborhood, r=3.3)
    regions = np.zeros_like(cells)
    regions[:, 1:5] = walls
    lattice, generator = Lattice(settings, cells), np.random.default_rng(0)
    lattice.write_regions(ALL, ALL, regions)
    lattice.set_walls(walls)
    ours, theirs = [], []
    for _ in range(trials):  # each trial is at later steps, so it has fresh random numbers
        lattice.write(ALL, ALL, cells)
        lattice.advance(2)
        ours.append(lattice.read())
        theirs.append(reference.evolve(cells.copy(), settings, 2, generator, regions))
    for strategy in (C, D, L, M):
        a, b = (np.equal(finals, strategy) for finals in (ours, theirs))
        pooled = (a.mean(axis=0) + b.mean(axis=0)) / 2
        allowed = 5.5 * np.sqrt(2 * pooled * (1 - pooled) / trials)
        assert (abs(a.mean(axis=0) - b.mean(axis=0)) <= allowed).all()
    a, b = (np.not_equal(finals, cells).sum(axis=(1, 2)) for finals in (ours, theirs))
    # A tile of P sites holds just P / 2 duels a step, so it repeats a link slightly less often
    # than chance would. That changes up to 1 / 2P more sites: 1% in the tiny tiles here.
    tile = math.prod(
        side // n for side, n in zip(cells.shape, tiling.tile_grid(cells.shape), strict=True)
    )
    surplus = b.mean() / (2 * tile) if engine == "vector" else 0
    assert abs(a.mean() - b.mean() - surplus / 2) < surplus / 2 + 4 * math.sqrt(
        (a.var() + b.var()) / trials
    )


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    "first, second, values",
    [
        (C, D, {"noise": 0.5}),
        (M, L, {"noise": 2}),
        (D, C, {"noise": 0}),
        (C, M, {"noise": 0, "gamma": 0}),  # a tie
        (C, M, {"noise": 0, "gamma": 1e-7}),
        (C, M, {"noise": 0.001, "gamma": 0.0002}),
        (C, M, {"noise": 0.001, "gamma": 0.0002, "r": 50}),
        (L, C, {"noise": 0.001, "r": 50}),
        (C, M, {"noise": 0.5, "gamma": 0.7}),  # a chance of 1 in 1,100
    ],
)
def test_a_lone_link_follows_the_fermi_rule(engine, first, second, values):
    """Walls leave one link open in each block, so its one duel shows the probability."""
    settings = Settings(size=900, engine=engine, **values)
    cells, regions = np.full(settings.shape, C, np.uint8), np.zeros(settings.shape, np.uint8)
    cells[::6, ::6], cells[::6, 1::6] = first, second
    regions[::6, ::6] = regions[::6, 1::6] = 1
    game = reference.game_of(settings)
    lead = reference.payoff(cells, 0, 0, game) - reference.payoff(cells, 0, 1, game)
    if settings.noise:
        chance = (1 - math.tanh(lead / settings.noise / 2)) / 2
    else:
        chance = 0.5 if abs(lead) < 1e-12 else float(lead < 0)
    lattice = Lattice(settings, cells)
    lattice.write_regions(ALL, ALL, regions)
    lattice.set_walls(True)
    lattice.advance(70)
    after = lattice.read()
    assert (after[::6, ::6] == after[::6, 1::6]).all()
    assert (after[regions == 0] == C).all()
    copied = after[::6, ::6] == second
    assert abs(copied.mean() - chance) <= 4 * math.sqrt(chance * (1 - chance) / copied.size)


@given(any_settings, st.integers(1, 19))
def test_chunks_and_rebuilding_do_not_change_a_run(settings, first):
    straight, broken = started(settings), started(settings)
    straight.advance(20)
    broken.advance(first)
    rebuilt = Lattice(settings, broken.read(), first)
    rebuilt.advance(20 - first)
    assert (straight.read() == rebuilt.read()).all()


@pytest.mark.parametrize("neighborhood", NEIGHBORHOODS)
def test_threads_do_not_change_a_run(monkeypatch, neighborhood):
    monkeypatch.setattr(tiling, "BLOCK_SIDE", 6)
    settings = Settings(size=(300, 301), engine="vector", neighborhood=neighborhood)
    lattices = [started(settings) for _ in range(3)]
    assert lattices[0]._blocks == (6, 6)
    for threads, lattice in enumerate(lattices, 1):
        lattice.advance(15, threads)
    assert all((lattice.read() == lattices[0].read()).all() for lattice in lattices)
    assert_caches_match_a_recount(lattices[2])


def test_the_processor_does_not_change_a_run():
    script = """if True:
        import json, tolgui, tolgui.lattice.widths
        tolgui.lattice.widths.compile_both = lambda *_: None
        print(json.dumps([
            tolgui.Simulation(engine=engine, size=(130, 99), start=start).run(40).state_sha256
            for engine in ("exact", "vector") for start in ("CDLM", "M=200,C=1")
        ]))
    """
    generic, native = (
        subprocess.run(
            [sys.executable, "-c", script], env=os.environ | extra, capture_output=True, check=True
        )
        for extra in ({"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}, {})
    )
    assert json.loads(generic.stdout) == json.loads(native.stdout)
    assert len(set(json.loads(native.stdout))) == 4


@pytest.mark.parametrize("size", [(100, 100), (401, 397), (12800, 8), (9, 3000)])
@pytest.mark.parametrize("engine", ENGINES)
def test_a_lattice_takes_at_most_eight_bytes_a_site(size, engine):
    lattice = started(Settings(size=size, engine=engine, neighborhood="moore"))
    lattice.set_walls(True)
    assert lattice.nbytes <= 8 * lattice.settings.sites
