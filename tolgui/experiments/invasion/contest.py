"""What is known of one contest, and the speed of its front."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tolgui.base.arrays import Floats
from tolgui.experiments.invasion.ground import Ground
from tolgui.experiments.invasion.setup import Invasion
from tolgui.experiments.invasion.territory import PREVAILS
from tolgui.lattice.events import Event

_LEFT = 0.25  # of its ground; by then a side's fronts feel each other, and the fit ends
_TRANSIENT = 0.2  # of the time until then, while the front roughens; the fit skips it
_FIT_POINTS = 200
UNDER_MUTATION = (
    f"Nothing dies out under mutation: a phase prevails once it holds {PREVAILS:.0%} of the "
    "lattice, or has spread all through a rival that it contains."
)


@dataclass(frozen=True)
class Sample:
    t: int  # steps since the walls opened
    fractions: Floats
    inner_share: float
    profile: NDArray[np.float16] | None  # the inner share along the ground's axis


@dataclass(frozen=True, eq=False)
class Contest:
    """One run of an invasion, finished or not. Its times count from the opening of the walls."""

    setup: Invasion
    opened: int | None = None  # the step at which the walls opened
    ground: Ground | None = None
    samples: tuple[Sample, ...] = field(default=(), repr=False)
    winner: str | None = None  # inner, outer, neither or undecided; None while it goes on
    mcs: int = 0  # the time of the verdict, or else of the latest sample
    lost: Mapping[str, str] = field(default_factory=dict)  # side: strategies lost in settling
    drift: float = 0.0  # the speed that the closed walls seemed to have as the settling ended
    edits: tuple[Event, ...] = field(default=(), repr=False)  # of paint, walls or parameters
    repainted: bool = False  # whether the run starts from other cells than the set-up gives
    mutating: bool = False  # at the latest sample

    @property
    def edited(self) -> bool:
        return self.repainted or bool(self.edits)

    @cached_property
    def times(self) -> Floats:
        return np.array([sample.t for sample in self.samples], np.float64)

    @cached_property
    def inner_shares(self) -> Floats:
        """The inner phase's share of the lattice at `times`. The outer phase has the rest."""
        return np.array([sample.inner_share for sample in self.samples])

    @property
    def phase(self) -> str:
        """The strategies alive at the latest sample."""
        return self.setup.model.phase_name(self.samples[-1].fractions) if self.samples else ""

    @property
    def fit_window(self) -> tuple[float, float]:
        """The times between which the front speed is fitted."""
        inner = self.inner_shares
        squeezed = (inner <= _LEFT * inner[0]) | (1 - inner <= _LEFT * (1 - inner[0]))
        end = float(self.times[squeezed.argmax() if squeezed.any() else -1])
        return _TRANSIENT * end, end

    @cached_property
    def front_speed(self) -> float | None:
        """Sites per MCS, positive when the outer phase advances; None if there is no such front."""
        if not self.ground or len(self.samples) < 2 or self.winner == "neither":
            return None
        start, end = self.fit_window
        if not end:
            return None
        times = np.linspace(start, end, _FIT_POINTS)  # the samples thin out with time
        advance = np.interp(times, self.times, self.ground.advance(self.inner_shares))
        return round(float(np.polyfit(times, advance, 1)[0]), 9)

    def space_time(self, rows: int = 400) -> Floats:
        """The inner share by time (evenly from 0 to the last sample) and by place."""
        wanted = np.linspace(0, self.times[-1], min(rows, int(self.times[-1]) + 1))
        nearest = np.interp(wanted, self.times, np.arange(len(self.times))).round().astype(int)
        return np.array([self.samples[index].profile for index in nearest], np.float64)

    @property
    def loss(self) -> str:
        """Such as "the inner phase DCL lost C and D while settling"."""
        model, parts = self.setup.model, []
        for side, lost in self.lost.items():
            phase = f"the {side} phase {self.setup.phases[side]}"
            codes = model.members(lost)
            names = " and ".join(model.strategies[code] for code in model.order if code in codes)
            blurred = f"{names} ceased to set {phase} apart from its rival's mutants"
            parts.append(blurred if self.mutating else f"{phase} lost {names}")
        return f"{', and '.join(parts)} while settling"

    @property
    def text(self) -> str:
        """One sentence on where this run stands."""
        if self.lost:
            return f"No contest: {self.loss}."
        if not self.samples:
            return "The phases settle behind the walls."
        phases, after = self.setup.phases, f"after {self.mcs:,} MCS"
        held = f"{phases['inner']} holds {self.inner_shares[-1]:.1%} of the lattice"
        if self.winner is None:
            return f"The walls are open; {held}."
        if self.mutating:
            verdicts = {side: f"{phase} prevailed {after}" for side, phase in phases.items()}
            verdicts["neither"] = f"Neither prevailed: the phases had merged {after}"
            verdicts["undecided"] = f"Undecided {after}: {held}"
            return f"{verdicts[self.winner]}. Nothing dies out under mutation."
        verdicts = {side: f"{phase} won {after}." for side, phase in phases.items()}
        verdicts["neither"] = f"Neither won: a third phase took over, leaving {self.phase} {after}."
        verdicts["undecided"] = f"Undecided {after}: {held}, and {self.phase} are alive."
        return verdicts[self.winner]

    def to_json(self) -> dict[str, Any]:
        return {
            "seed": self.setup.settings.seed,
            "winner": self.winner,
            "mcs": self.mcs,
            "front_speed": self.front_speed,
            "drift": self.drift,
            "phase": self.phase,
            "lost_while_settling": dict(self.lost),
        }
