"""A checked request to trace the lines between two parameters, as a plan for the workers."""

from dataclasses import dataclass, field
from typing import Any

from tolgui.base.errors import InputError
from tolgui.base.numbers import format_real
from tolgui.experiments.jobs.job import Search
from tolgui.experiments.locate.found import NO_END
from tolgui.experiments.locate.request import (
    METHOD_VERSION,
    POPULATION,
    PRECISION,
    Request,
    method_for,
    parse_interval,
)
from tolgui.experiments.sweep.values import parse_values
from tolgui.experiments.trace.found import Axis, Chart, Panel
from tolgui.experiments.trace.plane import Plane
from tolgui.experiments.trace.survey import Survey
from tolgui.model import parameters as p
from tolgui.model.model import Model

MOST_PANELS = 16
# fmt: off
SCAN = p.Whole(
    "scan", "Scan points", "scan", 9,
    "Points along each axis of the first scan. A region that touches none of them, and none of "
    "the lines between them, is missed.",
    3, 65,
)
# fmt: on


class Trace:
    """Two of the values are intervals: "2:5", or a pair. A third may be a list, for panels."""

    kind = "trace"
    # Raise the first number whenever the same request would ask for other jobs.
    method = f"1.{METHOD_VERSION}"

    def __init__(
        self,
        population: object = POPULATION.default,
        *,
        model: Any = None,
        precision: object = PRECISION.default,
        scan: object = SCAN.default,
        **values: Any,
    ) -> None:
        self.model, self.population = Model.load(model), POPULATION.parse(population)
        self.precision, self.scan = PRECISION.parse(precision), SCAN.parse(scan)
        known = self._parameters(values)
        across, up = (
            Axis(name, known[name].label, *parse_interval(known[name], values.pop(name)))
            for name in _intervals(values, known)
        )
        self.axes = across, up
        self.layer, self._layers = _layers(values, known)
        self.requests = tuple(self._request(values | one) for one in self.panel_values())

    def _parameters(self, values: dict[str, Any]) -> dict[str, p.Parameter[Any]]:
        """Those that this population has, in the model's order."""
        game = method_for(self.population, self.model, {}).game
        for name in values.keys() - {one.name for one in (*p.LATTICE_PARAMETERS, p.GROUP_SIZE)}:
            game.parameter(name)
        grouped = {p.GROUP_SIZE.name: p.GROUP_SIZE} if self.population == "mixed" else {}
        return {name: one for name, one in game.parameters.items() if name != p.SIZE.name} | grouped

    def _request(self, values: dict[str, Any]) -> Request:
        """The lower edge of a panel, which holds all its settings."""
        across, up = self.axes
        edge: dict[str, Any] = {across.name: (across.low, across.high), up.name: up.low}
        request = Request(
            self.population, model=self.model, precision=self.precision, **values | edge
        )
        corners = [
            request.finder.game.updated({across.name: x, up.name: up.high})
            for x in (across.low, across.high)
        ]
        if corners[-1].mutation:
            raise InputError(f"there is no line to trace: {NO_END}")
        return request

    def panel_values(self) -> list[dict[str, Any]]:
        return [{self.layer.name: one} for one in self._layers] if self.layer else [{}]

    def request_for(self, panel: Panel) -> Request:
        return self.requests[self.panel_values().index(panel.values)]

    def to_json(self) -> dict[str, Any]:
        up = self.axes[1]
        varied: dict[str, Any] = {up.name: f"{format_real(up.low)}:{format_real(up.high)}"}
        if self.layer:
            varied[self.layer.name] = ",".join(map(self.layer.format, self._layers))
        return self.requests[0].to_json() | varied | {SCAN.name: self.scan}

    def caption(self) -> str:
        """The values that all panels share, in a line."""
        return self.requests[0].caption(self.axes[1].name, *self.panel_values()[0])

    def begin(self) -> "Tracing":
        plane, layer = Plane(self.axes, self.precision), self.layer
        titles = (
            [f"{layer.symbol} = {layer.format(one)}" for one in self._layers] if layer else [""]
        )
        panels = zip(self.requests, zip(self.panel_values(), titles, strict=True), strict=True)
        return Tracing(self, [Survey(one.finder, plane, self.scan, *rest) for one, rest in panels])


def _intervals(values: dict[str, Any], known: dict[str, p.Parameter[Any]]) -> list[str]:
    """Where more than two values look like an interval, an integer's or a list is not one."""
    found = [name for name in known if name in values and _has_two_ends(values[name])]
    if len(found) > 2:
        found = [name for name in found if isinstance(known[name], p.Real)]
    if len(found) > 2:
        found = [name for name in found if not isinstance(values[name], list)]
    if len(found) != 2:
        names = [one.word for one in known.values() if isinstance(one, p.Real)]
        names.remove(p.MUTATION.word)
        raise InputError(
            f"trace takes two intervals low:high, with no step, of {', '.join(names)}; "
            f"got {', '.join(known[name].word for name in found) or 'none'}"
        )
    return found


def _has_two_ends(given: Any) -> bool:
    if isinstance(given, str):
        return given.count(":") == 1
    return hasattr(given, "__len__") and not isinstance(given, dict) and len(given) == 2


def _layers(
    values: dict[str, Any], known: dict[str, p.Parameter[Any]]
) -> tuple[p.Parameter[Any] | None, tuple[Any, ...]]:
    """The parameter that has a list of values, if any. Numbers in `values` become checked ones."""
    lists = {}
    for name in [name for name in values if isinstance(known.get(name), p.Real | p.Whole)]:
        given = values[name]
        whole_range = isinstance(given, str) and given.count(":") == 1
        found = parse_values(known[name], f"{given}:1" if whole_range else given)
        values[name] = found[0]
        if len(found) > 1:
            lists[name] = found
    if len(lists) > 1:
        words = " and ".join(known[name].word for name in lists)
        raise InputError(f"only one parameter can be a list of panels, not {words}")
    for name, found in lists.items():
        if len(found) > MOST_PANELS:
            raise InputError(f"a trace has at most {MOST_PANELS} panels, not {len(found):,}")
        return known[name], found
    return None, ()


@dataclass(frozen=True)
class Traced(Chart):
    plan: Trace = field(repr=False, compare=False)


@dataclass(frozen=True)
class Tracing:
    """One pass through a plan: its panels, side by side."""

    plan: Trace
    surveys: list[Survey]

    def search(self) -> Search[None]:
        yield [one.search() for one in self.surveys]

    def result(self) -> Traced:
        panels = tuple(one.panel() for one in self.surveys)
        return Traced(self.plan.axes, panels, all(one.done == 1 for one in self.surveys), self.plan)

    def status(self) -> tuple[float, float, str]:
        done = sum(one.done for one in self.surveys) / len(self.surveys)
        return round(100 * done, 1), 100, min(self.surveys, key=lambda one: one.done).stage
