"""The diagrams of any sweep: maps over two parameters, and curves over one."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib import patheffects
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from tolgui.base.errors import InputError
from tolgui.experiments.sweep.chart import Chart
from tolgui.experiments.sweep.diagram import Diagram
from tolgui.experiments.sweep.plan import NO_EXTINCTION, Sweep
from tolgui.experiments.sweep.results import table_rows
from tolgui.experiments.sweep.transitions import CONTINUOUS, DISCONTINUOUS, UNDECIDED, boundaries
from tolgui.experiments.sweep.trial import HETEROCLINIC
from tolgui.experiments.sweep.verdict import NO_PHASE
from tolgui.figures.colors import GREY, chosen_color, phase_colors, phase_picture, quantity_labels
from tolgui.figures.plot import Plot, Row
from tolgui.figures.style import frame, panel_letter
from tolgui.files.provenance import provenance

MOST_PANELS = 36
_PIXELS = 1000  # along a side of a map
_DASHES: dict[str, Any] = {CONTINUOUS: "-", DISCONTINUOUS: (0, (3.5, 2)), UNDECIDED: (0, (1, 1.6))}
_UNSURE: dict[str, Any] = {
    "ls": "",
    "marker": "o",
    "ms": 2,
    "mfc": "white",
    "mec": "0.3",
    "mew": 0.4,
}


def check_panels(sweep: Sweep) -> None:
    if sweep.layers > MOST_PANELS:
        raise InputError(
            f"a plot has at most {MOST_PANELS} panels, and this sweep needs {sweep.layers:,}; "
            "export it as CSV instead"
        )


class SweepPlot(Plot):
    """A panel for each layer. `color` is "phase", a strategy or "payoff"."""

    name = "phase-diagram"
    aspect = 0.8

    def __init__(self, diagrams: Sequence[Diagram], color: str | None = None) -> None:
        self._diagrams, self._sweep = diagrams, diagrams[0].sweep
        self._color = chosen_color(self._sweep, color)
        self.panels, self.size = len(diagrams), "column" if len(diagrams) == 1 else "page"
        self.warning, self.caption = diagrams[0].shortfall, self._sweep.caption()
        if self._sweep.mutating:
            self.caption += f". {NO_EXTINCTION}"

    def rows(self) -> Iterator[Row]:
        return table_rows(self._sweep, (row for one in self._diagrams for row in one.rows))

    def provenance(self) -> str:
        return provenance(self._sweep.model, self._sweep.to_json(), method=self._sweep.method)

    def draw(self, axes: Sequence[Axes], palette: str) -> list[Artist]:
        diagrams, color, model = self._diagrams, self._color, self._sweep.model
        phases = sorted({x for one in diagrams for x in one.phases}, key=lambda x: (len(x), x))
        fills, scale = phase_colors(model, phases, palette), _scale(diagrams, color)
        inks = dict(zip(model.strategies, model.palette(palette).colors, strict=True))
        inks = inks if color == "phase" else {color: inks.get(color, "black")}
        quantity = quantity_labels(model)[color] if color != "phase" else "Fraction"
        for n, (ax, diagram) in enumerate(zip(axes, diagrams, strict=True)):
            if diagram.flat:
                _draw_curves(ax, diagram, inks, fills)
            else:
                _draw_map(ax, Chart(diagram, _PIXELS), color, fills, scale)
            across, up, *_ = *diagram.labels, quantity
            frame(ax, across, up, panel_letter(n, len(axes)) + diagram.title)
        keys: list[Artist] = []
        if color == "phase" and diagrams[0].flat:
            keys += [Line2D([], [], color=c, marker="o", ms=3, label=n) for n, c in inks.items()]
            if not self._sweep.smooth:  # where a name may not fit over its point
                keys += _phase_keys(fills, 0.35)
        elif color == "phase":
            keys += _phase_keys(fills, 1)
        elif not diagrams[0].flat:
            shades, tall = ScalarMappable(scale, "viridis"), 25 * (1 + (len(axes) > 3))
            frame(axes[0].figure.colorbar(shades, ax=axes, aspect=tall, pad=0.02).ax, "", quantity)
        return keys + _line_keys(axes) + unsure_key(diagrams)


def _scale(diagrams: Sequence[Diagram], color: str) -> Normalize:
    """One for all panels, so that they can be compared."""
    ends = [end for one in diagrams for end in one.span(color)] if color != "phase" else []
    return Normalize(min(ends, default=0), max(ends, default=1))


def _draw_map(
    axes: Axes, chart: Chart, color: str, fills: dict[str, str], scale: Normalize
) -> None:
    diagram = chart.diagram
    shown: dict[str, Any] = {"origin": "lower", "extent": chart.extent, "aspect": "auto"}
    if color == "phase":
        axes.imshow(phase_picture(chart, fills).swapaxes(0, 1), interpolation="none", **shown)
    else:
        axes.set_facecolor(GREY)
        axes.imshow(chart.values(color).T, "viridis", scale, interpolation="none", **shown)
    for line in chart.lines:
        if color != "phase":  # the colours run from dark to light
            axes.plot(*line.path.T, color="white", lw=1.9)
        axes.plot(*line.path.T, color="black", lw=0.9, ls=_DASHES[line.kind], gid=line.kind)
    if diagram.unsure.any():
        axes.plot(*diagram.positions[diagram.unsure].T, clip_on=False, **_UNSURE)
    halo = [patheffects.withStroke(linewidth=1.6, foreground="white")] if color != "phase" else []
    for phase, x, y in chart.names:
        axes.text(x, y, phase, size=8, ha="center", va="center_baseline", path_effects=halo)
    axes.set(xlim=chart.extent[:2], ylim=chart.extent[2:])


def _draw_curves(axes: Axes, diagram: Diagram, inks: dict[str, str], fills: dict[str, str]) -> None:
    edges, smooth = diagram.edges(0), diagram.sweep.smooth
    for phase, left, right in diagram.stretches():
        axes.axvspan(left, right, color=fills[phase], alpha=0.35, lw=0)
        if right - left > 0.028 * len(phase) * np.ptp(edges):
            at = axes.get_xaxis_transform()
            axes.text((left + right) / 2, 0.98, phase, transform=at, size=7, ha="center", va="top")
    for line in boundaries(diagram):
        axes.axvline(line.path[0, 0], color="0.3", lw=0.7, ls=_DASHES[line.kind], gid=line.kind)
    for name, ink in inks.items():
        draw_series(axes, diagram, name, color=ink, marker="o", ls="-" if smooth else ":")
    if not smooth:
        axes.set_xticks(*zip(*diagram.ticks(), strict=True))
    axes.set_xlim(*edges[[0, -1]])
    axes.margins(y=0.14)  # room for the names
    if len(inks) > 1:
        axes.set_ylim(-0.03, 1.12)


def draw_series(axes: Axes, diagram: Diagram, name: str, **style: Any) -> None:
    """One quantity along the first axis, with standard errors. Unsure points are open."""
    points = diagram.positions[:, 0], diagram.column(name), diagram.column(f"{name}_se")
    draw_points(axes, *points, diagram.unsure, **style)


def draw_points(axes: Axes, x: Any, y: Any, errors: Any, unsure: Any, **style: Any) -> None:
    marks: dict[str, Any] = {"ms": 3, "mew": 0.6, "lw": 0.9, "clip_on": False} | style
    axes.plot(x, y, **marks)
    axes.vlines(x, y - np.nan_to_num(errors), y + np.nan_to_num(errors), marks["color"], lw=0.6)
    if unsure.any():
        hollow: dict[str, Any] = marks | {"ls": "", "mfc": "white", "label": None}
        axes.plot(x[unsure], y[unsure], **hollow)


def unsure_key(diagrams: Iterable[Diagram]) -> list[Artist]:
    drawn = (
        row
        for one in diagrams
        for row, shown in zip(one.rows, one.shown, strict=True)
        if not one.flat or shown != NO_PHASE
    )
    doubts = {row.doubt for row in drawn if row.status != "sure"}
    name = HETEROCLINIC if doubts == {HETEROCLINIC} else "unsure"
    key = Line2D([], [], label=name, ls="", marker="o", ms=3, mfc="white", mec="0.3", mew=0.5)
    return [key] if doubts else []


def _phase_keys(fills: dict[str, str], alpha: float) -> list[Artist]:
    names = {phase: "no phase found" if phase == NO_PHASE else phase for phase in fills}
    return [Patch(fc=(fills[x], alpha), ec="0.5", lw=0.4, label=names[x]) for x in fills]


def _line_keys(axes: Sequence[Axes]) -> list[Artist]:
    drawn = {line.get_gid() for one in axes for line in one.lines}
    kinds = (kind for kind in _DASHES if kind in drawn)
    return [Line2D([], [], color="black", lw=0.9, ls=_DASHES[kind], label=kind) for kind in kinds]
