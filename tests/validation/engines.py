"""Measures the same quantities on both engines, over independent seeds.

`python -m tests.validation.engines N` prints a table from N times the runs that the suite takes.
"""

import math
import sys
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tolgui import Strategy
from tolgui.experiments.invasion.replicas import invade
from tolgui.experiments.invasion.setup import Invasion
from tolgui.lattice import tiling
from tolgui.lattice.lattice import Lattice
from tolgui.lattice.streams import random_cells
from tolgui.model.settings import Settings

C, D, L, M = Strategy


def stationary(watched, discard, steps):
    def measure(settings):
        lattice = Lattice(settings, random_cells(settings.shape, settings.start, settings.seed))
        lattice.advance(discard, threads=1)
        counts, payoffs = lattice.advance(steps, threads=1)
        share = counts[:, watched] / settings.sites
        return {
            f"fraction {watched.name}": share.mean(),
            "payoff": payoffs.mean(),
            f"N · var {watched.name}": settings.sites * share.var(),
            "N · var payoff": settings.sites * payoffs.var(),
        }

    return measure


def contest(timed, **setup):
    def measure(settings):
        (replica,) = invade(Invasion(settings=settings, **setup), 1, workers=1).replicas
        return {"front speed": replica.front_speed} | (
            {"extinction time": replica.mcs} if timed else {}
        )

    return measure


@dataclass(frozen=True)
class Case:
    name: str
    values: dict
    measure: Callable
    replicas: int

    def sample(self, engine, factor=1):
        first = 10**6 if engine == "vector" else 0  # the two samples share no start
        seeds = range(first, first + factor * self.replicas)
        return [self.measure(Settings(engine=engine, seed=seed, **self.values)) for seed in seeds]

    def compare(self, factor=1):
        exact, vector = (self.sample(engine, factor) for engine in ("exact", "vector"))
        return [
            Comparison(name, *(estimate([run[name] for run in runs]) for runs in (exact, vector)))
            for name in exact[0]
        ]


def estimate(values):
    return np.mean(values), np.std(values, ddof=1) / math.sqrt(len(values))


@dataclass(frozen=True)
class Comparison:
    quantity: str
    exact: tuple[float, float]  # mean and standard error
    vector: tuple[float, float]

    @property
    def z(self):
        return (self.vector[0] - self.exact[0]) / math.hypot(self.exact[1], self.vector[1])


def text(mean, error):
    digits = max(1 - math.floor(math.log10(error)), 0)
    return f"{mean:.{digits}f} ± {error:.{digits}f}"


DM, DCL = {"start": "DM"}, {"start": "CDL", "r": 3.0}
MOORE = {"start": "DM", "r": 4, "gamma": 0.1, "threshold": 3, "neighborhood": "moore"}
CRITICAL = {"start": "CD", "r": 3.77, "lone_rule": "synergy"}
FLAT_FRONT = contest(False, inner="C", outer="L", settle=0, mcs=300)


SIDE = 8 * tiling.AUTO_TILE  # the smallest at which `auto` takes `vector`
SMALL = {"size": SIDE}
CASES = [
    Case(f"DM, {SIDE}²", DM | SMALL, stationary(D, 300, 1500), 20),
    Case(f"DCL, {SIDE}²", DCL | SMALL, stationary(C, 300, 1500), 20),
    Case(f"Moore DM, {SIDE}²", MOORE | SMALL, stationary(D, 300, 700), 20),
    Case(f"DC at r = 3.77, {SIDE}²", CRITICAL | SMALL, stationary(C, 1500, 1500), 20),
    Case(f"Fig. 5, {SIDE}²", SMALL, contest(True), 30),
    Case(f"C into L at r = 2.3, {SIDE}²", SMALL | {"r": 2.3}, FLAT_FRONT, 100),
    Case("DM, 403², unequal tiles", DM | {"size": 403}, stationary(D, 300, 700), 12),
    Case("DM, 640², in blocks", DM | {"size": 640}, stationary(D, 300, 400), 10),
    Case("DCL, 640², in blocks", DCL | {"size": 640}, stationary(C, 300, 400), 10),
    Case("Fig. 5, 640², in blocks", {"size": 640}, contest(True), 5),
]

if __name__ == "__main__":
    factor = int(sys.argv[1]) if len(sys.argv) > 1 else 1
    print("| Case | Runs | Quantity | exact | vector | z |\n|---|---|---|---|---|---|")
    for case in CASES:
        for one in case.compare(factor):
            row = (
                case.name,
                factor * case.replicas,
                one.quantity,
                text(*one.exact),
                text(*one.vector),
                f"{one.z:+.1f}",
            )
            print("|", " | ".join(map(str, row)), "|", flush=True)
