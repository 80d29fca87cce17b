"""The diagrams of any sweep: maps over two parameters, and curves over one."""

import math
import string
from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import patheffects
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from tolgui.base.errors import InputError
from tolgui.experiments.sweep.chart import Chart
from tolgui.experiments.sweep.diagram import Diagram, load_diagrams
from tolgui.experiments.sweep.plan import Sweep
from tolgui.experiments.sweep.results import stored_sweep
from tolgui.experiments.sweep.transitions import CONTINUOUS, DISCONTINUOUS, UNDECIDED, boundaries
from tolgui.experiments.sweep.trial import HETEROCLINIC
from tolgui.experiments.sweep.verdict import NO_PHASE, region
from tolgui.figures.colors import COLOR_BY, QUANTITY_LABELS, phase_color, phase_picture
from tolgui.figures.style import COLUMN, LEGEND, PAGE, footnote, frame, new_figure, save_figure
from tolgui.model.palette import PAPER, Palette
from tolgui.model.strategies import LETTERS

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


def plot_sweep(
    store: str | PathLike[str],
    path: str | PathLike[str],
    color: str = "phase",
    palette: Palette = PAPER,
) -> None:
    """Draw a sweep as PDF, SVG or PNG, with a panel for each layer."""
    check_panels(stored_sweep(Path(store)))
    diagrams = load_diagrams(Path(store))
    save_figure(Path(path), sweep_figure(diagrams, COLOR_BY.parse(color), palette))


def sweep_figure(diagrams: Sequence[Diagram], color: str, palette: Palette) -> Figure:
    count = len(diagrams)
    columns = math.ceil(math.sqrt(count))
    rows = math.ceil(count / columns)
    figure = new_figure(max(PAGE / 2 * columns, COLUMN + 0.8), 2.7 * rows + 0.7)
    scale = _scale(diagrams, color)
    for n, diagram in enumerate(diagrams):
        axes = figure.add_subplot(rows, columns, n + 1)
        if diagram.flat:
            _draw_curves(axes, diagram, color, palette)
        else:
            _draw_map(axes, Chart(diagram, _PIXELS), color, palette, scale)
        up = QUANTITY_LABELS[color] if color != "phase" else "Fraction"
        letter = f"({string.ascii_lowercase[n]})  " if 1 < count <= 26 else ""
        frame(axes, diagram.labels[0], [*diagram.labels, up][1], letter + diagram.title)
    if color != "phase" and not diagrams[0].flat:
        bar = figure.colorbar(
            ScalarMappable(scale, "viridis"), ax=figure.axes, aspect=25 * rows, pad=0.02
        )
        frame(bar.ax, "", QUANTITY_LABELS[color])
    if keys := _keys(figure, diagrams, color, palette):
        most = int(figure.get_figwidth() * 1.1)
        across = math.ceil(len(keys) / math.ceil(len(keys) / most))
        figure.legend(handles=keys, loc="outside upper center", ncols=across, **LEGEND)
    footnote(figure, diagrams[0].sweep.caption())
    return figure


def _scale(diagrams: Sequence[Diagram], color: str) -> Normalize:
    """One for all panels, so that they can be compared."""
    ends = [end for one in diagrams for end in one.span(color)] if color != "phase" else []
    return Normalize(min(ends, default=0), max(ends, default=1))


def _draw_map(axes: Axes, chart: Chart, color: str, palette: Palette, scale: Normalize) -> None:
    diagram = chart.diagram
    shown: dict[str, Any] = {"origin": "lower", "extent": chart.extent, "aspect": "auto"}
    if color == "phase":
        axes.imshow(phase_picture(chart, palette).swapaxes(0, 1), interpolation="none", **shown)
    else:
        axes.set_facecolor(phase_color(NO_PHASE, palette))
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


def _draw_curves(axes: Axes, diagram: Diagram, color: str, palette: Palette) -> None:
    edges = diagram.edges(0)
    for phase, left, right in diagram.stretches():
        axes.axvspan(left, right, color=phase_color(phase, palette), alpha=0.35, lw=0)
        if right - left > 0.028 * len(phase) * np.ptp(edges):
            at = axes.get_xaxis_transform()
            axes.text((left + right) / 2, 0.98, phase, transform=at, size=7, ha="center", va="top")
    for line in boundaries(diagram):
        axes.axvline(line.path[0, 0], color="0.3", lw=0.7, ls=_DASHES[line.kind], gid=line.kind)
    for name in LETTERS if color == "phase" else [color]:
        ink = palette.colors[LETTERS.index(name)] if name != "payoff" else "black"
        draw_series(axes, diagram, name, color=ink, marker="o")
    axes.set_xlim(*edges[[0, -1]])
    axes.locator_params(axis="x", integer=bool((diagram.axes[0] % 1 == 0).all()))
    axes.margins(y=0.14)  # room for the names
    if color == "phase":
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
    drawn = (row for one in diagrams for row in one.rows if not one.flat or region(row) != NO_PHASE)
    doubts = {row.doubt for row in drawn if row.status != "sure"}
    name = HETEROCLINIC if doubts == {HETEROCLINIC} else "unsure"
    key = Line2D([], [], label=name, ls="", marker="o", ms=3, mfc="white", mec="0.3", mew=0.5)
    return [key] if doubts else []


def _keys(
    figure: Figure, diagrams: Sequence[Diagram], color: str, palette: Palette
) -> list[Artist]:
    keys: list[Artist] = []
    if color == "phase" and diagrams[0].flat:
        inks = zip(LETTERS, palette.colors, strict=True)
        keys += [Line2D([], [], color=ink, marker="o", ms=3, label=name) for name, ink in inks]
    elif color == "phase":
        phases = sorted(
            {phase for one in diagrams for phase in one.phases}, key=lambda s: (len(s), s)
        )
        for phase in phases:
            name = "no phase found" if phase == NO_PHASE else phase
            keys.append(Patch(facecolor=phase_color(phase, palette), ec="0.5", lw=0.4, label=name))
    drawn = {line.get_gid() for axes in figure.axes for line in axes.lines}
    for kind in (kind for kind in _DASHES if kind in drawn):
        keys.append(Line2D([], [], color="black", lw=0.9, ls=_DASHES[kind], label=kind))
    return keys + unsure_key(diagrams)
