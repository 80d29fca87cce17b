"""The replicator flow of one game, and orbits along it."""

import copy
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tolgui.base.arrays import Floats
from tolgui.mixed import kernels
from tolgui.mixed.table import Table, make_table
from tolgui.model import parameters as p
from tolgui.model.settings import Game

Support = tuple[int, ...]  # the codes of the strategies present, ascending
TOLERANCE = 1e-10  # of one step, in log fractions
PIECE = 1500  # steps
_INSTANT = 1e-10  # of the time in which payoffs act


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
        """Shape (n, S). These stay exact where a fraction is too small for a float."""
        return self.rows[:, 1 : self.rows.shape[1] // 2]

    @property
    def fractions(self) -> Floats:
        return np.exp(self.logs)

    @property
    def times(self) -> Floats:
        return np.concatenate([[0.0], np.cumsum(self.rows[1:, 0])])

    @property
    def duration(self) -> float:
        return float(self.rows[1:, 0].sum())

    @property
    def sums(self) -> Floats:
        """The time integrals of the fractions and of the mean payoff."""
        return np.asarray(self.rows[1:, self.rows.shape[1] // 2 :].sum(axis=0))


class Flow:
    """The motion that selection and mutation cause in a population that meets in random groups."""

    def __init__(self, game: Game, group_size: int) -> None:
        self.game, self.model = game, game.model
        self.group_size = p.GROUP_SIZE.parse(group_size)
        self.size = len(self.model.strategies)
        self._use(make_table(game, self.group_size))
        # Of payoffs and mutation, and so of rates.
        self.scale = max(float(np.abs(self._whole.payoffs).max()), game.mutation) or 1.0

    def _use(self, table: Table) -> None:
        self._whole = table
        self._parts: dict[Support, Table] = {}

    def _table(self, support: Support) -> Table:
        if support not in self._parts:
            self._parts[support] = self._whole.among(support)
        return self._parts[support]

    def _table_at(self, logs: Floats) -> Table:
        present = np.isfinite(logs.reshape(-1, self.size)).any(axis=0)
        return self._table(tuple(np.flatnonzero(present).tolist()))

    @property
    def mutates(self) -> bool:
        return bool(self._whole.mutation)

    def settings(self) -> dict[str, Any]:
        return self.game.to_json() | {"group_size": self.group_size}

    def columns(self) -> dict[str, Any]:
        """The settings as every row of a table repeats them: the model goes by its name."""
        values = {one.name: self.game[one.name] for one in self.model.parameters}
        named = {"mutation": self.game.mutation, "model": self.model.key or self.model.name}
        return values | {"group_size": self.group_size} | named

    def caption(self) -> str:
        """The group size and every parameter."""
        parts = [f"G = {self.group_size}"]
        for one in (*self.model.parameters, *[p.MUTATION] * self.mutates):
            value = one.format(self.game[one.name])
            choice = isinstance(one, p.Choice)
            parts.append(f"{value} {one.symbol}" if choice else f"{one.symbol} = {value}")
        return ", ".join(parts)

    def growth(self, fractions: ArrayLike) -> Floats:
        """The rate of each log fraction, absent ones too. Shape (..., S) in and out.

        Without mutation, that is the strategy's payoff above the mean.
        """
        return self._slopes(fractions)[..., : self.size]

    def mean_payoff(self, fractions: ArrayLike) -> Floats:
        return self._slopes(fractions)[..., -1]

    def gaps(self, support: Support, fractions: Floats) -> Floats:
        """Shape (..., pairs): for each pair within `support`, how much faster the first grows."""
        pairs = np.array(list(combinations(support, 2)), dtype=np.uint8)
        flat = np.ascontiguousarray(fractions.reshape(-1, self.size))
        found = kernels.gaps(self._table(support), flat, pairs)
        return found.reshape((*fractions.shape[:-1], len(pairs)))

    def dominated(self, support: Support) -> bool:
        """Whether one of these strategies earns more than another in every mix of them all."""
        payoffs = self._table(support).payoffs[:, list(support)]
        never_less = (payoffs[:, :, None] >= payoffs[:, None, :]).all(axis=0)
        return bool((never_less & ~never_less.T).any())

    def reversed(self) -> "Flow":
        """The same orbits run backwards, so that what repels attracts."""
        return self._with(payoffs=-self._whole.payoffs, mutation=-self._whole.mutation)

    def selection(self) -> "Flow":
        """The flow without mutation, in which an absent strategy stays absent."""
        return self._with(mutation=0.0) if self.mutates else self

    def _with(self, **changes: Any) -> "Flow":
        changed = copy.copy(self)
        changed._use(self._whole._replace(**changes))
        return changed

    def _slopes(self, fractions: ArrayLike) -> Floats:
        logs = to_logs(fractions)
        states = np.ascontiguousarray(logs.reshape(-1, self.size))
        flat = kernels.slopes(self._table_at(logs), states)
        return flat.reshape((*logs.shape[:-1], flat.shape[1]))

    def follow(self, logs: Floats, duration: float, steps: int) -> Orbit:
        """The orbit from `logs` for `duration`, or for `steps` if they end sooner."""
        start = np.array(logs, dtype=np.float64)
        if self.mutates:  # a log cannot rise from −inf: the first instant's mutants are put in
            mutants = np.log(abs(self._whole.mutation)) + np.log(_INSTANT / self.scale)
            start = np.maximum(start - start.max(), mutants)
        table, stride = self._table_at(start), 0.1 / self.scale
        return Orbit(kernels.integrate(table, start, float(duration), steps, stride, TOLERANCE))

    def pieces(self, logs: Floats, duration: float) -> Iterator[Orbit]:
        """The orbit from `logs` for `duration`, in pieces short enough to cancel between."""
        left = duration
        while left > 1e-12 * duration:
            piece = self.follow(logs, left, PIECE)
            logs, left = piece.logs[-1], left - piece.duration
            yield piece

    def line(self, seed: Floats, taken: Floats, stride: float, clearance: float) -> Floats:
        return kernels.flow_line(self._table_at(to_logs(seed)), seed, taken, stride, clearance)

    def reach(self, step: Orbit, code: int, level: float) -> Orbit:
        """The part of one step up to where one strategy's log fraction rises through `level`."""
        low, high = 0.0, step.duration
        before, after = step.logs[:, code] - level
        time = high * before / (before - after)
        for _ in range(40):  # Newton's method, kept inside its bracket
            part = self.follow(step.logs[0], time, 400)
            miss = part.logs[-1, code] - level
            if abs(miss) < 1e-13 * (1 - level):
                break
            low, high = (time, high) if miss < 0 else (low, time)
            rate = self.growth(part.fractions[-1])[code]
            guess = time - miss / rate if rate > 0 else low
            time = guess if low < guess < high else (low + high) / 2
        return part
