"""What a search finds: the phase at a point, and a transition with its evidence."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from tolgui.base.numbers import format_real

Point = Mapping[str, Any]  # parameter values that replace those of a method's own settings

CONTINUOUS, DISCONTINUOUS, UNRESOLVED = "continuous", "discontinuous", "unresolved"

# Why a transition is unresolved, for a caller that reacts to it.
THIRD_PHASE = "third-phase"  # the phase `seen` lies between the two
ELSEWHERE = "elsewhere"  # the phase `seen`, one of the two, holds all that was searched
NO_PHASE = "no-phase"  # the phase `seen` cannot be kept alive here
UNCLEAR = "unclear"  # the measurements single out no value

NO_END = "nothing dies out under mutation, so no phase ends; sweep the fractions instead"


@dataclass(frozen=True)
class Verdict:
    """The stable phase at one point. If it is not `sure`, the phase is the best guess.

    A guess is `whole` if the run had lost every strategy that the phase lacks.
    """

    phase: str
    sure: bool = True
    reason: str = ""
    whole: bool = False


@dataclass(frozen=True)
class Curve:
    """One series of a plot. With `errors` it is drawn as points, without as a line."""

    label: str
    x: tuple[float, ...]
    y: tuple[float, ...]
    errors: tuple[float, ...] | None = None
    guide: bool = False  # not measured, but drawn to compare with


@dataclass(frozen=True)
class Evidence:
    """One plot. If `along` the parameter, x is its value and the transition is marked there."""

    title: str
    x_label: str
    y_label: str
    curves: tuple[Curve, ...]
    along: bool = True
    level: float | None = None  # the y that is crossed at the transition
    logarithmic: bool = False  # both axes


@dataclass(frozen=True)
class Experiment:
    """How to watch what decided a transition.

    `settings` are changes to the method's own, such as the parameters, size and start. `invasion`
    holds the other keywords of an `Invasion`, if two phases were set against each other.
    """

    settings: Point
    invasion: Mapping[str, Any] | None = None


@dataclass(frozen=True)
class Transition:
    """`error` is one standard error, finite size and time included.

    An unresolved transition lies within `error` of `value`, if anywhere; `trouble` says why.
    """

    parameter: str
    value: float
    error: float
    below: str
    above: str
    kind: str
    reason: str = ""  # how it was decided, or why it was not
    trouble: str = ""
    seen: str = ""
    evidence: tuple[Evidence, ...] = field(default=(), repr=False)
    experiment: Experiment | None = field(default=None, repr=False)

    def headline(self, symbol: str = "") -> str:
        place = f"{symbol or self.parameter} = {with_error(self.value, self.error)}"
        return f"{self.below} → {self.above} at {place}"

    def describe(self, symbol: str = "") -> str:
        """Such as "DCL → DC at r = 3.626 ± 0.003, continuous"."""
        why = f": {self.reason}" if self.kind == UNRESOLVED else ""
        return f"{self.headline(symbol)}, {self.kind}{why}"

    def __str__(self) -> str:
        return self.describe()

    def to_json(self) -> dict[str, Any]:
        names = "value", "error", "below", "above", "kind", "reason"
        return {name: getattr(self, name) for name in names}


@dataclass(frozen=True)
class Located:
    """All that was found in an interval. `phases` are the points looked at, in rising order."""

    parameter: str
    symbol: str
    low: float
    high: float
    transitions: tuple[Transition, ...]
    phases: tuple[tuple[float, Verdict], ...] = field(repr=False)
    finished: bool = True

    def __str__(self) -> str:
        if not (self.finished or self.transitions):
            return "No transition found so far"
        if self.transitions:
            return "\n".join(one.describe(self.symbol) for one in self.transitions)
        span = f"{self.symbol} = {format_real(self.low)} to {format_real(self.high)}"
        looks = f"{self.phases[0][1].phase} at all {len(self.phases)} points tried"
        return f"No transition from {span}: {looks}"

    def to_json(self) -> dict[str, Any]:
        return {
            "parameter": self.parameter,
            "interval": [self.low, self.high],
            "transitions": [one.to_json() for one in self.transitions],
            "phases": [{"value": x, "phase": v.phase, "sure": v.sure} for x, v in self.phases],
        }


def with_error(value: float, error: float) -> str:
    """The error rounded up to one digit, or two if the first is a 1, and the value to match."""
    if error <= 0:
        return format_real(value)
    digits = max(-math.floor(math.log10(error / 2)), 0)
    return f"{value:.{digits}f} ± {math.ceil(round(error * 10**digits, 6)) / 10**digits:.{digits}f}"
