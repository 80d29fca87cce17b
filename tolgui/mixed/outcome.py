"""Where a well-mixed population ends up."""

from collections import deque
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from tolgui.base.arrays import Floats
from tolgui.base.errors import InputError
from tolgui.base.progress import Progress, silent
from tolgui.mixed.attractors import FOREVER, Attractor, Kind, not_dying, recognise
from tolgui.mixed.flow import PIECE, Flow, Orbit, to_logs
from tolgui.model import parameters as p
from tolgui.model.settings import Game
from tolgui.model.strategies import Mix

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
_MOST_PIECES = 270  # after which an orbit is reported as not settled
_MOST_ROWS = 1_000_000
_KEPT_PIECES = 48  # the latest ones, in which an attractor is looked for


@dataclass(frozen=True)
class Outcome:
    """Means are time averages over the attractor: over one loop, for a cycle.

    On a heteroclinic cycle they never converge, and those of the last loop are given. For an
    orbit that has not settled they cover its later part.
    """

    kind: Kind
    phase: str
    mean_fractions: dict[str, float]
    mean_payoff: float
    period: float | None  # of a closed orbit or a limit cycle
    fractions: dict[str, float]  # where the integration ended
    attractor: Orbit = field(repr=False, compare=False)  # the stretch that the means cover
    mutation: bool = False  # then nothing dies out, and the phase names every strategy

    @property
    def headline(self) -> str:
        """Such as "DCM: limit cycle, period 33.48"."""
        subject = "All strategies" if self.mutation else self.phase
        return f"{subject}: {self.kind}" + (f", period {self.period:.4g}" if self.period else "")

    @property
    def meaning(self) -> str:
        return _MEANINGS[self.kind] + (f" {_NO_EXTINCTION}" if self.mutation else "")


_NO_EXTINCTION = "Nothing dies out under mutation, so read the fractions, not the phase."
_MEANINGS = {
    Kind.FIXED_POINT: "The fractions come to rest.",
    Kind.CLOSED_ORBIT: "The fractions oscillate for ever, with a swing that the start decides.",
    Kind.LIMIT_CYCLE: "The fractions oscillate for ever, with the same swing from nearby starts.",
    Kind.HETEROCLINIC_CYCLE: "The strategies take turns, and each turn lasts longer than the one "
    "before. Who looks alive depends on when you stop, and the means cover the last loop only.",
    Kind.NOT_SETTLED: "The orbit was still changing when the integration ended.",
}


def solve(
    game: Game,
    group_size: int,
    start: Mix | str,
    time: float | None = None,
    progress: Progress = silent,
) -> Outcome:
    """Follow the replicator dynamics from `start` until it settles, or for exactly `time`."""
    flow, logs = Flow(game, group_size), to_logs(game.model.mix(start).weights)
    if time is None:
        return settle(flow, logs, progress)
    return _for_time(flow, logs, TIME.parse(time), progress)


def settle(
    flow: Flow, logs: Floats, progress: Progress = silent, pieces: int = _MOST_PIECES
) -> Outcome:
    kept: deque[Orbit] = deque(maxlen=_KEPT_PIECES)
    next_look = 1
    for count, piece in enumerate(islice(flow.pieces(logs, FOREVER), pieces), 1):
        progress(count * PIECE, pieces * PIECE, "Following the orbit")
        kept.append(piece)
        if count == next_look:
            next_look += min(count // 2 + 1, _KEPT_PIECES // 3)
            if found := recognise(flow, Orbit.join(kept)):
                return _outcome(flow, found, found.orbit.sums, piece)
    orbit = Orbit.join(kept)
    later = orbit[len(orbit) // 3 :]
    found = recognise(flow, orbit) or Attractor(Kind.NOT_SETTLED, not_dying(flow, later), later)
    return _outcome(flow, found, found.orbit.sums, orbit)


def _for_time(flow: Flow, logs: Floats, time: float, progress: Progress) -> Outcome:
    kept: deque[Orbit] = deque(maxlen=_KEPT_PIECES)
    elapsed = 0.0
    for _half in range(2):
        sums, alive, count = np.zeros(flow.size + 1), np.zeros(flow.size, dtype=bool), 0
        for piece in flow.pieces(logs, time / 2):
            kept.append(piece)
            logs, elapsed, count = piece.logs[-1], elapsed + piece.duration, count + 1
            sums, alive = sums + piece.sums, alive | not_dying(flow, piece)
            progress(min(elapsed, time), time, "Following the orbit")
    if found := recognise(flow, Orbit.join(kept)):
        return _outcome(flow, found, found.orbit.sums, piece)
    later = Orbit.join(list(kept)[-count:])
    return _outcome(flow, Attractor(Kind.NOT_SETTLED, alive, later), sums, piece)


def _outcome(flow: Flow, found: Attractor, sums: Floats, ending: Orbit) -> Outcome:
    shares = np.where(found.alive, sums[:-1], 0.0)
    periodic = found.kind in (Kind.CLOSED_ORBIT, Kind.LIMIT_CYCLE)
    return Outcome(
        kind=found.kind,
        phase=flow.model.phase_name(found.alive),
        mean_fractions=flow.model.by_name(shares / shares.sum()),
        mean_payoff=float(sums[-1] / sums[:-1].sum()),
        period=found.orbit.duration if periodic else None,
        fractions=flow.model.by_name(ending.fractions[-1]),
        attractor=found.orbit,
        mutation=flow.mutates,
    )


def trace(flow: Flow, start: Mix, time: float, progress: Progress = silent) -> Orbit:
    """Every step of the orbit from `start` up to `time`."""
    pieces: list[Orbit] = []
    elapsed = 0.0
    for piece in flow.pieces(to_logs(start.weights), TIME.parse(time)):
        if len(pieces) * PIECE >= _MOST_ROWS:
            raise InputError(
                f"time must be below {elapsed:.3g} to list this orbit in {_MOST_ROWS:,} steps"
            )
        pieces.append(piece)
        elapsed += piece.duration
        progress(min(elapsed, time), time, "Following the orbit")
    return Orbit.join(pieces)
