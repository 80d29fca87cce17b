"""The chain of transitions through points whose phases are known, for either population.

A phase that is glimpsed between two others is only a hypothesis. It stays if both its boundaries
are found, and in the right order.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from tolgui.experiments.jobs.job import Search
from tolgui.experiments.locate import found as f
from tolgui.experiments.locate.found import Point, Transition, Verdict
from tolgui.experiments.locate.method import NO_HAVENS, Method

Look = tuple[float, str]  # a value, and the phase there
Guess = tuple[float, float, str, str]  # a value, its width, and the phases below and above

_DEPTH = 3  # times that a gap may be parted by a further phase
_HALVINGS = 4
_NARROW = 8  # precisions: a gap that the search for a boundary takes as it is
_NEAR = 3  # precisions: a known point this close to a transition vouches for its side


class _Gap(NamedTuple):
    low: float
    below: str
    high: float
    above: str

    @property
    def middle(self) -> float:
        return float(f"{(self.low + self.high) / 2:.12g}")

    @property
    def half(self) -> float:
        return (self.high - self.low) / 2


@dataclass
class Path:
    """`seen` and `found` fill as the work goes on. They are for display: no search reads them."""

    method: Method
    point: Point
    parameter: str
    precision: float
    havens: Mapping[str, Point] = field(default_factory=dict)
    seen: dict[float, Verdict] = field(default_factory=dict, init=False)
    found: list[Transition] = field(default_factory=list, init=False)

    def look(self, x: float, effort: int = 0) -> Search[Verdict]:
        self.seen[x] = verdict = yield from self.method.phase_at(self._at(x), effort)
        return verdict

    def through(
        self, looks: Sequence[Look], guesses: Sequence[Guess] = ()
    ) -> Search[tuple[Transition, ...]]:
        def shown(gap: _Gap) -> Search[list[Transition]]:
            chain = yield from self._cross(gap, _DEPTH, _guess_for(gap, guesses))
            self.found += chain
            return chain

        gaps = [_Gap(*a, *b) for a, b in pairwise(looks) if a[1] != b[1]]
        chains = yield [shown(gap) for gap in gaps]
        self.found = yield from self._joined([one for chain in chains for one in chain])
        return tuple(self.found)

    def _at(self, x: float) -> Point:
        return {**self.point, self.parameter: x}

    def _cross(
        self, gap: _Gap, depth: int, guess: tuple[float, float] | None = None
    ) -> Search[list[Transition]]:
        ends = {gap.below: self._at(gap.low), gap.above: self._at(gap.high)}
        if guess is None:
            gap, third = yield from self._narrowed(gap)
            if third and depth:
                return (yield from self._parted(gap, third, depth))
        whole = yield from self._boundary(gap, guess or (gap.middle, gap.half), ends)
        if guess and guess[1] < gap.half and whole.trouble in (f.ELSEWHERE, f.UNCLEAR):
            return (yield from self._cross(gap, depth))  # the guess may have misled it
        third = (yield from self._intruder(gap, whole)) if depth else None
        if third is None:
            return [whole]
        chain = yield from self._parted(gap, third, depth, whole)
        broken = all(one.kind == f.UNRESOLVED for one in chain)
        return [whole] if broken and whole.kind != f.UNRESOLVED else chain

    def _narrowed(self, gap: _Gap) -> Search[tuple[_Gap, Look | None]]:
        """Halve the gap until it is narrow, its middle is in doubt, or another phase turns up."""
        for _ in range(_HALVINGS):
            if 2 * gap.half <= _NARROW * self.precision:
                break
            verdict = yield from self.look(gap.middle)
            if self._is_new(verdict, gap):
                return gap, (gap.middle, verdict.phase)
            if not verdict.sure:
                break
            above = verdict.phase == gap.above
            gap = gap._replace(high=gap.middle) if above else gap._replace(low=gap.middle)
        return gap, None

    def _is_new(self, verdict: Verdict, gap: _Gap) -> bool:
        """A doubtful phase counts if it has a strategy that both sides lack, or has lost one."""
        members = self.method.game.model.members
        own, below, above = ({*members(one)} for one in (verdict.phase, gap.below, gap.above))
        telling = bool(own - below - above) or (verdict.whole and (own < below or own < above))
        return own not in (below, above) and (verdict.sure or telling)

    def _intruder(self, gap: _Gap, whole: Transition) -> Search[Look | None]:
        """Another phase at the transition or right beside it."""
        if whole.trouble == f.THIRD_PHASE and whole.seen not in (gap.below, gap.above):
            return min(max(whole.value, gap.low), gap.high), whole.seen
        if whole.kind == f.UNRESOLVED:
            places = [gap.low + gap.half * share for share in (1, 0.5, 1.5)]
        else:
            aside, room = whole.error + self.precision / 2, _NEAR * self.precision
            places = [whole.value - aside] * (whole.value - gap.low > room)
            places += [whole.value + aside] * (gap.high - whole.value > room)
        places = [float(f"{x:.12g}") for x in places if gap.low < x < gap.high]
        verdicts: list[Verdict] = yield [self.look(x) for x in places]
        new = [(x, one) for x, one in zip(places, verdicts, strict=True) if self._is_new(one, gap)]
        return next(((x, one.phase) for x, one in sorted(new, key=lambda n: not n[1].sure)), None)

    def _parted(
        self, gap: _Gap, third: Look, depth: int, whole: Transition | None = None
    ) -> Search[list[Transition]]:
        """Both boundaries of a third phase, which lie close to `whole` if that was found."""
        parts = _Gap(gap.low, gap.below, *third), _Gap(*third, gap.high, gap.above)
        guesses: list[tuple[float, float] | None] = [None, None]
        if whole is not None and (whole.kind != f.UNRESOLVED or whole.trouble == f.THIRD_PHASE):
            width = 2 * max(self.precision, whole.error)
            guesses = [(third[0] - width / 2, width), (third[0] + width / 2, width)]
        first, second = yield [
            self._cross(part, depth - 1, guess) for part, guess in zip(parts, guesses, strict=True)
        ]
        return (yield from self._joined(first + second, whole))

    def _joined(
        self, chain: list[Transition], known: Transition | None = None
    ) -> Search[list[Transition]]:
        """Without the phases that its transitions leave no room for."""
        n = 0
        while n < len(chain) - 1:
            first, second = chain[n : n + 2]
            merged = (
                (yield from self._merged(first, second, known)) if _shut(first, second) else None
            )
            if merged is None:
                n += 1
            else:
                chain[n : n + 2], n = merged, max(n - 1, 0)
        return chain

    def _merged(
        self, first: Transition, second: Transition, known: Transition | None
    ) -> Search[list[Transition] | None]:
        """What stands for two transitions without the phase between, or None if that is there."""
        if first.below == second.above:
            return []
        whole = known
        if whole is None or (whole.below, whole.above) != (first.below, second.above):
            low = min(one.value - one.error for one in (first, second))
            high = max(one.value + one.error for one in (first, second))
            gap = _Gap(low, first.below, high, second.above)
            whole = yield from self._boundary(gap, (gap.middle, gap.half), {})
        if whole.kind != f.UNRESOLVED:
            return self._overruled(first, second, whole) or [whole]
        if f.UNRESOLVED not in (first.kind, second.kind) and first.value < second.value:
            return None
        if whole.trouble == f.THIRD_PHASE:
            return [replace(whole, reason=f"{whole.reason}, in a band too thin for this precision")]
        return [whole]

    def _overruled(
        self, first: Transition, second: Transition, whole: Transition
    ) -> list[Transition]:
        """Both, if the phase between them lasts and has a strategy that `whole` left out.

        A front is then out of place only because its other phase ends sooner, at `whole`.
        """
        members = self.method.game.model.members
        if {*members(first.above)} <= {*members(whole.below), *members(whole.above)}:
            return []

        def moved(front: Transition) -> Transition:
            why = "one phase ends before their front stands still"
            return _unresolved(replace(front, value=whole.value, error=2 * whole.error), why)

        kinds = first.kind, second.kind
        if kinds == (f.DISCONTINUOUS, f.CONTINUOUS) and whole.value < second.value:
            return [moved(first), second]
        if kinds == (f.CONTINUOUS, f.DISCONTINUOUS) and first.value < whole.value:
            return [first, moved(second)]
        return []

    def _boundary(
        self, gap: _Gap, guess: tuple[float, float], ends: Mapping[str, Point]
    ) -> Search[Transition]:
        havens = {**ends, **self.havens}
        found = yield from self.method.boundary(
            self.point, self.parameter, *guess, gap.below, gap.above, self.precision, havens
        )
        if found.kind != f.UNRESOLVED and found.error > max(gap.half, _NEAR * self.precision):
            found = _unresolved(found, "the largest runs do not narrow it down")
        if found.kind == f.UNRESOLVED and found.trouble != f.THIRD_PHASE:
            return replace(found, value=gap.middle, error=max(gap.half, self.precision))
        return found


def _unresolved(one: Transition, why: str) -> Transition:
    return replace(one, kind=f.UNRESOLVED, trouble=f.UNCLEAR, reason=why)


def _guess_for(gap: _Gap, guesses: Sequence[Guess]) -> tuple[float, float] | None:
    fitting = (one for one in guesses if one[2:] == (gap.below, gap.above))
    return next((one[:2] for one in fitting if gap.low <= one[0] <= gap.high), None)


def disowns(one: Transition, phase: str) -> bool:
    """Whether the search for this transition found no place for one of its two phases."""
    if one.trouble == f.ELSEWHERE:
        return one.seen != phase
    return one.trouble == f.NO_PHASE and one.seen == phase


def _shut(first: Transition, second: Transition) -> bool:
    """Whether the phase between two transitions may have no width."""
    if f.UNRESOLVED in (first.kind, second.kind):
        return disowns(first, first.above) or disowns(second, first.above)
    return second.value - first.value < math.hypot(first.error, second.error)


def crossings(
    method: Method,
    point: Point,
    parameter: str,
    looks: Sequence[Look],
    precision: float,
    guesses: Sequence[Guess] = (),
    havens: Mapping[str, Point] = NO_HAVENS,
) -> Search[tuple[Transition, ...]]:
    """An unbroken chain from the phase of the first of the rising `looks` to that of the last.

    It has unresolved links where it fails. A value may lie a little outside the looks.
    """
    return Path(method, point, parameter, precision, havens).through(looks, guesses)
