"""The window's map, which is Fig. 4 at paper quality: python -m tests.benchmarks.paper_map TASK

make [STORES]  traces it, or resumes that, and writes resources/map.json
check [COUNT]  holds it against long direct runs at random points, which share no code with tracing
"""

import json
import math
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

import tolgui
from tolgui.base.resources import resource
from tolgui.cli.output import progress_bar
from tolgui.experiments.jobs.study import own_store, run_plan
from tolgui.experiments.trace import shipped
from tolgui.figures.recipes import plans_of

SIDE, PATCH, STEPS, MARGIN = 800, 50, 20_000, 0.03


def make(stores="figures"):
    [plan] = plans_of(4, "paper").values()
    with progress_bar("%") as progress:
        traced = run_plan(plan, own_store(plan, stores), progress=progress)
    words = ("r", "gamma", "threshold", "precision", "scan")
    command = " ".join(["tolgui trace", *(f"--{one} {plan.to_json()[one]}" for one in words)])
    text = json.dumps(shipped.to_json(traced, command), separators=(",", ":"), ensure_ascii=False)
    resource(shipped.FILE).write_text(text + "\n", encoding="utf-8")
    print(*traced.describe(), traced, sep="\n")


def random_points(chart, count):
    """Each with the phase that the map has there."""
    generator = np.random.default_rng(2015)
    while count:
        panel = chart.panels[count % len(chart.panels)]
        at = tuple(round(generator.uniform(one.low, one.high), 3) for one in chart.axes)
        drawn = (xy for line in panel.lines for one in line.strokes for xy in one.path)
        if all(math.dist(at, xy) >= MARGIN for xy in drawn):
            count -= 1
            yield chart.point(panel, at), panel.phase_at(*at)


def survivors(point):
    patches = np.arange((SIDE // PATCH) ** 2) % 4
    patches = np.random.default_rng(1).permutation(patches).reshape(SIDE // PATCH, -1)
    simulation = tolgui.Simulation(**point, size=SIDE, threads=1)
    simulation.paint(np.kron(patches, np.ones((PATCH, PATCH), int)))
    summary = simulation.run(STEPS, discard=STEPS // 2)
    return summary.phase, summary.fractions


def check(count=20):
    points = list(random_points(shipped.shipped().chart, int(count)))
    agreed = 0
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        ends = pool.map(survivors, (point for point, _ in points))
        for (point, drawn), (phase, fractions) in zip(points, ends, strict=True):
            agreed += phase == drawn
            shares = ", ".join(f"{name} {share:.4f}" for name, share in fractions.items())
            print(f"{point}: map {drawn}, run {phase} ({shares})", flush=True)
    print(f"{agreed} of {len(points)} agree")


if __name__ == "__main__":
    if sys.argv[1:2] not in (["make"], ["check"]):
        sys.exit(__doc__)
    {"make": make, "check": check}[sys.argv[1]](*sys.argv[2:])
