"""Recognising what a stretch of orbit has settled on.

No strategy is ever removed from an orbit. One counts as dying out only while it is both rarer
than `RARE` and still losing; one that is rare but gaining keeps the orbit unsettled. Under
mutation none dies out, however rare.
"""

from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from tolgui.base.arrays import Floats
from tolgui.mixed.flow import Flow, Orbit
from tolgui.mixed.roots import nearest_rest

Alive = NDArray[np.bool_]  # in code order
RARE = float(np.log(1e-9))
FOREVER = 1e250  # near a corner some orbits move as a power of time, so steps grow without bound
_STILL = 1e-6  # the most a log fraction may move at a fixed point, or miss a cycle's start by
_NOISE = 1e-8  # the integrator's error over one small loop
_DEEP = -40.0  # a log fraction below which the passage of a corner is linear
_LOOPS = 8


class Kind(StrEnum):
    FIXED_POINT = "fixed point"
    CLOSED_ORBIT = "closed orbit"
    LIMIT_CYCLE = "limit cycle"
    HETEROCLINIC_CYCLE = "heteroclinic cycle"
    NOT_SETTLED = "not settled"


@dataclass(frozen=True, eq=False)
class Attractor:
    kind: Kind
    alive: Alive
    orbit: Orbit  # one loop of a cycle, or the last step at a fixed point


@dataclass(frozen=True)
class _Section:
    """Loops are cut where one strategy's log fraction rises through a level."""

    code: int
    level: float


def recognise(flow: Flow, orbit: Orbit) -> Attractor | None:
    """The attractor that the later part of `orbit` lies on, if that can be told yet."""
    return _fixed_point(flow, orbit) or _cycle(flow, orbit[len(orbit) // 3 :])


def not_dying(flow: Flow, orbit: Orbit) -> Alive:
    """The strategies that are present and, over this orbit, not both rare and losing."""
    logs = orbit.logs
    dying = (logs.max(axis=0) < RARE) & (logs[-1] < logs[0]) & (not flow.mutates)
    return np.asarray(np.isfinite(logs[-1]) & ~dying)


def _fixed_point(flow: Flow, orbit: Orbit) -> Attractor | None:
    ended = orbit.duration >= FOREVER / 2
    recent = orbit[-3:] if ended else orbit[-min(200, len(orbit) // 2 + 1) :]
    alive = (recent.logs[-1] > RARE) | flow.mutates
    if len(recent) < 3 or np.ptp(recent.logs[:, alive], axis=0).max() > _STILL:
        return None
    if flow.mutates and not _at_rest(flow, recent.fractions[-1]):
        return None
    rare = np.isfinite(recent.logs[-1]) & ~alive
    growth = flow.growth(recent.fractions[-1]) / flow.scale
    doubt = 1e-8 + 1e3 * recent.fractions[-1, rare].sum()  # what the rare ones could yet change
    if (growth[rare] > (1e-12 if ended else -doubt)).any():
        return None
    level = rare & (growth > -1e-12)
    if level.any() and late_growth(flow, recent.logs[-1], alive, level) > 0:
        return Attractor(Kind.NOT_SETTLED, alive | level, recent[-2:])  # it leaves after FOREVER
    return Attractor(Kind.FIXED_POINT, alive, recent[-2:])


def _at_rest(flow: Flow, fractions: Floats) -> bool:
    """Rare mutation moves a population along a neutral edge too slowly for an orbit to show it."""
    rest = nearest_rest(flow, tuple(range(flow.size)), fractions)
    return rest is not None and bool(np.abs(rest - fractions).max() < 1e-4)


def late_growth(flow: Flow, logs: Floats, residents: Alive, rare: Alive) -> float:
    """A number with the sign of the final growth of rare strategies that earn what residents do.

    Such strategies (players among abstainers) gain or lose only by meeting each other, so their
    fate hangs on their ratio and not on how rare they are. The ratio is moved on until it rests.
    """

    def lifted(ratios: Floats) -> tuple[Floats, Floats]:
        shares = np.exp(ratios - ratios.max(axis=-1, keepdims=True))
        fractions = np.zeros((*shares.shape[:-1], flow.size))
        fractions[..., residents] = np.exp(logs[residents])
        fractions[..., rare] = 1e-8 * shares
        growth = flow.growth(fractions)[..., rare]
        return growth - growth.mean(axis=-1, keepdims=True), (shares * growth).sum(axis=-1)

    ratios = np.maximum(logs[rare] - logs[rare].max(), -30.0)
    drift, growth = lifted(ratios)
    if np.abs(drift).max() <= 1e-6 * abs(growth):
        return float(growth)
    ahead = ratios + np.linspace(0, 30, 600)[:, None] * drift / np.abs(drift).max()
    drifts, growths = lifted(ahead)
    turned = np.flatnonzero(drifts @ np.sign(drift) <= 0)
    return float(growths[turned[0] if len(turned) else -1])


def _cycle(flow: Flow, orbit: Orbit) -> Attractor | None:
    swings = np.ptp(orbit.fractions, axis=0)
    code = next(code for code in flow.model.order if swings[code] >= swings.max() / 20)
    marker = orbit.fractions[:, code]
    if swings[code] <= _STILL * marker.max() / 10:
        return None
    section = _Section(code, float(np.log((marker.min() + marker.max()) / 2)))
    loops = _loops(flow, orbit, section)
    for turns in range(1, len(loops) // 2 + 1):  # a cycle may cross the level more than once
        laps = [
            Orbit.join(loops[end - turns : end]) for end in range(len(loops), turns - 1, -turns)
        ]
        if found := _repeating(flow, laps[::-1], section, turns):
            return found
    return None


def _loops(flow: Flow, orbit: Orbit, section: _Section) -> list[Orbit]:
    """The last pieces of `orbit` between two crossings of `section`."""
    below = orbit.logs[:, section.code] < section.level
    steps = np.flatnonzero(below[:-1] & ~below[1:])[-_LOOPS - 1 :]
    cuts = [(n, flow.reach(orbit[n : n + 2], section.code, section.level)) for n in steps]
    loops = []
    for (first, head), (last, tail) in pairwise(cuts):
        opening = flow.follow(head.logs[-1], orbit[first : first + 2].duration - head.duration, 400)
        loops.append(Orbit.join([opening, orbit[first + 1 : last + 1], tail]))
    return loops


def _repeating(flow: Flow, laps: list[Orbit], section: _Section, turns: int) -> Attractor | None:
    last = laps[-1]
    alive = not_dying(flow, last)
    peaks = last.logs.max(axis=0)
    if (peaks[alive] < RARE).any() and not flow.mutates:
        return None
    gap, allowed = _gap(last, alive), _STILL * _extent(last, alive)
    if gap < allowed + _NOISE and _neighbour_closes(flow, last, alive, section, turns):
        return Attractor(Kind.CLOSED_ORBIT, alive, last)
    if gap < allowed:
        return Attractor(Kind.LIMIT_CYCLE, alive, last)
    if len(laps) >= 4 and not flow.mutates and _swings_wider(laps[-4:], alive):
        return Attractor(Kind.HETEROCLINIC_CYCLE, alive, last)
    return None


def _gap(lap: Orbit, alive: Alive) -> float:
    return float(np.abs(lap.logs[-1, alive] - lap.logs[0, alive]).max())


def _extent(lap: Orbit, alive: Alive) -> float:
    return float(np.ptp(lap.logs[:, alive], axis=0).max())


def _neighbour_closes(flow: Flow, lap: Orbit, alive: Alive, section: _Section, turns: int) -> bool:
    """Whether an orbit just outside closes too, rather than being drawn to this one."""
    logs = lap.logs[:, alive]
    start: Floats = np.full(flow.size, -np.inf)
    outwards = logs[len(logs) // 2] - logs.mean(axis=0)
    start[alive] = logs[len(logs) // 2] + 0.05 * outwards / min(_extent(lap, alive), 1)
    nearby = flow.follow(start, FOREVER, 3 * len(lap) + 300)
    loops = _loops(flow, nearby, section)[:turns]
    if len(loops) < turns:
        return False
    apart = np.abs(loops[0].logs[0, alive] - logs[0]).max()
    resolved = apart > 100 * _STILL * _extent(lap, alive)
    return bool(resolved and _gap(Orbit.join(loops), alive) < 1e-4 * apart)


def _swings_wider(laps: list[Orbit], alive: Alive) -> bool:
    """Whether each lap takes longer and goes deeper into the corners, by no less than before."""
    depths = np.array([lap.logs[:, alive].min(axis=0) for lap in laps])
    gains = -np.diff(depths, axis=0)
    deep = depths[0] < _DEEP
    longer = np.diff([lap.duration for lap in laps]) > 0
    steady = (gains[:, deep] > 0).all() and (gains[1:, deep] > 0.9999 * gains[:-1, deep]).all()
    return bool(deep.sum() >= 2 and longer.all() and steady)
