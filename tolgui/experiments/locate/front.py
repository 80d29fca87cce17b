"""A discontinuous transition: where the flat front between two settled phases stands still."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from tolgui.base.arrays import Floats
from tolgui.experiments.jobs.job import Bench, Job, Search
from tolgui.experiments.locate.runs import (
    TILE,
    Codes,
    advance,
    run_settings,
    sprinkle,
    tile_counts,
)
from tolgui.experiments.locate.zero import Reading
from tolgui.lattice.lattice import Lattice
from tolgui.lattice.layouts import PATCH, patches
from tolgui.lattice.streams import derive_seed
from tolgui.model.settings import Settings

# (width of each phase, length of the fronts, steps). Most of the noise and of the finite-size
# error goes with the fronts' length.
LEVELS = (
    (128, 256, 480),
    (160, 512, 800),
    (224, 768, 1440),
    (320, 1280, 2400),
    (448, 2048, 4000),
    (640, 3072, 7200),
)
_LOOKS = 20
_SKIPPED = 5  # looks, while the fronts take their shape
_WALKOVER = 0.1  # sites per step, for a front that has only one side
_STAGES = 12  # of settling
_LAST_GROUND = 0.3  # of a phase's own width: below it, its two fronts feel each other


@dataclass(frozen=True)
class Side:
    """A phase, and the settings under which it is formed if those are not the contest's."""

    codes: Codes
    haven: Settings | None = None


def settle_steps(steps: int) -> int:
    return _STAGES * max(steps // (3 * _STAGES), 20)


def front(bench: Bench, settings: Settings, below: Side, above: Side, steps: int) -> Any:
    """Settle each phase on a lattice of its own, and join the two. The result is one of:

    `lost`: the side, 0 or 1, that could not be settled, with the number of its strategies `left`.
    `advance`: the sites that `above` has gained at each front by each of the `times`, with the
    `overlap`, the width of the zone where the two are mixed.
    """
    halves, markers, densities = [], [], []
    for number, (own, other) in enumerate(((below, above), (above, below))):
        half, means = _settle(bench, settings, own, number, settle_steps(steps))
        if not half.counts[list(own.codes)].all():
            return {"lost": number, "left": np.count_nonzero(half.counts)}
        halves.append(half.read())
        markers.append([code for code in own.codes if code not in other.codes])
        densities.append(means[markers[-1]].sum() / half.settings.sites)
    lattice = Lattice(settings, np.hstack(halves))
    width, gap = settings.size[0] / 2, steps // _LOOKS
    gains, overlaps = [], []
    for _ in range(_LOOKS):
        means = advance(bench, lattice, gap)
        ground = [means[one].sum() / rho for one, rho in zip(markers, densities, strict=True)]
        gains.append(width * (ground[1] / sum(ground) - 0.5) if sum(ground) else 0.0)
        present = [tile_counts(lattice, one).any(axis=0) for one in markers]
        overlaps.append(TILE * (present[0] & present[1]).sum(axis=1).mean() / 2)
        if abs(gains[-1]) > (1 - _LAST_GROUND) * width / 2:
            break
    return {
        "times": gap * (np.arange(len(gains)) + 0.5),
        "advance": gains,
        "overlap": overlaps,
        "alive": np.flatnonzero(lattice.counts),
    }


def _settle(
    bench: Bench, settings: Settings, side: Side, number: int, steps: int
) -> tuple[Lattice, Floats]:
    """The phase on half of the lattice's width, and its mean counts once settled.

    In the first two thirds of the time, the parameters move from the haven's to the contest's,
    and a strategy that is lost is planted again.
    """
    seed = derive_seed(settings.seed, "side", number)
    own = settings.updated({"size": (settings.size[0] // 2, settings.size[1]), "seed": seed})
    lattice = Lattice(own, patches(own.shape, side.codes, seed, PATCH + 4))
    stages = 2 * _STAGES // 3
    for stage in range(stages):
        if side.haven is not None:
            lattice.configure(_between(own, side.haven, (1 - stage / (stages - 1)) ** 2))
        if lost := [code for code in side.codes if not lattice.counts[code]]:
            sprinkle(lattice, lost, 2 * PATCH, 0.05)
        advance(bench, lattice, steps // _STAGES)
    return lattice, advance(bench, lattice, steps // 3)


def _between(own: Settings, haven: Settings, share: float) -> Settings:
    moved = {n: v for n, v in own.changes_to(haven).items() if isinstance(v, float)}
    return own.updated({name: own[name] + share * (v - own[name]) for name, v in moved.items()})


def speed(run: dict[str, Any]) -> tuple[float, float]:
    """In sites per step, with its error. Successive gains are taken as a random walk."""
    times, gains = np.array([0, *run["times"]]), np.array([0, *run["advance"]])
    skipped = len(run["times"]) * _SKIPPED // _LOOKS
    times, gains = times[skipped:], gains[skipped:]
    mean = float(np.polyfit(times, gains, 1)[0])
    if len(times) < 6:
        return mean, abs(mean) / 4 + 1e-4
    # Gains over three looks, since means over neighbouring looks are not independent.
    rates = (gains[3:] - gains[:-3]) / (times[3:] - times[:-3])
    return mean, float(1.2 * rates.std(ddof=1) / math.sqrt(len(rates) / 3)) + 1e-4


def mixing(run: dict[str, Any]) -> bool:
    """Whether the zone that holds both phases' own strategies keeps widening."""
    overlap = run.get("overlap", [0])
    quarter = max(len(overlap) // 4, 1)
    early, late = np.mean(overlap[quarter : 2 * quarter] or overlap), np.mean(overlap[-quarter:])
    return bool(late > 1.5 * TILE and late > 1.15 * early)


def run_front(
    settings: Settings, below: Side, above: Side, level: int, replica: int = 0
) -> Search[dict[str, Any]]:
    width, length, steps = LEVELS[level]
    codes = tuple(sorted({*below.codes, *above.codes}))
    own = run_settings(settings, codes, (2 * width, length), "front", replica)
    (run,) = yield [Job(front, own, below, above, steps)]
    return dict(run, settings=own)


def read_front(run: dict[str, Any], x: float, level: int) -> Reading | None:
    """A phase that turns into another mixed one has ended here, so its rival wins.

    One that collapses to a lone strategy may only need a larger lattice, and gives no reading.
    """
    if "lost" in run:
        sign = -1 if run["lost"] else 1
        return (
            Reading(x, level, sign * _WALKOVER, _WALKOVER / 2, 0, run) if run["left"] > 1 else None
        )
    # A front of finite length is slower or faster than an endless one, by a term in 1 / length.
    return Reading(x, level, *speed(run), 2.5 / LEVELS[level][1], run)
