"""Phases and their boundaries on the lattice: which experiment decides, and what it shows."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, cast

from tolgui.experiments.jobs.job import Search
from tolgui.experiments.locate import decay, front, plots, settle
from tolgui.experiments.locate import found as f
from tolgui.experiments.locate.found import Experiment, Point, Transition, Verdict
from tolgui.experiments.locate.front import Side
from tolgui.experiments.locate.method import NO_HAVENS, REACH
from tolgui.experiments.locate.runs import Codes, name_of, neutral, run_settings
from tolgui.experiments.locate.zero import Finder, Measure, Reading, Unmeasurable, Zero
from tolgui.model.parameters import Real
from tolgui.model.settings import Settings

_COLLAPSE = -0.12  # a drift of the decay's score that directed percolation does not show
_MOST_SETTLING = 3  # the highest level that is tried only to keep a phase alive


@dataclass(frozen=True)
class LatticeMethod:
    """The start says which strategies take part. The size is not used."""

    game: Settings
    top: int = len(decay.LEVELS) - 1  # the highest level of a boundary's runs

    def phase_at(self, point: Point, effort: int = 0) -> Search[Verdict]:
        settings = self.game.updated(point)
        if settings.mutation:
            return Verdict(name_of(settings.model, settings.model.order), False, f.NO_END)
        return (yield from settle.phase_at(settings, effort))

    def boundary(
        self,
        point: Point,
        parameter: str,
        guess: float,
        width: float,
        below: str,
        above: str,
        precision: float,
        havens: Mapping[str, Point] = NO_HAVENS,
    ) -> Search[Transition]:
        settings = self.game.updated(point)
        sides = []
        for phase in (below, above):
            codes = settings.model.members(phase)
            haven = settings.updated(havens[phase]) if phase in havens else None
            sides.append((codes, haven))
        blank = Transition(parameter, guess, REACH * width, below, above, f.UNRESOLVED)
        line = _Line(
            settings, dict(point), blank, max(width, precision), precision, sides, self.top
        )
        return (yield from line.locate())


@dataclass(frozen=True)
class _Line:
    settings: Settings
    point: Point
    blank: Transition  # the guess, and the names
    width: float
    precision: float
    sides: list[tuple[Codes, Settings | None]]  # below and above: strategies, and haven
    top: int

    def at(self, x: float) -> Settings:
        return self.settings.updated({self.blank.parameter: x})

    def locate(self) -> Search[Transition]:
        below, above = (set(codes) for codes, _ in self.sides)
        shared = below & above
        for own, other in ((below, above), (above, below)):
            # Strategies that only drift among themselves are one phase, whichever are left.
            if shared and own - other and neutral(self.settings, tuple(sorted(own))):
                own &= shared
        if below == above:
            return self._fail(f.UNCLEAR, "", "these strategies earn the same, and only drift")
        if not (below < above or above < below):
            return (yield from self._by_front(*(codes for codes, _ in self.sides)))
        poor, rich = sorted((below, above), key=len)
        sign, extra = (1 if rich is above else -1), tuple(sorted(rich - poor))
        if len(poor) == 1 and len(extra) > 1:
            onset = yield from self._onset(tuple(poor), extra, sign)
            if onset is not None:
                return onset
        return (yield from self._by_decay(tuple(sorted(rich)), extra, sign))

    def _finder(self, measure: Measure, top: int, level: int = 0) -> Finder:
        limits = cast(Real, self.settings.parameter(self.blank.parameter))
        guess, reach = self.blank.value, REACH * self.width
        low, high = (float(f"{end:.12g}") for end in (guess - reach, guess + reach))
        low, high = max(low, limits.low), min(high, limits.high)
        return Finder(measure, low, high, self.precision, top, level)

    def _by_decay(self, rich: Codes, extra: Codes, sign: int) -> Search[Transition]:
        def measure(x: float, level: int, replica: int) -> Search[Reading | None]:
            return (yield from decay.read_decay(self.at(x), rich, extra, sign, x, level, replica))

        finder = self._finder(measure, self.top)
        zero = yield from finder.find(self.blank.value, self.width)
        model = self.settings.model
        whole, vanishing = name_of(model, rich), name_of(model, extra)
        evidence = plots.of_decay(zero, self._symbol, vanishing)
        if zero.estimate is None:
            return replace(self._missed(zero), evidence=evidence)
        value, error = zero.estimate.value, zero.estimate.error
        if not (yield from self._lasts(zero, rich, extra, sign)):
            why = f"{whole} does not level off beside it, so it may be no phase"
            failed = self._fail(f.NO_PHASE, whole, why)
            return replace(failed, value=value, error=error, evidence=evidence)
        side, steps = decay.LEVELS[finder.level]
        why = f"the decay of {vanishing} levels off ({side}², {steps} MCS)"
        experiment = self._experiment(value, zero, {"start": whole})
        return self._found(zero, f.CONTINUOUS, why, evidence, experiment)

    def _lasts(self, zero: Zero, rich: Codes, extra: Codes, sign: int) -> Search[bool]:
        """Whether the rich phase exists. If it could be two others in domains, a long run says."""
        assert zero.estimate is not None
        doubt, level = zero.estimate.drift < _COLLAPSE or len(rich) > 3, zero.last[0].level
        if any(decay.holds(one.run, rich, beyond_doubt=doubt) for one in zero.readings):
            return True
        for errors in (2, 4, 1, 7):
            x = zero.estimate.value + sign * errors * zero.estimate.error
            there = self.at(self._allowed(float(f"{x:.6g}")))
            run = yield from decay.run_decay(there, rich, extra, max(level, decay.PROOF * doubt), 0)
            if decay.holds(run, rich, beyond_doubt=doubt):
                return True
            if run["parted"]:
                break
        return False

    def _onset(self, poor: Codes, extra: Codes, sign: int) -> Search[Transition | None]:
        """Of a cycle, from a lone strategy: where one of the others begins to beat it.

        The cycle's domains grow without bound there, so no lattice can hold it to the end.
        """
        pairs = [(poor, (code,))[::sign] for code in extra]
        tries: list[Transition] = yield [self._by_front(*pair) for pair in pairs]
        lone = self.blank.below if sign > 0 else self.blank.above
        for n, one in enumerate(tries):
            if one.trouble == f.ELSEWHERE and one.seen != lone:  # it won all along: look back
                back = self._allowed(self.blank.value - 1.5 * sign * REACH * self.width)
                further = replace(self, blank=replace(self.blank, value=back))
                tries[n] = yield from further._by_front(*pairs[n])
        reversing = [(t, c) for t, c in zip(tries, extra, strict=True) if t.kind != f.UNRESOLVED]
        if not reversing:
            return None
        first, code = min(reversing, key=lambda pair: sign * pair[0].value)
        rich = tuple(sorted(poor + extra))
        x = float(f"{first.value - 2 * sign * first.error:.6g}")
        run = yield from decay.run_decay(self.at(self._allowed(x)), rich, extra, 1, 0)
        if decay.holds(run, rich):  # together they live where none does alone
            return None
        host, invader = (self.settings.model.strategies[one] for one in (*poor, code))
        why = f"{invader} begins to beat {host}, which closes the cycle; {first.reason}"
        return replace(first, reason=why)

    def _allowed(self, x: float) -> float:
        limits = cast(Real, self.settings.parameter(self.blank.parameter))
        return min(max(x, limits.low), limits.high)

    def _by_front(self, below: Codes, above: Codes) -> Search[Transition]:
        model, lost = self.settings.model, set[int]()
        havens = dict(self.sides)

        def side(codes: Codes, size: tuple[int, int]) -> Side:
            haven = havens.get(codes) if len(codes) > 1 else None
            return Side(codes, haven and run_settings(haven, both, size))

        def measure(x: float, level: int, replica: int) -> Search[Reading | None]:
            sides = side(below, (8, 8)), side(above, (8, 8))
            run = yield from front.run_front(self.at(x), *sides, level, replica)
            if run.get("left") == 1:
                lost.add(run["lost"])
            return front.read_front(run, x, level)

        both, level = tuple(sorted({*below, *above})), 0
        while True:
            finder = self._finder(measure, self.top, level)
            try:
                zero = yield from finder.find(self.blank.value, self.width)
                break
            except Unmeasurable:
                level = finder.level + 1
                if level > min(_MOST_SETTLING, self.top):
                    phase = name_of(model, codes := (below, above)[min(lost)])
                    if len(codes) > 2:
                        return self._fail(f.UNCLEAR, "", f"no lattice tried can hold {phase} here")
                    return self._fail(f.NO_PHASE, phase, f"{phase} loses a strategy as it settles")
        names = name_of(model, below), name_of(model, above)
        evidence = plots.of_front(zero, self._symbol, *names)
        if zero.estimate is None:
            return replace(self._missed(zero), evidence=evidence)
        value, error = zero.estimate.value, zero.estimate.error
        if {*below} & {*above} or any(front.mixing(one.run) for one in zero.last[:2]):
            x = float(f"{value:.6g}")
            run = yield from decay.run_decay(self.at(x), both, both, decay.PROOF, 0)
            if decay.holds(run, both, beyond_doubt=True):
                third = name_of(model, both)
                failed = self._fail(f.THIRD_PHASE, third, f"{third} lives where they meet")
                return replace(failed, value=value, error=error, evidence=evidence)
        width, length, steps = front.LEVELS[finder.level]
        why = f"the front of {names[0]} and {names[1]} reverses ({2 * width}×{length}, {steps} MCS)"
        contest = {"inner": names[1], "outer": names[0], "layout": "band", "extent": 0.5}
        contest |= {"settle": front.settle_steps(steps)}
        experiment = replace(self._experiment(value, zero, {}), invasion=contest)
        return self._found(zero, f.DISCONTINUOUS, why, evidence, experiment)

    @property
    def _symbol(self) -> str:
        return self.settings.parameter(self.blank.parameter).symbol

    def _experiment(self, value: float, zero: Zero, more: dict[str, Any]) -> Experiment:
        size = zero.last[0].run["settings"].size
        place = {self.blank.parameter: float(f"{value:.5g}"), "size": size}
        return Experiment({**self.point, **place, **more})

    def _found(
        self,
        zero: Zero,
        kind: str,
        why: str,
        evidence: tuple[f.Evidence, ...],
        experiment: Experiment,
    ) -> Transition:
        assert zero.estimate is not None
        value, error = zero.estimate.value, zero.estimate.error
        if error > self.precision:
            why += "; the largest runs do not reach the precision asked for"
        found = replace(self.blank, value=value, error=error, kind=kind, reason=why)
        return replace(found, evidence=evidence, experiment=experiment)

    def _missed(self, zero: Zero) -> Transition:
        if not zero.side:
            return self._fail(f.UNCLEAR, "", "the runs show no change from one phase to the other")
        winner = self.blank.above if zero.side > 0 else self.blank.below
        return self._fail(f.ELSEWHERE, winner, f"{winner} wins everywhere near")

    def _fail(self, trouble: str, seen: str, why: str) -> Transition:
        return replace(self.blank, trouble=trouble, seen=seen, reason=why)
