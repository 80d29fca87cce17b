"""Measures the same quantities on both engines, over independent seeds.

`python -m tests.validation.engines` prints the table of docs/engines.md.
"""

import math
import sys
from collections.abc import Callable
from dataclasses import dataclass
from unittest import mock

import numpy as np

from tolgui.experiments.invasion.replicas import invade
from tolgui.experiments.invasion.setup import Invasion
from tolgui.lattice import tiling
from tolgui.lattice.lattice import Lattice
from tolgui.lattice.streams import random_cells
from tolgui.model.settings import Settings
from tolgui.model.strategies import C, D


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
    block_side: int = tiling.BLOCK_SIDE

    def sample(self, engine, factor=1):
        first = 10**6 if engine == "vector" else 0  # the two samples share no start
        with mock.patch.object(tiling, "BLOCK_SIDE", self.block_side):
            return [
                self.measure(Settings(engine=engine, seed=first + seed, **self.values))
                for seed in range(factor * self.replicas)
            ]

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


def cases_at(side, share):
    """`share` scales the replicas, since a larger lattice takes longer and scatters less."""
    size = {"size": side}
    return [
        Case(f"DM, {side}²", DM | size, stationary(D, 300, 1500), 40 // share),
        Case(f"DCL, {side}²", DCL | size, stationary(C, 300, 1500), 40 // share),
        Case(f"Moore DM, {side}²", MOORE | size, stationary(D, 300, 700), 40 // share),
        Case(f"DC at r = 3.77, {side}²", CRITICAL | size, stationary(C, 1500, 1500), 40 // share),
        Case(f"Fig. 5, {side}²", size, contest(True), 60 // share),
        Case(f"C into L, r = 2.3, {side}²", size | {"r": 2.3}, FLAT_FRONT, 200 // share),
    ]


SMALLEST = 8 * tiling.AUTO_TILE
CASES = [
    *cases_at(SMALLEST, 2),
    Case("DM, 1600², in strips", DM | {"size": 1600}, stationary(D, 200, 200), 5),
    Case("DCL, 1600², in strips", DCL | {"size": 1600}, stationary(C, 200, 200), 5),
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
