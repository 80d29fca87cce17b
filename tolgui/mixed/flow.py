"""The replicator flow of one game, and orbits along it."""

import copy
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tolgui.base.arrays import Floats
from tolgui.mixed import kernels
from tolgui.mixed.kernels import DURATION, FRACTION_SUMS, LOGS, PAIRS, PAYOFF_SUM
from tolgui.model import parameters as p
from tolgui.model.payoff import compositions, game_payoff
from tolgui.model.settings import Game
from tolgui.model.strategies import D, L, Strategy

TOLERANCE = 1e-10  # of one step, in log fractions
PIECE = 1500  # steps


def to_logs(fractions: ArrayLike) -> Floats:
    with np.errstate(divide="ignore"):
        return np.log(np.asarray(fractions, dtype=np.float64))


@dataclass(frozen=True, eq=False)
class Orbit:
    """Consecutive steps of the integrator. The first row only gives the starting state."""

    rows: Floats

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, steps: slice) -> "Orbit":
        return Orbit(self.rows[steps])

    @staticmethod
    def join(parts: Sequence["Orbit"]) -> "Orbit":
        return Orbit(np.concatenate([parts[0].rows[:1], *(part.rows[1:] for part in parts)]))

    @property
    def logs(self) -> Floats:
        """Shape (n, 4). These stay exact where a fraction is too small for a float."""
        return self.rows[:, LOGS:FRACTION_SUMS]

    @property
    def fractions(self) -> Floats:
        return np.exp(self.logs)

    @property
    def times(self) -> Floats:
        return np.concatenate([[0.0], np.cumsum(self.rows[1:, DURATION])])

    @property
    def duration(self) -> float:
        return float(self.rows[1:, DURATION].sum())

    @property
    def sums(self) -> Floats:
        """The time integrals of the four fractions and of the mean payoff."""
        return np.asarray(self.rows[1:, FRACTION_SUMS : PAYOFF_SUM + 1].sum(axis=0))


class Flow:
    """Payoffs averaged over the multinomial of the other G − 1 members, and the motion they cause.

    The table holds payoff differences between pairs of strategies, so where two strategies earn
    the same, no rounding error can favour one, however long the orbit.
    """

    def __init__(self, game: Game, group_size: int) -> None:
        self.game = game
        self.group_size = p.GROUP_SIZE.parse(group_size)
        game.check_group_size(self.group_size)
        others = compositions(4, self.group_size - 1).tolist()
        payoffs = np.array([[_focal_payoff(s, rest, game) for s in Strategy] for rest in others])
        self.scale = float(np.abs(payoffs).max()) or 1.0  # of payoffs, and so of rates
        gaps = np.stack([payoffs[:, i] - payoffs[:, j] for i, j in PAIRS], axis=1)
        gaps[np.abs(gaps) < 1e-14 * self.scale] = 0  # such as r − 1 − γ against an equal σ
        ways = np.array([_multinomial(rest) for rest in others], dtype=np.float64)
        c, d, _, m = np.array(others).T
        self._table = np.zeros((self.group_size,) * 3 + (len(PAIRS) + 1,))
        self._table[m, d, c] = ways[:, None] * np.column_stack([gaps, payoffs[:, L]])

    def settings(self) -> dict[str, Any]:
        return self.game.to_json() | {"group_size": self.group_size}

    def caption(self) -> str:
        numbers = self.game.caption("r", "gamma", "threshold", "sigma")
        return f"G = {self.group_size}, {numbers}, {self.game.lone_rule} rule"

    def growth(self, fractions: ArrayLike) -> Floats:
        """Each strategy's payoff above the mean, absent ones too. Shape (..., 4) in and out."""
        return self._slopes(fractions)[..., :4]

    def mean_payoff(self, fractions: ArrayLike) -> Floats:
        return self._slopes(fractions)[..., 8]

    def gaps(self, fractions: ArrayLike) -> Floats:
        """Shape (..., 6): for each of `PAIRS`, what the first earns above the second."""
        return self._slopes(fractions)[..., 9:]

    def reversed(self) -> "Flow":
        """The same orbits run backwards, so that what repels attracts."""
        backwards = copy.copy(self)
        backwards._table = -self._table
        return backwards

    def _slopes(self, fractions: ArrayLike) -> Floats:
        logs = to_logs(fractions)
        flat = kernels.slopes(self._table, np.ascontiguousarray(logs.reshape(-1, 4)))
        return flat.reshape((*logs.shape[:-1], flat.shape[1]))

    def follow(self, logs: Floats, duration: float, steps: int) -> Orbit:
        """The orbit from `logs` for `duration`, or for `steps` if they end sooner."""
        start = np.array(logs, dtype=np.float64)
        stride = 0.1 / self.scale
        return Orbit(
            kernels.integrate(self._table, start, float(duration), steps, stride, TOLERANCE)
        )

    def pieces(self, logs: Floats, duration: float) -> Iterator[Orbit]:
        """The orbit from `logs` for `duration`, in pieces short enough to cancel between."""
        left = duration
        while left > 1e-12 * duration:
            piece = self.follow(logs, left, PIECE)
            logs, left = piece.logs[-1], left - piece.duration
            yield piece

    def line(self, seed: Floats, taken: Floats, stride: float, clearance: float) -> Floats:
        return kernels.flow_line(self._table, seed, taken, stride, clearance)

    def reach_defectors(self, step: Orbit, level: float) -> Orbit:
        """The part of one step up to where the defectors' log fraction rises through `level`."""
        low, high = 0.0, step.duration
        before, after = step.logs[:, D] - level
        time = high * before / (before - after)
        for _ in range(40):  # Newton's method, kept inside its bracket
            part = self.follow(step.logs[0], time, 400)
            miss = part.logs[-1, D] - level
            if abs(miss) < 1e-13 * (1 - level):
                break
            low, high = (time, high) if miss < 0 else (low, time)
            rate = self.growth(part.fractions[-1])[D]
            guess = time - miss / rate if rate > 0 else low
            time = guess if low < guess < high else (low + high) / 2
        return part


def _focal_payoff(strategy: Strategy, others: Sequence[int], game: Game) -> float:
    group = list(others)
    group[strategy] += 1
    return game_payoff(strategy, group, game)


def _multinomial(counts: Sequence[int]) -> int:
    return math.factorial(sum(counts)) // math.prod(map(math.factorial, counts))
