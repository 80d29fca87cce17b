"""The plane or line that a diagram shows, as a place to locate and to trace in."""

from dataclasses import dataclass
from typing import Any

from tolgui.base.errors import InputError
from tolgui.base.numbers import format_real
from tolgui.experiments.invasion.setup import Invasion
from tolgui.experiments.locate.found import Experiment
from tolgui.experiments.locate.request import POPULATION, PRECISION, Request
from tolgui.experiments.sweep.plan import Sweep
from tolgui.experiments.sweep.points import plain
from tolgui.experiments.trace.found import XY, Axis, Panel
from tolgui.experiments.trace.plan import MOST_PANELS, SCAN, Trace
from tolgui.mixed.outcome import TIME
from tolgui.mixed.study import Request as Orbit
from tolgui.model import parameters as p
from tolgui.model.model import Model
from tolgui.model.settings import Game, Settings

Watchable = Settings | Invasion | Orbit
_EFFORT = (p.SIZE.name, p.MCS.name, p.DISCARD.name, TIME.name)  # a search chooses its own


@dataclass(frozen=True)
class Section:
    model: Model
    axes: tuple[Axis, ...]  # one or two
    fixed: dict[str, Any]  # all other keywords of a `Request`, but for its precision

    @classmethod
    def of_sweep(cls, sweep: Sweep, layer: int) -> "Section":
        """`InputError` if no number varies continuously."""
        if not sweep.smooth or len(sweep.axes[0]) < 2:
            raise InputError(
                "a transition lies along a number that varies continuously; give one a range"
            )
        axes = tuple(
            Axis(name, sweep.parameters[name].label, values[0], values[-1])
            for name, values in zip(sweep.plane, sweep.axes, strict=True)
        )
        point = plain(sweep.model, sweep.point(sweep.number(layer, 0, 0)))
        fixed = {name: value for name, value in point.items() if name not in _EFFORT}
        fixed[axes[0].name] = axes[0].low, axes[0].high
        return cls._of(Request(sweep.population, model=sweep.model, **fixed), axes)

    @classmethod
    def of_trace(cls, plan: Trace, panel: Panel) -> "Section":
        return cls._of(plan.request_for(panel), plan.axes)

    @classmethod
    def _of(cls, request: Request, axes: tuple[Axis, ...]) -> "Section":
        free = (PRECISION.name, *(axis.name for axis in axes))
        return cls(
            request.model, axes, {n: v for n, v in request.to_json().items() if n not in free}
        )

    def request(self, start: XY, end: XY, along: int, precision: float) -> Request:
        """Between two places that differ `along` one axis."""
        values: dict[str, Any] = {a.name: x for a, x in zip(self.axes, start, strict=False)}
        values[self.axes[along].name] = start[along], end[along]
        return Request(model=self.model, precision=precision, **self.fixed, **values)

    def stretch(self, request: Request) -> tuple[XY, XY] | None:
        """The ends of a request's interval, or None if it lies in another section."""
        names, values = [axis.name for axis in self.axes], request.to_json()
        if request.parameter not in names or self != self._of(request, self.axes):
            return None
        x0, y0, *_ = *(request.low if n == request.parameter else values[n] for n in names), 0.0
        x1, y1, *_ = *(request.high if n == request.parameter else values[n] for n in names), 0.0
        return (x0, y0), (x1, y1)

    def to_watch(self, at: XY, decided_by: Experiment | None = None) -> Watchable:
        """The run at a place, or the experiment that decided a transition there."""
        values = dict(self.fixed)
        values |= zip((axis.name for axis in self.axes), at, strict=False)
        values |= decided_by.settings if decided_by else {}
        if values.pop(POPULATION.name) == "mixed":
            size, start = values.pop(p.GROUP_SIZE.name), values.pop(p.START.name)
            return Orbit.of(Game(self.model, **values), size, start)
        settings = Settings(self.model, **values)
        contest = decided_by and decided_by.invasion
        return Invasion(settings=settings, **contest) if contest else settings


def trace_of(sweep: Sweep, layer: int, precision: float, scan: int = SCAN.default) -> Trace:
    """Over the sweep's plane: of all its layers if a trace can hold them, or else of that one."""
    section = Section.of_sweep(sweep, layer)
    if len(section.axes) < 2:
        raise InputError("lines lie in a plane; give two numbers a range, or locate along this one")
    values = section.fixed | {one.name: f"{one.low!r}:{one.high!r}" for one in section.axes}
    varied = [name for name in sweep.layered if name in section.fixed]
    if len(varied) == 1 and len(sweep.values[varied[0]]) <= MOST_PANELS:
        values[varied[0]] = ";".join(map(str, sweep.values[varied[0]]))
    return Trace(model=sweep.model, precision=precision, scan=scan, **values)


def sweep_values(plan: Trace) -> dict[str, Any]:
    """The keywords of a sweep over a trace's first scan."""
    values = {n: v for n, v in plan.to_json().items() if n not in (PRECISION.name, SCAN.name)}
    for axis in plan.axes:
        numbers = axis.low, axis.high, float(f"{axis.span / (plan.scan - 1):.6g}")
        values[axis.name] = ":".join(map(format_real, numbers))
    return values
