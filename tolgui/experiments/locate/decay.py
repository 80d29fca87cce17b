"""A continuous transition: where the decay of the vanishing strategies turns into levelling off.

The score compares their number late in a run with that at a quarter of the time. On one side the
ratio tends to 0, on the other to 1, so any threshold between finds the transition in the end.
That of directed percolation finds it soonest, if the transition is of that class.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from tolgui.base.arrays import Floats
from tolgui.experiments.jobs.job import Bench, Job, Search
from tolgui.experiments.locate.runs import (
    SORTED,
    Codes,
    advance,
    run_settings,
    sprinkle,
    watch,
)
from tolgui.experiments.locate.zero import Reading
from tolgui.lattice.lattice import Lattice
from tolgui.lattice.layouts import patches
from tolgui.model.settings import Settings

DELTA = 0.451  # at a transition of directed percolation in the plane, density falls as t^−δ
CRITICAL = 4**-DELTA
# (side, steps). From 8192 steps on, the side grows as the correlation length does, with steps^0.57.
LEVELS = ((256, 1024), (256, 2048), (320, 4096), (384, 8192), (544, 16384), (832, 32768))
PROOF = 3  # the lowest level that tells a mixed phase from domains that are slow to part
_FADING = 1 - 2**-0.77  # the share of a small score that one doubling of the time adds: t^(1/ν∥)
_FIRST = 32  # steps before the first of the windows, each of which doubles the time
_FEEDS, _FEED_STEPS = 12, 10
_PLATEAU = 0.85
_BLOCKS = 4  # along a side: the nearly independent parts that give a run its error


def decay(bench: Bench, settings: Settings, rich: Codes, extra: Codes, steps: int) -> Any:
    """One run of the strategies `rich`, of which `extra` may vanish.

    These are fed in at first. From a plain start they can fall far below their final density, and
    then rise on both sides of the transition.
    """
    lattice = Lattice(settings, patches(settings.shape, rich, settings.seed))
    for _ in range(_FEEDS):
        advance(bench, lattice, _FEED_STEPS)
        sprinkle(lattice, [c for c in rich if c in extra or not lattice.counts[c]], 6, 0.03)
    advance(bench, lattice, _FIRST)
    times, blocks, together, parted = [], [], [], False
    for time in _FIRST * 2 ** np.arange(round(math.log2(steps / _FIRST))):
        alive = lattice.counts[list(extra)].any()
        tiles, shared, rivals = watch(bench, lattice, rich, int(time) if alive else 0)
        parted |= bool(rivals and time >= SORTED)
        times.append(1.5 * time)
        blocks.append(_in_blocks(tiles[[code in extra for code in rich]].sum(axis=0)))
        together.append(shared / settings.sites)
    early, late = blocks[-3], blocks[-1]
    return {
        "times": times,
        "density": np.sum(blocks, axis=1) / settings.sites,
        "together": together,
        "parted": parted,
        "error": _ratio_error(early, late),
        "alive": [code for code in rich if lattice.counts[code]],
    }


def _in_blocks(tiles: Floats) -> Floats:
    """Mean players of a tile in each block, scaled to add up to all the players."""
    rows = np.array_split(tiles, _BLOCKS)
    means = np.array([part.mean() for row in rows for part in np.array_split(row, _BLOCKS, axis=1)])
    blocks: Floats = means * tiles.sum() / max(means.sum(), 1e-300)
    return blocks


def _ratio_error(early: Floats, late: Floats) -> float:
    """The error that late / early would have at the transition.

    A run that dies has no scatter left, yet a few clusters die by luck on either side. So the
    patchiness of the early window sets a floor.
    """
    if not early.any():
        return 0.05
    scale = early.mean() * math.sqrt(len(early))
    seen = np.std(late - late.sum() / early.sum() * early, ddof=1) / scale
    return float(np.clip(max(seen, CRITICAL * np.std(early, ddof=1) / scale), 0.01, 0.3))


def ratio(series: Sequence[float], back: int = 0) -> float:
    """Of the last window, or the one `back` before it, to that at a quarter of its time."""
    early, late = series[-3 - back], series[-1 - back]
    return late / early if early else 0.0


def exponent(series: Sequence[float], back: int = 0) -> float:
    return -math.log(max(ratio(series, back), 1e-9), 4)


def run_decay(
    settings: Settings, rich: Codes, extra: Codes, level: int, replica: int
) -> Search[dict[str, Any]]:
    side, steps = LEVELS[level]
    own = run_settings(settings, rich, (side, side), "decay", replica)
    (run,) = yield [Job(decay, own, rich, extra, steps)]
    return dict(run, settings=own)


def read_decay(
    settings: Settings, rich: Codes, extra: Codes, sign: int, x: float, level: int, replica: int
) -> Search[Reading]:
    """`sign` is 1 if the rich phase lies above the transition, else −1."""
    run = yield from run_decay(settings, rich, extra, level, replica)
    # How far the ratio at the transition may be from its limit: corrections fade with time.
    bias = 0.1 * (LEVELS[0][1] / LEVELS[level][1]) ** 0.25
    now, before = ratio(run["density"]), ratio(run["density"], 1)
    drift = now - before - _FADING * (now - CRITICAL)
    return Reading(x, level, sign * (now - CRITICAL), run["error"], bias, run, drift)


def holds(run: dict[str, Any], rich: Codes, *, beyond_doubt: bool = False) -> bool:
    """Whether all the strategies have levelled off, mixed with each other.

    Domains can keep a strategy on a plateau for thousands of steps, before it collapses.
    """
    long = len(run["times"]) >= math.log2(LEVELS[PROOF][1] / _FIRST)
    enough = _PLATEAU if beyond_doubt and len(rich) > 3 else (1 + CRITICAL) / 2
    steady = len(run["alive"]) == len(rich) and ratio(run["together"]) > enough
    return steady and not run["parted"] and (long or not beyond_doubt)
