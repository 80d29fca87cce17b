"""Where a well-mixed population ends up."""

from dataclasses import dataclass, field

import numpy as np

from tolgui.mixed.attractors import FOREVER, Attractor, Kind, not_dying, recognise
from tolgui.mixed.flow import Flow, Orbit, to_logs
from tolgui.mixed.kernels import Array
from tolgui.model import parameters as p
from tolgui.model.progress import Progress, silent
from tolgui.model.settings import Game
from tolgui.model.strategies import Mix, by_letter, phase_name

DEFAULT_GAME = Game(lone_rule="loner")
TIME = p.Real(
    "time",
    "Time",
    "t",
    200.0,
    "How long to follow the orbit, in units of one over the payoff.",
    0.001,
    1e6,
    50,
)
_STEP_BUDGET = 400_000  # after which an orbit is reported as not settled
_FIRST_STEPS, _MOST_STEPS = 1500, 24_000  # between two looks at the orbit


@dataclass(frozen=True)
class Outcome:
    """Means are time averages over the attractor: over one loop, for a cycle.

    On a heteroclinic cycle they never converge, and those of the last loop are given. For an
    orbit that has not settled they cover the later half.
    """

    kind: Kind
    phase: str
    mean_fractions: dict[str, float]
    mean_payoff: float
    period: float | None  # of a closed orbit or a limit cycle
    time: float  # for which the orbit was followed
    fractions: dict[str, float]  # at that time
    path: Array = field(repr=False, compare=False)  # (n, 4) fractions that the means cover


def solve(
    game: Game, group_size: int, start: Mix, time: float | None = None, progress: Progress = silent
) -> Outcome:
    """Follow the replicator dynamics from `start` until it settles, or for exactly `time`."""
    logs = to_logs(Mix.parse(start).weights)
    return settle(Flow(game, group_size), logs, time, progress)


def settle(
    flow: Flow,
    logs: Array,
    time: float | None = None,
    progress: Progress = silent,
    budget: int = _STEP_BUDGET,
) -> Outcome:
    if time is not None:
        return _for_time(flow, logs, TIME.parse(time), progress)
    orbit, elapsed, steps = flow.follow(logs, 0, 0), 0.0, 0
    while True:
        progress(steps, budget, "Following the orbit")
        more = flow.follow(orbit.logs[-1], FOREVER, min(max(steps // 2, _FIRST_STEPS), _MOST_STEPS))
        orbit = orbit[-2 * _MOST_STEPS :].then(more)
        elapsed, steps = elapsed + more.duration, steps + len(more)
        found = recognise(flow, orbit)
        if found or steps >= budget or elapsed >= FOREVER / 2:
            later = orbit[len(orbit) // 2 :]
            found = found or Attractor(Kind.NOT_SETTLED, not_dying(later), later)
            return _outcome(found, found.orbit.sums, elapsed, orbit)


def _for_time(flow: Flow, logs: Array, time: float, progress: Progress) -> Outcome:
    orbit = flow.follow(logs, 0, 0)
    for half in (0, 1):
        left, sums, alive, steps = time / 2, np.zeros(5), np.zeros(4, dtype=bool), 0
        while left > 1e-12 * time:
            progress((half + 1) * time / 2 - left, time, "Following the orbit")
            more = flow.follow(orbit.logs[-1], left, _MOST_STEPS)
            orbit = orbit[-2 * _MOST_STEPS :].then(more)
            left, steps = left - more.duration, steps + len(more) - 1
            sums, alive = sums + more.sums, alive | not_dying(more)
    if found := recognise(flow, orbit):
        return _outcome(found, found.orbit.sums, time, orbit)
    return _outcome(Attractor(Kind.NOT_SETTLED, alive, orbit[-steps - 1 :]), sums, time, orbit)


def _outcome(found: Attractor, sums: Array, time: float, orbit: Orbit) -> Outcome:
    shares = np.where(found.alive, sums[:4], 0.0)
    periodic = found.kind in (Kind.CLOSED_ORBIT, Kind.LIMIT_CYCLE)
    return Outcome(
        kind=found.kind,
        phase=phase_name(found.alive),
        mean_fractions=by_letter(shares / shares.sum()),
        mean_payoff=float(sums[4] / sums[:4].sum()),
        period=found.orbit.duration if periodic else None,
        time=time,
        fractions=by_letter(np.exp(orbit.logs[-1])),
        path=found.orbit.fractions,
    )
