"""A population whose phases are a formula, so that a trace can be held against the truth."""

import math
import random
from dataclasses import dataclass

from tolgui.experiments.jobs.driver import compute_here
from tolgui.experiments.locate import found as f
from tolgui.experiments.locate.method import REACH
from tolgui.experiments.trace.found import Axis, Chart
from tolgui.experiments.trace.plane import Plane
from tolgui.experiments.trace.survey import Survey
from tolgui.model.settings import Game

AXES = Axis("r", "r", 2, 5), Axis("gamma", "γ", 0, 1)


def lobes(r, gamma):
    """A dome with a thin rim on one side, across a straight line."""
    height = 0.8 - 0.9 * (r - 3.3) ** 2
    if gamma < height:
        return "DM" if gamma < 0.5 * (3.5 - r) else "DCM"
    if r < 3.6 and gamma < height + 0.06 * (r - 2.6):
        return "DCML"
    return "L" if r < 2.2 else "DCL" if r < 3.6 else "DC"


def island(r, gamma):
    return "C" if math.hypot((r - 3.4) / 3, gamma - 0.45) < 0.22 else "D"


@dataclass
class Oracle:
    phase: object
    noise: float = 1  # in units of the error that it states
    game = Game()

    def _at(self, point):
        return self.phase(point["r"], point["gamma"])

    def phase_at(self, point, effort=0):
        yield []
        return f.Verdict(self._at(point))

    def boundary(self, point, parameter, guess, width, below, above, precision, havens=None):
        yield []
        reach = REACH * max(width, precision)
        xs = [guess + reach * n / 300 for n in range(-300, 301)]
        phases = [self._at({**point, parameter: x}) for x in xs]
        blank = parameter, guess, reach, below, above, f.UNRESOLVED
        changes = [n for n in range(600) if phases[n] == below != phases[n + 1]]
        if not changes:
            return f.Transition(*blank, "no change", f.ELSEWHERE, phases[300])
        n = min(changes, key=lambda n: abs(n - 300))
        value = (xs[n] + xs[n + 1]) / 2
        if phases[n + 1] != above:
            where = parameter, value, precision, below, above, f.UNRESOLVED
            return f.Transition(*where, "another phase", f.THIRD_PHASE, phases[n + 1])
        error = 0.7 * precision
        value += random.Random(f"{point} {guess}").gauss(0, self.noise * error)
        nested = set(below) < set(above) or set(above) < set(below)
        kind = f.CONTINUOUS if nested else f.DISCONTINUOUS
        return f.Transition(parameter, value, error, below, above, kind)


def chart_of(phase, precision=0.01, scan=9, noise=1):
    survey = Survey(Oracle(phase, noise), Plane(AXES, precision), scan, {}, "")
    compute_here(survey.search())
    return Chart(AXES, (survey.panel(),), survey.done == 1)
