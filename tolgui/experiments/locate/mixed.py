"""Transitions of a well-mixed population: where the fate of the orbit from its start changes.

A fixed point that loses its stability gives the place exactly. Where the orbit turns to another
attractor while both are still stable, the place depends on the start, and is found by bisection.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from tolgui.experiments.jobs.job import Bench, Job, Search
from tolgui.experiments.locate import found as f
from tolgui.experiments.locate.fates import Question, answer, fate
from tolgui.experiments.locate.found import Curve, Evidence, Experiment, Point, Transition, Verdict
from tolgui.experiments.locate.method import NO_HAVENS
from tolgui.mixed.faces import name_of
from tolgui.model.settings import Game
from tolgui.model.strategies import Mix


def mixed_phase(bench: Bench, game: Game, group_size: int, start: Mix, effort: int) -> list[Any]:
    found = fate(game, group_size, start, bench.progress, effort)
    return [found.phase, found.settled, found.kind]


@dataclass(frozen=True)
class MixedMethod:
    """All strategies of the start take part in everything, since its orbit is what decides."""

    game: Game
    group_size: int
    start: Mix

    def phase_at(self, point: Point, effort: int = 0) -> Search[Verdict]:
        game = self.game.updated(point)
        if game.mutation:
            return Verdict(name_of(game.model, game.model.order), False, f.NO_END)
        [(phase, sure, kind)] = yield [Job(mixed_phase, game, self.group_size, self.start, effort)]
        return Verdict(phase, sure, f"the orbit {'ends on a' if sure else 'has'} {kind}")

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
        game = self.game.updated(point)
        place = parameter, guess, max(width, precision)
        question = Question(game, self.group_size, self.start, *place, below, above, precision)
        [reply] = yield [Job(answer, question)]
        looks, rates = reply.pop("looks"), reply.pop("rates")
        found = Transition(parameter, below=below, above=above, **reply)
        if found.kind == f.UNRESOLVED:
            return found
        label = game.parameter(parameter).label
        evidence = [_rates(label, *rates)] if rates else []
        evidence.append(_means(label, game, looks))
        experiment = Experiment({**point, parameter: found.value})
        return replace(found, evidence=tuple(evidence), experiment=experiment)


def _rates(label: str, invader: str, x: list[float], rates: list[float]) -> Evidence:
    curve = Curve(invader, tuple(x), tuple(rates))
    return Evidence("Invasion", label, f"Growth rate of {invader} when rare", (curve,), level=0)


def _means(label: str, game: Game, looks: list[list[float]]) -> Evidence:
    """A look is a value of the parameter, then each strategy's mean fraction."""
    x, *means = zip(*looks, strict=True)
    curves = tuple(
        Curve(game.model.strategies[code], x, means[code], (0.0,) * len(x))
        for code in game.model.order
        if any(means[code])
    )
    return Evidence("Where the orbit ends", label, "Mean fraction", curves)
