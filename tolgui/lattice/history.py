"""Fractions and payoff over time, in bounded memory.

Every step within `DETAIL` of either end of the run is kept, every second step within twice that,
and so on. That suits both a logarithmic axis and a close look at the latest steps, and it takes
about 25,000 rows after ten million steps. Which rows are kept depends on the run's length alone.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tolgui.base.arrays import Floats, Ints
from tolgui.model.model import Model

DETAIL = 2048
TIME, FRACTIONS, PAYOFF = 0, slice(1, -1), -1


def columns(model: Model) -> tuple[str, ...]:
    return "mcs", *model.strategies, "payoff"


@dataclass(frozen=True)
class Steps:
    """The outcome of steps `first` to `last`. On a frozen lattice one row stands for them all."""

    first: int
    last: int
    counts: Ints  # (rows, strategies)
    payoffs: Floats  # (rows,)

    def rows(self, times: Ints) -> Floats:
        """History rows for some of these steps."""
        index = np.minimum(times - self.first, len(self.payoffs) - 1)
        return np.column_stack(
            [times, self.counts[index] / self.counts[0].sum(), self.payoffs[index]]
        )


def _is_kept(times: Ints, end: int) -> NDArray[np.bool_]:
    stride = times & -times  # the largest power of two that divides the time
    kept: NDArray[np.bool_] = (np.minimum(times, end - times) < DETAIL * stride) | (times == 0)
    return kept


def _kept_times(first: int, end: int) -> Ints:
    if end - first < DETAIL:
        return np.arange(first, end + 1)
    near = np.arange(DETAIL + 1)
    strides = [1 << level for level in range(end.bit_length())]
    times = np.unique([[near * stride, (end // stride - near) * stride] for stride in strides])
    inside: Ints = times[(times >= first) & (times <= end)]
    return inside


class History:
    def __init__(self, rows: Floats) -> None:
        self._chunks = [rows]  # in time order; never changed in place, so they can be shared
        self._fresh = 0

    def add(self, steps: Steps) -> None:
        """Append steps that follow the last row."""
        self._chunks.append(steps.rows(_kept_times(steps.first, steps.last)))
        self._fresh += len(self._chunks[-1]) + 16
        if self._fresh > 8 * DETAIL:
            self.rows()

    def end_with(self, steps: Steps) -> None:
        """Drop the rows from `steps.first` on, and add these steps instead."""
        rows = np.concatenate(self._chunks)
        self._chunks = [rows[rows[:, TIME] < steps.first]]
        self.add(steps)

    def rows(self) -> Floats:
        """A row for each kept step, as `columns` names them. Do not change it."""
        if self._fresh:
            rows = np.concatenate(self._chunks)
            times = rows[:, TIME].astype(np.int64)
            self._chunks, self._fresh = [rows[_is_kept(times, int(times[-1]))]], 0
        return self._chunks[0]


class Means:
    """Running means over every step after `after`."""

    def __init__(self, after: int) -> None:
        self._after = after
        self.steps = 0
        self._counts: Floats = np.zeros(1)  # takes its length from the first steps
        self._payoff = 0.0

    def add(self, steps: Steps) -> None:
        wanted = steps.last - max(steps.first - 1, self._after)
        if wanted <= 0:
            return
        counts, payoffs = steps.counts[-wanted:], steps.payoffs[-wanted:]
        repeats = wanted / len(payoffs)
        self._counts = self._counts + counts.sum(axis=0) * repeats
        self._payoff += float(payoffs.sum()) * repeats
        self.steps += wanted

    @property
    def fractions(self) -> Floats:
        fractions: Floats = self._counts / self._counts.sum()
        return fractions

    @property
    def payoff(self) -> float:
        return round(self._payoff / self.steps, 9)
