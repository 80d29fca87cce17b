"""The layouts of the paper's figures, other than the phase diagrams and the invasion."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tolgui.experiments.sweep.diagram import Diagram
from tolgui.figures.colors import SERIES, quantity_labels
from tolgui.figures.diagram import draw_points, draw_series, unsure_key
from tolgui.figures.simplex import draw_scene
from tolgui.figures.style import COLUMN, LEGEND, PAGE, footnote, frame, new_figure
from tolgui.mixed import scene
from tolgui.mixed.flow import Flow
from tolgui.mixed.portrait import Portrait

Series = Mapping[str, Sequence[Diagram]]  # the layers of each sweep, by its name in the recipe
_MARKERS = "os^Dvp"


def simplex_figure(portraits: Sequence[tuple[Flow, Portrait]], palette: str) -> Figure:
    figure = new_figure(PAGE, 3.5)
    pair = figure.subplots(1, 2, gridspec_kw={"wspace": 0.06})
    for axes, letter, (flow, found) in zip(pair, "ab", portraits, strict=True):
        draw_scene(axes, scene.net(found), flow.game.model.palette(palette))
        frame(axes, "", "", f"({letter})  {flow.game.caption('threshold', 'r', 'gamma')}")
    shared = f"{flow.game['lone_rule']} rule, {flow.game.caption('sigma')}, G = {flow.group_size}"
    footnote(figure, f"well-mixed, {shared}")
    return figure


def against_synergy(series: Series, name: str) -> Figure:
    """A quantity against r for each H, and for the game without tolerant players."""
    figure = new_figure(COLUMN, 3.0)
    axes = figure.add_subplot()
    [reference] = series["without M"]
    if name == "payoff":
        ends = reference.axes[0][[0, -1]]
        axes.plot(ends, ends - 1, color="0.55", ls=(0, (4, 2)), lw=1, label="all C")
    draw_series(axes, reference, name, color="black", marker="x", label="D, C, L only", ms=2.4)
    for diagram, color, marker in zip(series["with M"], SERIES, _MARKERS, strict=False):
        draw_series(axes, diagram, name, color=color, marker=marker, label=diagram.title, ms=2.6)
    frame(axes, reference.labels[0], quantity_labels(reference.sweep.model)[name])
    if name != "payoff":
        axes.set_ylim(bottom=0)
    _legend(figure, axes, series)
    footnote(figure, series["with M"][0].sweep.caption())
    return figure


def against_threshold(series: Series) -> Figure:
    """Payoff against H for each r on the lattice, with the well-mixed population as an inset."""
    figure = new_figure(COLUMN, 3.5)
    axes = figure.add_subplot()
    _threshold_curves(axes, series["lattice"], 3.2)
    sweep = series["lattice"][0].sweep
    frame(axes, sweep.parameters["threshold"].label, quantity_labels(sweep.model)["payoff"])
    low, high = axes.get_ylim()
    axes.set_ylim(low, high + 0.06 * (high - low))  # room for the inset
    inset = axes.inset_axes((0.65, 0.66, 0.33, 0.32))
    _threshold_curves(inset, series["well-mixed"], 1.9)
    frame(inset, "", "")
    inset.tick_params(labelsize=6, pad=1.5)
    inset.text(0.97, 0.95, "well-mixed", size=6.5, ha="right", va="top", transform=inset.transAxes)
    inset.set_ymargin(0.1)
    _legend(figure, axes, series)
    footnote(figure, sweep.caption())
    return figure


def _threshold_curves(axes: Axes, layers: Sequence[Diagram], size: float) -> None:
    """Each layer is one H with r along it, and each curve is one r through the layers."""
    thresholds = np.array(layers[0].sweep.values["threshold"])
    payoffs, errors = (np.array([one.column(n) for one in layers]) for n in ("payoff", "payoff_se"))
    unsure = np.array([one.unsure for one in layers])
    for n, r in enumerate(layers[0].axes[0]):
        style = {"color": SERIES[n], "marker": _MARKERS[n], "ls": (0, (3, 2)), "lw": 0.7}
        points = thresholds, payoffs[:, n], errors[:, n], unsure[:, n]
        draw_points(axes, *points, ms=size, label=f"r = {r:g}", **style)
    axes.set_xticks(thresholds[:: 1 if size > 2 else 2])


def _legend(figure: Figure, axes: Axes, series: Series) -> None:
    keys, _ = axes.get_legend_handles_labels()
    keys += unsure_key(one for layers in series.values() for one in layers)
    options = LEGEND | {"handlelength": 1.6, "handletextpad": 0.4, "columnspacing": 0.9}
    figure.legend(handles=keys, loc="outside upper center", ncols=4, **options)
