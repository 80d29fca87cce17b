"""A traced phase diagram: filled regions, lines through points with error bars, and names."""

from collections.abc import Iterable, Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from tolgui.experiments.locate.found import CONTINUOUS, DISCONTINUOUS, UNRESOLVED
from tolgui.experiments.trace.found import Mark, Panel
from tolgui.experiments.trace.labels import labels
from tolgui.experiments.trace.plan import Traced
from tolgui.figures import style
from tolgui.figures.colors import phase_colors
from tolgui.figures.plot import Plot, Row
from tolgui.files.provenance import provenance

_LINES: dict[str, dict[str, Any]] = {
    CONTINUOUS: {"color": "black", "lw": 0.8, "ls": "-"},
    DISCONTINUOUS: {"color": "black", "lw": 0.8, "ls": (0, (4, 2))},
    UNRESOLVED: {"color": "0.35", "lw": 0.8, "ls": (0, (1, 1.6))},
}
_POINTS: dict[bool, dict[str, Any]] = {  # by whether they are resolved
    True: {"marker": "o", "ms": 1.7, "mew": 0, "color": "black", "ls": ""},
    False: {"marker": "o", "ms": 2.4, "mew": 0.4, "color": "0.35", "mfc": "white", "ls": ""},
}
_NAME = 7.5  # points


class TracedPlot(Plot):
    name = "phase-diagram"
    aspect = 0.8

    def __init__(self, traced: Traced) -> None:
        self._traced, self.panels = traced, len(traced.panels)
        self.size = "column" if self.panels == 1 else "page"
        self.caption = traced.plan.caption()
        self.warning = "" if traced.finished else "Unfinished: lines are rough, or missing"

    def rows(self) -> Iterable[Row]:
        return self._traced.rows()

    def provenance(self) -> str:
        plan = self._traced.plan
        return provenance(plan.model, plan.to_json(), method=plan.method)

    def grid(self, width: float) -> tuple[int, int]:
        return (2, 2) if self.panels == 4 and width > style.COLUMN + 1 else super().grid(width)

    def draw(self, axes: Sequence[Axes], palette: str) -> list[Artist]:
        traced, (across, up) = self._traced, self._traced.axes
        colors = phase_colors(traced.plan.model, traced.phases, palette)
        for n, (ax, panel) in enumerate(zip(axes, traced.panels, strict=True)):
            _fill(ax, panel, colors)
            _outline(ax, panel)
            self._name(ax, panel)
            ax.set(xlim=(across.low, across.high), ylim=(up.low, up.high))
            style.frame(ax, across.label, up.label, style.panel_letter(n, len(axes)) + panel.title)
        keys: list[Artist] = [
            Patch(facecolor=colors[phase], ec="0.5", lw=0.4, label=phase) for phase in traced.phases
        ]
        strokes = (one for p in traced.panels for line in p.lines for one in line.strokes)
        kinds = {one.kind for one in strokes}
        return keys + [Line2D([], [], label=k, **look) for k, look in _LINES.items() if k in kinds]

    def _name(self, ax: Axes, panel: Panel) -> None:
        box, dpi = ax.get_window_extent(), ax.figure.dpi
        width, height = (72 * side / dpi for side in (box.width, box.height))

        def size(phase: str) -> tuple[float, float]:
            return 0.78 * _NAME * len(phase) / width, 1.1 * _NAME / height

        text: dict[str, Any] = {"size": _NAME, "ha": "center", "va": "center_baseline"}
        leader = {"arrowstyle": "-", "lw": 0.45, "color": "0.15", "shrinkA": 0, "shrinkB": 0}
        snug = {"pad": 0.8, "fc": "none", "ec": "none"}
        for phase, at, target in labels(panel, self._traced.axes, size):
            if target:
                ax.annotate(phase, target, at, arrowprops=leader, bbox=snug, zorder=5, **text)
            else:
                ax.text(*at, phase, zorder=5, **text)


def _fill(ax: Axes, panel: Panel, colors: dict[str, str]) -> None:
    for region in panel.regions:
        rings = (Path([*ring, ring[0]], closed=True) for ring in region.rings)
        ax.add_patch(PathPatch(Path.make_compound_path(*rings), fc=colors[region.phase], lw=0))
    if not panel.regions:  # all there is to show so far
        for look in panel.looks:
            ax.text(*look.at, look.phase, size=4.5, ha="center", va="center", clip_on=True)


def _outline(ax: Axes, panel: Panel) -> None:
    for stroke in (stroke for line in panel.lines for stroke in line.strokes):
        ax.plot(*zip(*stroke.path, strict=True), gid=stroke.kind, **_LINES[stroke.kind])
    for resolved, look in _POINTS.items():
        marks: list[Mark] = [mark for mark in panel.marks() if mark.resolved == resolved]
        if marks:
            bars = LineCollection([one.bar for one in marks], colors=look["color"], lw=0.45)
            ax.add_collection(bars, autolim=False)
            ax.plot(*zip(*(one.at for one in marks), strict=True), zorder=3, **look)
