"""Every transition in an interval of one parameter, for either population.

Phases are named at evenly spaced points, and more closely where they differ. Each change is then
located, and the phases just beside it are checked, since a thin one may hide there.
"""

import math
from dataclasses import dataclass, field, replace
from itertools import pairwise

from tolgui.experiments.jobs.job import Search
from tolgui.experiments.locate import found as f
from tolgui.experiments.locate.found import Located, Point, Transition, Verdict
from tolgui.experiments.locate.method import Method

_FEWEST, _MOST = 4, 16  # gaps between the first points
_HALVINGS = 3
_PASSES = 3


@dataclass(frozen=True)
class _Gap:
    low: float
    high: float
    below: str
    above: str


@dataclass
class Interval:
    """One search. `result` and `status` may be read at any time."""

    method: Method
    point: Point
    parameter: str
    low: float
    high: float
    precision: float
    _phases: dict[float, Verdict] = field(default_factory=dict, init=False)
    _found: dict[_Gap, list[Transition]] = field(default_factory=dict, init=False)
    _stage: tuple[float, str] = field(default=(0, "Naming the phases"), init=False)
    _finished: bool = field(default=False, init=False)

    def __post_init__(self) -> None:
        self.precision = min(self.precision, (self.high - self.low) / 4)

    def result(self) -> Located:
        found = sorted((t for ts in self._found.values() for t in ts), key=lambda t: t.value)
        symbol = self.method.game.parameter(self.parameter).symbol
        phases = tuple(sorted(self._phases.items()))
        ends = self.low, self.high
        return Located(self.parameter, symbol, *ends, tuple(found), phases, self._finished)

    def status(self) -> tuple[float, float, str]:
        return self._stage[0], 100, self._stage[1]

    def search(self) -> Search[Located]:
        if self.method.game.updated({**self.point, self.parameter: self.high}).mutation:
            everyone = self.method.game.model.phase_name(1 for _ in self.method.game.model.order)
            self._give_up(everyone, everyone, f.NO_END)
        else:
            yield from self._scan()
            for _ in range(_PASSES):
                if not (yield from self._locate()):
                    break
            if not self._found and not any(one.sure for one in self._phases.values()):
                first, last = self._phases[self.low], self._phases[self.high]
                self._give_up(first.phase, last.phase, f"no phase is sure: {first.reason}")
        self._stage, self._finished = (100, "Done"), True
        return self.result()

    def _give_up(self, below: str, above: str, why: str) -> None:
        middle, half = (self.low + self.high) / 2, (self.high - self.low) / 2
        whole = Transition(self.parameter, middle, half, below, above, f.UNRESOLVED, why, f.UNCLEAR)
        self._found = {_Gap(self.low, self.high, below, above): [whole]}

    def _look(self, places: list[float], effort: int = 0) -> Search[None]:
        xs = {x if x in (self.low, self.high) else float(f"{x:.12g}") for x in places}
        new = sorted(x for x in xs if effort or x not in self._phases)
        verdicts = yield [self.method.phase_at(self._at(x), effort) for x in new]
        self._phases |= zip(new, verdicts, strict=True)

    def _at(self, x: float) -> Point:
        return {**self.point, self.parameter: x}

    def _scan(self) -> Search[None]:
        span = self.high - self.low
        count = min(max(math.ceil(span / self.precision / 8), _FEWEST), _MOST)
        inner = [self.low + span * n / count for n in range(1, count)]
        yield from self._look([self.low, *inner, self.high])
        self._stage = 15, "Narrowing the changes of phase"
        for _ in range(_HALVINGS):
            wide = [gap for gap in self._gaps() if gap.high - gap.low > 6 * self.precision]
            yield from self._look([(gap.low + gap.high) / 2 for gap in wide])
        for effort in (1, 2):
            yield from self._look(self._suspects(), effort)

    def _suspects(self) -> list[float]:
        """Unsure points whose guess is not the phase of a sure neighbour: they may hide one."""
        sure = sorted(x for x, one in self._phases.items() if one.sure)
        suspects = []
        for x, one in self._phases.items():
            near = [y for y in sure if y < x][-1:] + [y for y in sure if y > x][:1]
            if not one.sure and one.phase not in [self._phases[y].phase for y in near]:
                suspects.append(x)
        return suspects

    def _gaps(self) -> list[_Gap]:
        """Between neighbours of different phases. At the ends, a guess is better than nothing."""
        ends = self.low, self.high
        named = [(x, v.phase) for x, v in sorted(self._phases.items()) if v.sure or x in ends]
        return [_Gap(x, y, a, b) for (x, a), (y, b) in pairwise(named) if a != b]

    def _locate(self) -> Search[bool]:
        """Returns whether the phases beside the transitions call for another pass."""
        self._stage = max(self._stage[0], 30), "Locating the transitions"
        gaps, before = self._gaps(), self._found
        self._found = {}
        for gap in gaps:
            for old, found in before.items():
                same = (old.below, old.above) == (gap.below, gap.above)
                if same and old.low <= gap.low and gap.high <= old.high:
                    self._found[gap] = found
        yield [self._cross(gap) for gap in gaps if gap not in self._found]
        self._stage = 90, "Checking the phases beside them"
        expected = {}
        for one in self.result().transitions:
            aside = 2 * one.error + self.precision
            for x in (one.value - aside, one.value + aside):
                if self.low < x < self.high:
                    expected[float(f"{x:.12g}")] = one.below, one.above
        verdicts = yield [self.method.phase_at(self._at(x)) for x in expected]
        known = {name for one in self.result().transitions for name in (one.below, one.above)}
        strange = {
            x: one
            for x, one in zip(expected, verdicts, strict=True)
            if one.sure and one.phase not in known
        }
        self._phases |= strange
        return bool(strange)

    def _cross(self, gap: _Gap) -> Search[None]:
        middle, half = (gap.low + gap.high) / 2, (gap.high - gap.low) / 2
        whole = yield from self._boundary(middle, half, gap.below, gap.above)
        found = [whole]
        if whole.trouble == f.THIRD_PHASE:
            width = max(2 * whole.error, self.precision, half / 2)
            first, second = yield [
                self._boundary(whole.value - width / 2, width, gap.below, whole.seen),
                self._boundary(whole.value + width / 2, width, whole.seen, gap.above),
            ]
            if f.UNRESOLVED not in (first.kind, second.kind) and first.value < second.value:
                found = [first, second]
            else:
                why = f"{whole.reason}, in a band too thin to measure at this precision"
                found = [replace(whole, reason=why)]
        elif whole.trouble == f.ELSEWHERE and not self._trusted(gap):
            found = []  # the guess at an end was wrong
        elif whole.kind == f.UNRESOLVED and whole.error > half:
            found = [replace(whole, value=middle, error=half)]
        self._found[gap] = [
            t for t in found if self.low - t.error <= t.value <= self.high + t.error
        ]

    def _trusted(self, gap: _Gap) -> bool:
        return self._phases[gap.low].sure and self._phases[gap.high].sure

    def _boundary(self, guess: float, width: float, below: str, above: str) -> Search[Transition]:
        arguments = self.point, self.parameter, guess, width, below, above, self.precision
        found = yield from self.method.boundary(*arguments)
        if found.trouble == f.NO_PHASE and (haven := self._haven(found.seen, guess)) is not None:
            found = yield from self.method.boundary(*arguments, {found.seen: haven})
        return found

    def _haven(self, phase: str, near: float) -> Point | None:
        """The point of this phase that is furthest from its boundary."""
        places = [x for x, one in self._phases.items() if one.sure and one.phase == phase]
        return self._at(max(places, key=lambda x: abs(x - near))) if places else None


def between(
    method: Method, point: Point, parameter: str, low: float, high: float, precision: float
) -> Search[Located]:
    return Interval(method, point, parameter, low, high, precision).search()
