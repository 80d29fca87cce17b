"""The search for one well-mixed transition. It takes a fraction of a second, so it is one job."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from tolgui.base.arrays import Floats
from tolgui.base.progress import Progress
from tolgui.experiments.jobs.job import Bench
from tolgui.experiments.locate import found as f
from tolgui.experiments.locate.method import REACH
from tolgui.mixed.attractors import Kind
from tolgui.mixed.branch import Branch, End, draws_in
from tolgui.mixed.flow import Flow, to_logs
from tolgui.mixed.outcome import settle
from tolgui.model import parameters as p
from tolgui.model.settings import Game
from tolgui.model.strategies import Mix

Reply = dict[str, Any]  # the fields of a `Transition`
_PIECES = 32  # of an orbit, at the least effort
_EXACT, _FINEST = 1e-6, 1e-8  # the error where a fixed point decides, and the least to ask for
_BESIDE = 1e-3  # of the value: how far from a transition an orbit still settles in good time
_SMALL = 0.05  # a jump of the mean fractions across that distance, which is no jump
_PROBES = (-1, 1, 0, -2, 2, -0.5, 0.5, -REACH, REACH)  # widths from the guess


class Fate(NamedTuple):
    phase: str
    kind: Kind
    means: Floats

    @property
    def settled(self) -> bool:
        return self.kind != Kind.NOT_SETTLED


def fate(game: Game, group_size: int, start: Mix, progress: Progress, effort: int = 0) -> Fate:
    found = settle(Flow(game, group_size), to_logs(start.weights), progress, _PIECES * 4**effort)
    return Fate(found.phase, found.kind, np.array(list(found.mean_fractions.values())))


@dataclass(frozen=True)
class Question:
    game: Game
    group_size: int
    start: Mix
    parameter: str
    guess: float
    width: float
    below: str
    above: str
    precision: float


def answer(bench: Bench, question: Question) -> Reply:
    """Also "looks" and "rates", the numbers of the evidence."""
    search = _Search(question, bench.progress)
    reply = search.run()
    looks = [[x, *one.means.round(6)] for x, one in sorted(search.fates.items()) if one.settled]
    return {"rates": None, "looks": looks} | reply


class _Search:
    def __init__(self, question: Question, progress: Progress) -> None:
        self.q, self._progress = question, progress
        varied = question.game.parameter(question.parameter)
        assert isinstance(varied, p.Real)
        self._limits = varied.low, varied.high
        self._beside = _BESIDE * max(abs(question.guess), question.width)
        self.fates: dict[float, Fate] = {}

    def run(self) -> Reply:
        q = self.q
        for offset in _PROBES:
            if not self._bracket() and self._wanted(x := self._within(q.guess + offset * q.width)):
                self._look(x)
        ends = self._bracket() or self._bracket(guesses=True)
        if not ends:
            return self._missing()
        if reply := self._third() or self._by_stability(*ends):
            return reply
        reply, close = self._by_bisection(), self._bracket()
        if close and close != ends and reply["kind"] != f.UNRESOLVED:
            return self._by_stability(*close) or reply  # cycles may have shrunk to a point by now
        return reply

    def _within(self, x: float) -> float:
        return min(max(float(f"{x:.12g}"), self._limits[0]), self._limits[1])

    def _game(self, x: float) -> Game:
        return self.q.game.updated({self.q.parameter: x})

    def _flow(self, x: float) -> Flow:
        self._progress(0, 0, "")
        return Flow(self._game(x), self.q.group_size)

    def _look(self, x: float, effort: int = 0) -> Fate:
        if x not in self.fates or (effort and not self.fates[x].settled):
            q = self.q
            self.fates[x] = fate(self._game(x), q.group_size, q.start, self._progress, effort)
        return self.fates[x]

    def _places(self, phase: str) -> list[float]:
        return [x for x, one in self.fates.items() if one.phase == phase and one.settled]

    def _wanted(self, x: float) -> bool:
        """Whether a phase that is still missing could lie there."""
        below, above = self._places(self.q.below), self._places(self.q.above)
        if below and above:  # in the wrong order
            return True
        return all(x > one for one in below) and all(x < one for one in above)

    def _bracket(self, *, guesses: bool = False) -> tuple[float, float] | None:
        """Neighbouring looks at the two phases, the nearest to the guess."""
        sides = self.q.below, self.q.above
        seen = sorted(
            (x, one.phase)
            for x, one in self.fates.items()
            if one.phase in sides and (one.settled or guesses)
        )
        pairs = [(a[0], b[0]) for a, b in pairwise(seen) if (a[1], b[1]) == sides]
        return min(pairs, key=lambda ends: abs(sum(ends) / 2 - self.q.guess), default=None)

    def _missing(self) -> Reply:
        q, phases = self.q, {one.phase for one in self.fates.values() if one.settled}
        absent = [phase for phase in (q.below, q.above) if phase not in phases]
        if not phases or not absent:
            trouble, seen, why = f.UNCLEAR, "", "the orbits single out no value"
        elif len(phases) == len(absent) == 1:
            [seen] = phases
            trouble, why = f.ELSEWHERE, f"the orbit ends in {seen} wherever it was tried"
        else:
            trouble, seen, why = f.NO_PHASE, absent[0], f"no orbit nearby ends in {absent[0]}"
        return _unresolved(q.guess, REACH * q.width, why, trouble, seen)

    def _third(self) -> Reply | None:
        low, high = self._bracket() or self._bracket(guesses=True) or (0, 0)
        for x, one in sorted(self.fates.items()):
            if low < x < high and one.settled:
                why = f"{one.phase} lies between"
                return _unresolved(x, max(x - low, high - x), why, f.THIRD_PHASE, one.phase)
        return None

    def _by_stability(self, low: float, high: float) -> Reply | None:
        """The point of fewer strategies is tried first: an invasion rate is the sharper sign."""
        sides = [(low, high), (high, low)]
        for inside, outside in sorted(sides, key=lambda side: len(self.fates[side[0]].phase)):
            if self.fates[inside].kind == Kind.FIXED_POINT:
                reply = self._where_it_ends(inside, outside) or self._third()
                if reply:
                    return reply
        return None

    def _where_it_ends(self, inside: float, outside: float) -> Reply | None:
        q, held, start = self.q, self.fates[inside], np.array(self.q.start.fractions)
        rivals = tuple(np.flatnonzero(start).tolist())
        branch = Branch(self._flow, q.game.model.members(held.phase), rivals)
        error, step = min(max(q.precision, _FINEST), _EXACT), np.sign(outside - inside)
        end = branch.end(held.means, inside, self._within(float(outside + step * error)), error / 2)
        if end is None:
            return None
        # The orbit must reach the point up to its end, and the other phase must follow at once.
        last = self._flow(self._within(end.value - step * error / 2))
        if not draws_in(last, start, end.point.vector):
            return None
        beyond = self._look(self._within(end.value + step * self._beside), 1)
        if beyond.phase != self.fates[outside].phase:
            return None
        small = np.abs(beyond.means - end.point.vector).max() < _SMALL
        # An orbit that has not settled may linger, unless it has only one invader to let in.
        alone = len(q.game.model.members(beyond.phase)) == len(branch.support) + 1
        near = small and (beyond.settled or alone) and self._nested()
        what = f"{end.invader} invades" if end.invader else "stability ends for"
        return {
            "value": round(
                float(end.value + step * error / 4), math.ceil(-math.log10(error) - 1e-9)
            ),
            "error": error,
            "kind": f.CONTINUOUS if near else f.DISCONTINUOUS,
            "reason": f"{what} the fixed point {held.phase}",
            "rates": self._rates(branch, end, inside, outside),
        }

    def _nested(self) -> bool:
        """Only then can a transition be continuous."""
        first, second = (set(self.q.game.model.members(x)) for x in (self.q.below, self.q.above))
        return first < second or second < first

    def _rates(self, branch: Branch, end: End, first: float, last: float) -> list[Any] | None:
        if not end.invader:
            return None
        places = sorted([*np.linspace(first, last, 6).tolist(), end.value])
        points = {x: one for x in places if (one := branch.point_at(x, end.point.vector))}
        rates = [one.invasion[end.invader] for one in points.values()]
        return [end.invader, list(points), rates] if any(rates) else None

    def _by_bisection(self) -> Reply:
        q = self.q
        enough = min(q.precision, 2 * self._beside) if self._nested() else q.precision
        while (ends := self._bracket()) and ends[1] - ends[0] > enough:
            low, high = ends
            places = (self._within(low + share * (high - low)) for share in (0.5, 0.25, 0.75))
            effort = int(high - low > 2 * q.precision)
            if not any(low < x < high and self._look(x, effort).settled for x in places):
                break
            if third := self._third():
                return third
        if not ends:
            return _unresolved(q.guess, REACH * q.width, "the orbits do not settle", f.UNCLEAR, "")
        low, high = ends
        first, second = self.fates[low], self.fates[high]
        near = self._nested() and np.abs(first.means - second.means).max() < _SMALL
        why = f"the orbit from the start turns from a {first.kind} to a {second.kind}"
        return {
            "value": (low + high) / 2,
            "error": (high - low) / 2,
            "kind": f.CONTINUOUS if near else f.DISCONTINUOUS,
            "reason": why + "; closer in, it does not settle" * (high - low > 2 * q.precision),
        }


def _unresolved(value: float, error: float, reason: str, trouble: str, seen: str) -> Reply:
    place = {"value": value, "error": error}
    return place | {"kind": f.UNRESOLVED, "reason": reason, "trouble": trouble, "seen": seen}
