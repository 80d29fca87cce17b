"""Traced lines as JSON, and the precomputed ones that the window shows as a map."""

import dataclasses
import functools
import json
from dataclasses import dataclass
from typing import Any

from tolgui._version import __version__
from tolgui.base.resources import resource
from tolgui.experiments.locate.found import Transition
from tolgui.experiments.trace import found as f
from tolgui.experiments.trace.plan import Trace, Traced
from tolgui.model import parameters as p
from tolgui.model.settings import Settings

FILE = "map.json"
_FREE = (p.SIZE.name, p.SEED.name, p.ENGINE.name, p.START.name)  # no line depends on these


@dataclass(frozen=True)
class Shipped:
    chart: Traced  # without the evidence of its points
    command: str
    version: str

    def panel_for(self, settings: Settings) -> f.Panel | None:
        """The panel that holds for these settings, wherever they lie in its plane."""
        free = {*_FREE, *(axis.name for axis in self.chart.axes)}
        present = [weight > 0 for weight in settings.start.weights]
        for panel in self.chart.panels:
            made = self.chart.plan.request_for(panel).finder.game
            if (
                made.model == settings.model
                and all(made[name] == settings[name] for name in made.values().keys() - free)
                and present == [weight > 0 for weight in made["start"].weights]
            ):
                return panel
        return None


@functools.cache
def shipped() -> Shipped:
    return from_json(json.loads(resource(FILE).read_text(encoding="utf-8")))


def to_json(traced: Traced, command: str) -> dict[str, Any]:
    plan = traced.plan
    return {
        "command": command,
        "version": __version__,
        "model": plan.model.key or plan.model.text,
        "settings": plan.to_json(),
        "panels": [_panel_json(panel) for panel in traced.panels],
    }


def _panel_json(panel: f.Panel) -> dict[str, Any]:
    lines = [
        {
            "left": line.left,
            "right": line.right,
            "marks": [[one.at, one.along, one.transition.to_json()] for one in line.marks],
            "strokes": [dataclasses.astuple(one) for one in line.strokes],
        }
        for line in panel.lines
    ]
    regions = [dataclasses.astuple(one) for one in panel.regions]
    return {"values": panel.values, "title": panel.title, "lines": lines, "regions": regions}


def from_json(stored: dict[str, Any]) -> Shipped:
    plan = Trace(model=stored["model"], **stored["settings"])
    panels = tuple(_panel(one, plan) for one in stored["panels"])
    return Shipped(Traced(plan.axes, panels, True, plan), stored["command"], stored["version"])


def _panel(stored: dict[str, Any], plan: Trace) -> f.Panel:
    lines = (
        f.Line(
            line["left"],
            line["right"],
            tuple(
                f.Mark(_tuples(at), along, Transition(plan.axes[along].name, **found))
                for at, along, found in line["marks"]
            ),
            tuple(f.Stroke(*one) for one in _tuples(line["strokes"])),
        )
        for line in stored["lines"]
    )
    regions = (
        f.Region(phase, rings, tuple(f.Spot(*one) for one in spots))
        for phase, rings, spots in _tuples(stored["regions"])
    )
    return f.Panel(stored["values"], stored["title"], (), tuple(lines), tuple(regions))


def _tuples(value: Any) -> Any:
    return tuple(map(_tuples, value)) if isinstance(value, list) else value
