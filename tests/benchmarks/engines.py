"""Cost per update of both engines, against the plain numba simulator of tests/reference.py.

    python -m tests.benchmarks.engines [--quick]

Run it on an idle machine. Each figure is the median of five timings, in ns per elementary update.
"""

import statistics
import sys
import time

import numpy as np

from tests import reference
from tolgui.lattice.lattice import Lattice
from tolgui.lattice.streams import random_cells
from tolgui.model.settings import Settings
from tolgui.model.strategies import C, L

MOORE = {"neighborhood": "moore", "r": 4, "gamma": 0.1, "threshold": 3}
SIDES = (100, 200, 400, 800, 1600, 3200, 6400)
UPDATES = 10**8  # per timing


def nanoseconds(advance, sites, updates=UPDATES, repeats=5):
    steps, timings = max(updates // sites, 1), []
    for _ in range(repeats):
        start = time.perf_counter()
        advance(steps)
        timings.append((time.perf_counter() - start) * 1e9 / (steps * sites))
    return statistics.median(timings)


def stationary(side, **values):
    """The DM phase after 500 steps. A large lattice repeats one of 400², which spares the wait."""
    settings = Settings(start="DM", size=min(side, 400), **values)
    lattice = Lattice(settings, random_cells(settings.shape, settings.start, 1))
    lattice.advance(500)
    return settings.updated({"size": side}), np.tile(lattice.read(), (max(side // 400, 1),) * 2)


def engine(settings, cells, name, threads=1, updates=UPDATES):
    lattice = Lattice(settings.updated({"engine": name}), cells)
    lattice.advance(1, threads)
    cost = nanoseconds(lambda steps: lattice.advance(steps, threads), cells.size, updates)
    return cost, lattice


def baseline(settings, cells):
    cells, generator = cells.copy(), np.random.default_rng(1)
    reference.evolve(cells[:8, :8].copy(), settings, 1, generator)
    repeats = 5 if cells.size < 10**7 else 1
    return nanoseconds(
        lambda n: reference.evolve(cells, settings, n, generator), cells.size, 10**7, repeats
    )


def row(title, settings, cells, two_cores=False):
    plain = baseline(settings, cells)
    (exact, scalar), (vector, wide) = (
        engine(settings, cells, name) for name in ("exact", "vector")
    )
    both = f"{engine(settings, cells, 'vector', 2)[0]:.2f}" if two_cores else ""
    memory = f"{scalar.nbytes / cells.size:.1f}, {wide.nbytes / cells.size:.1f}"
    print(
        f"| {title} | {plain:.0f} | {exact:.2f} ({plain / exact:.0f}×) "
        f"| {vector:.2f} ({plain / vector:.0f}×) | {both} | {memory} |",
        flush=True,
    )
    return {"exact": exact, "vector": vector}


def unlike_share(cells):
    return np.mean([cells != np.roll(cells, 1, axis) for axis in (0, 1)])


def nearly_frozen(busy):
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
        costs = {name: engine(settings, cells, name, updates=4 * 10**6)[0] for name in busy}
        columns = (f"{cost:.3f} ({busy[name] / cost:.1f}×)" for name, cost in costs.items())
        print(f"| {title} | {unlike_share(cells):.2%} | {' | '.join(columns)} |")


def main():
    print(
        "| Lattice | Baseline | exact | vector | vector, 2 cores | Bytes a site |\n"
        + "|---" * 6
        + "|"
    )
    sides = (400,) if "--quick" in sys.argv else SIDES
    costs = {side: row(f"{side}²", *stationary(side), two_cores=side >= 1600) for side in sides}
    row("400², Moore", *stationary(400, **MOORE))
    nearly_frozen(costs[400])


if __name__ == "__main__":
    main()
