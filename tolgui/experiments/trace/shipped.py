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
        return next((one for one in self.chart.panels if not self._needs(one, settings)), None)

    def needs(self, settings: Settings) -> str:
        """What would have to change for the nearest panel to hold."""
        fewest = min((self._needs(one, settings) for one in self.chart.panels), key=len)
        return " and ".join(fewest)

    def _needs(self, panel: f.Panel, settings: Settings) -> list[str]:
        made = self.chart.plan.request_for(panel).finder.game
        if made.model != settings.model:
            return [f"the built-in model {made.model.name}"]
        free = {*_FREE, *(axis.name for axis in self.chart.axes)}
        names = [
            name for name in made.values() if name not in free and made[name] != settings[name]
        ]
        span = f"{self.chart.panels[0].title} to {self.chart.panels[-1].title}"
        needs = [span if name in panel.values else made.caption(name) for name in names]
        whole = made["start"].present.keys() == settings.start.present.keys()
        return needs if whole else [*needs, f"a start with all of {made['start']}"]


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
            "strokes": [_short(dataclasses.astuple(one)) for one in line.strokes],
        }
        for line in panel.lines
    ]
    regions = [_short(dataclasses.astuple(one)) for one in panel.regions]
    return {"values": panel.values, "title": panel.title, "lines": lines, "regions": regions}


def _short(value: Any) -> Any:
    """To the digits that a drawing needs."""
    if isinstance(value, tuple):
        return tuple(map(_short, value))
    return float(f"{value:.4g}") if isinstance(value, float) else value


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
