"""The zero of a noisy, rising score, from as few runs as the precision allows.

A run's `level` sets its size and length. The search first brackets the zero, then puts pairs of
runs either side of its best estimate, and climbs a level when the present one can tell no more.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from tolgui.experiments.jobs.job import Search

SATURATION = 0.5  # scores are scaled so that they level off about here, far from the zero
_MISFIT = 0.25  # of a score: how far the true curve may depart from the fitted shape
_TAILS = 6  # degrees of freedom of the likelihood, since each run's own error is only estimated
_ONWARD = 1.5  # all the drift that is still to come, over that of the last doubling
_ROUNDS = 4  # at one level
_NODES = 241


@dataclass(frozen=True)
class Reading:
    """`bias` is the size of the error that all runs of this level share, in units of the score.

    `drift` is what the last doubling of the time changed at the zero itself, in the same units.
    """

    x: float
    level: int
    score: float
    error: float
    bias: float
    run: dict[str, Any] = field(default_factory=dict, repr=False, compare=False)
    drift: float = 0


@dataclass(frozen=True)
class Estimate:
    value: float
    scatter: float  # the error that more runs would reduce
    bias: float  # the error that only larger and longer runs would reduce
    slope: float
    drift: float

    @property
    def error(self) -> float:
        return math.hypot(self.scatter, self.bias)


@dataclass(frozen=True)
class Zero:
    """Without an estimate, `side` is the sign that the score had everywhere, or 0 if none."""

    readings: tuple[Reading, ...]
    estimate: Estimate | None = None
    side: int = 0

    @property
    def last(self) -> list[Reading]:
        """The readings of the highest level, nearest to the zero first."""
        centre = self.estimate.value if self.estimate else 0.0
        top = [one for one in self.readings if one.level == self.readings[-1].level]
        return sorted(top, key=lambda one: abs(one.x - centre))


# Called with (x, level, replica). It gives None where no score can be had.
Measure = Callable[[float, int, int], Search[Reading | None]]


class Unmeasurable(Exception):
    """A run gave no score."""


def fit(readings: Sequence[Reading], low: float, high: float) -> Estimate:
    """The posterior of the zero of a sigmoid, flat in the zero and in the slope's logarithm."""
    x, y, error = np.array([(one.x, one.score, one.error) for one in readings]).T
    y = np.clip(y, -1.2 * SATURATION, 1.2 * SATURATION)
    spread = np.hypot(error, _MISFIT * np.minimum(abs(y), SATURATION / 2))
    gaps = np.diff(np.unique(x))
    finest = gaps.min() if gaps.size else high - low
    slopes = np.geomspace(1e-3 / np.ptp([*x, x[0] + finest]), 4 / finest, 64)
    for _ in range(2):  # the second grid covers only what the first left possible
        zeros = np.linspace(low, high, _NODES)
        rise = slopes[:, None, None] * (x - zeros[:, None])  # (slope, zero, reading)
        misses = (y - SATURATION * np.tanh(rise / SATURATION)) / spread
        logs = -(_TAILS + 1) / 2 * np.log1p(misses**2 / _TAILS).sum(axis=2)
        weights = np.exp(logs - logs.max())
        weights /= weights.sum()
        along = weights.sum(axis=0)
        start, middle, stop = _quantiles(zeros, along, (0.001, 0.5, 0.999))
        step = zeros[1] - zeros[0]
        low, high = max(start - step, low), min(stop + step, high)
    # Half of the 95% range is two errors, whatever the posterior's shape.
    left, right = _quantiles(zeros, along, (0.025, 0.975))
    slope = float(np.exp(weights.sum(axis=1) @ np.log(slopes)))
    shared = [(one.bias, one.drift) for one in readings]
    bias, drift = np.average(shared, axis=0, weights=1 / (abs(y) + 0.1) ** 2).tolist()
    bias = max(bias, _ONWARD * abs(drift))
    return Estimate(middle, (right - left) / 4, bias / slope, slope, drift)


def _quantiles(nodes: Any, weights: Any, shares: Sequence[float]) -> list[float]:
    return [float(one) for one in np.interp(shares, np.cumsum(weights) - weights / 2, nodes)]


@dataclass
class Finder:
    """The zero is sought from `low` to `high`, to one standard error of `precision`."""

    measure: Measure
    low: float
    high: float
    precision: float
    top: int  # the highest level
    level: int = 0
    readings: list[Reading] = field(default_factory=list)

    def find(self, guess: float, width: float) -> Search[Zero]:
        """Raises `Unmeasurable`."""
        earlier: Estimate | None = None
        while True:
            side = yield from self._bracket(guess, width)
            if side is not None and (side or self.level == self.top):
                return Zero(tuple(self.readings), side=side)
            if side is None:
                estimate = yield from self._refine(earlier)
                if estimate.error <= self.precision or self.level == self.top:
                    return Zero(tuple(self.readings), estimate)
                earlier, guess, width = estimate, estimate.value, self._step(estimate)
            self.level += 1

    @property
    def _present(self) -> list[Reading]:
        return [one for one in self.readings if one.level == self.level]

    def _read(self, places: Sequence[float], width: float) -> Search[None]:
        """Places are put on a grid, so that searches with nearby guesses share their runs."""
        grid = _round_down(width / 2)
        snapped = (float(f"{round(x / grid) * grid:.12g}") for x in places)
        xs = sorted({min(max(x, self.low), self.high) for x in snapped})
        taken = [one.x for one in self._present]
        found = yield [self.measure(x, self.level, taken.count(x)) for x in xs]
        self.readings += [one for one in found if one is not None]
        if None in found:
            raise Unmeasurable

    def _bracket(self, guess: float, width: float) -> Search[int | None]:
        """None once scores of both signs are seen. Else their one sign, or 0 if all is noise."""
        yield from self._read((guess - width, guess + width), width)
        while True:
            xs = [one.x for one in self._present]
            under = [one.x for one in self._present if one.score < -one.error]
            over = [one.x for one in self._present if one.score > one.error]
            if under and over and min(under) < max(over):
                return None
            width *= 2
            further = [min(xs) - width] if not under and min(xs) > self.low else []
            further += [max(xs) + width] if not over and max(xs) < self.high else []
            if not further:
                break
            yield from self._read(further, width)
        # The end nearest to the zero must be clear of it, or the zero may lie just inside.
        nearest = (min if over else max)(self._present, key=lambda one: one.x)
        clear = abs(nearest.score) > math.hypot(nearest.error, nearest.bias)
        if bool(under) != bool(over) and (clear or self.level >= 2):
            return 1 if over else -1
        if under and over:
            self.top = self.level  # a falling score stays so on larger lattices
        return 0

    def _refine(self, earlier: Estimate | None) -> Search[Estimate]:
        for left in reversed(range(_ROUNDS + 1)):
            estimate = _doubted(fit(self._present, self.low, self.high), earlier)
            step = self._step(estimate)
            offsets = [one.x - estimate.value for one in self._present]
            sides = [min((n * x for x in offsets if n * x >= 0), default=0) for n in (-1, 1)]
            nearest = min(sides)
            close = max(sides) <= 2.5 * step  # a zero read off from afar rests on the fitted shape
            hopeless = estimate.bias > max(0.85 * self.precision, estimate.scatter)
            slow = estimate.error > 2 * self.precision and nearest <= step and left < _ROUNDS - 1
            if not left or (close and (estimate.error <= self.precision or hopeless or slow)):
                break
            yield from self._read((estimate.value - step, estimate.value + step), step)
        return estimate

    def _step(self, estimate: Estimate) -> float:
        """From the estimate to the next runs: far enough to tell their signs."""
        return min(1.5 * max(estimate.error, self.precision / 1.5), (self.high - self.low) / 2)


def _doubted(estimate: Estimate, earlier: Estimate | None) -> Estimate:
    """A shift from the level before that the errors do not explain may go on: it is an error."""
    if earlier is None:
        return estimate
    excess = (estimate.value - earlier.value) ** 2 - estimate.error**2 - earlier.error**2
    return replace(estimate, bias=math.sqrt(estimate.bias**2 + max(excess, 0)))


def _round_down(length: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(length))
    return power * max(digit for digit in (1, 2, 5) if digit * power <= length * (1 + 1e-9))
