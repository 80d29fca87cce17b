"""Cost per update of both engines, against the plain numba simulator of tests/reference.py.

    python -m tests.benchmarks.engines [--quick]

Run it on an idle machine. Each figure is a median of timings, in ns per elementary update.
"""

import itertools
import statistics
import sys
import time

import numpy as np

from tests import reference
from tolgui import Simulation, Strategy
from tolgui.lattice.lattice import Lattice
from tolgui.lattice.streams import random_cells
from tolgui.model.settings import Settings

C, D, L, M = Strategy

MOORE = {"neighborhood": "moore", "r": 4, "gamma": 0.1, "threshold": 3}
EIGHT = {
    "400², eight strategies": {"r": 2.7, "gamma": 0.15, "mutation": 0.01},
    "400², eight, Moore": {"r": 4.2, "gamma": 0.1, "mutation": 0.001, "neighborhood": "moore"},
}
SIDES = (100, 200, 400, 800, 1600, 3200, 6400)
UPDATES = 10**8  # per timing


def timer(advance, sites, updates):
    """A function that times about this many updates, in ns each."""
    steps = max(updates // sites, 1)

    def once():
        start = time.perf_counter()
        advance(steps)
        return (time.perf_counter() - start) * 1e9 / (steps * sites)

    return once


def in_turns(timers, rounds=15):
    """The median of each. They take turns, since a shared machine's speed drifts."""
    timings = [[once() for once in timers] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*timings, strict=True)]


def settled(settings):
    lattice = Lattice(settings, random_cells(settings.shape, settings.start, 1))
    lattice.advance(500)
    return settings, lattice.read()


def stationary(side, **values):
    """The DM phase. A large lattice repeats one of 400², which spares the wait."""
    settings, cells = settled(Settings(start="DM", size=min(side, 400), **values))
    return settings.updated({"size": side}), np.tile(cells, (max(side // 400, 1),) * 2)


def live_change():
    """Milliseconds."""
    run, values = Simulation(model="tolerance-levels", neighborhood="moore"), itertools.count()
    return in_turns([timer(lambda _: run.update(r=4 + next(values) / 100), 10**6, 1)])[0]


def engine(settings, cells, name, threads=1, updates=UPDATES):
    """A timer, and the bytes a site."""
    lattice = Lattice(settings.updated({"engine": name}), cells)
    lattice.advance(1, threads)
    once = timer(lambda steps: lattice.advance(steps, threads), cells.size, updates)
    return once, lattice.nbytes / cells.size


def baseline(settings, cells):
    cells, generator = cells.copy(), np.random.default_rng(1)
    reference.evolve(cells[:8, :8].copy(), settings, 1, generator)
    return timer(lambda n: reference.evolve(cells, settings, n, generator), cells.size, 5 * 10**6)


def row(title, settings, cells, two_cores=False):
    kinds = [("exact", 1), ("vector", 1), ("vector", 2)][: 2 + two_cores]
    timers, sizes = zip(*(engine(settings, cells, *kind) for kind in kinds), strict=True)
    plain, *costs = in_turns([baseline(settings, cells), *timers], 15 if cells.size < 10**7 else 5)
    columns = [f"{cost:.2f} ({plain / cost:.0f}×)" for cost in costs] + [""] * (not two_cores)
    memory = f"{sizes[0]:.1f}, {sizes[1]:.1f}"
    print(f"| {title} | {plain:.0f} | {' | '.join(columns)} | {memory} |", flush=True)


def unlike_share(cells):
    return np.mean([cells != np.roll(cells, 1, axis) for axis in (0, 1)])


def nearly_frozen():
    """A band of C in L near the r at which it neither grows nor shrinks, and sparse defectors."""
    band = np.full((400, 400), L, np.uint8)
    band[:, 100:300] = C
    sparse = Settings(r=5.55, start="C=97,D=3")
    cases = (
        ("C band in L", Settings(r=2.16), band),
        ("D specks in C", sparse, random_cells(sparse.shape, sparse.start, 1)),
    )
    print("\n| Nearly frozen, 400² | Unlike links | exact | vector |\n|---|---|---|---|")
    for title, settings, cells in cases:
        lattice = Lattice(settings, cells)
        for _ in range(200):
            lattice.advance(20)
            if unlike_share(lattice.read()) < 0.0095:
                break
        cells = lattice.read()
        columns = []
        for name in ("exact", "vector"):
            states = stationary(400), (settings, cells)
            busy, cost = in_turns([engine(*one, name, updates=2 * 10**6)[0] for one in states])
            columns.append(f"{cost:.3f} ({busy / cost:.1f}×)")
        print(f"| {title} | {unlike_share(cells):.2%} | {' | '.join(columns)} |")


def main():
    print(
        "| Lattice | Baseline | exact | vector | vector, 2 cores | Bytes a site |\n"
        + "|---" * 6
        + "|"
    )
    sides = (400,) if "--quick" in sys.argv else SIDES
    for side in sides:
        row(f"{side}²", *stationary(side), two_cores=side >= 1600)
    row("400², Moore", *stationary(400, **MOORE))
    for title, values in EIGHT.items():
        row(title, *settled(Settings("tolerance-levels", size=400, **values)))
    nearly_frozen()
    print(f"\nA live change, eight strategies, Moore, 400²: {live_change():.0f} ms")


if __name__ == "__main__":
    main()
