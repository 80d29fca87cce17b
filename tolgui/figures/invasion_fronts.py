"""The territory of both sides over time, beside the space-time picture of the fronts."""

from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from tolgui.base.errors import InputError
from tolgui.experiments.invasion.contest import Contest
from tolgui.experiments.invasion.looks import AXIS_NAMES, EVEN_COLOR, INNER_COLOR, OUTER_COLOR
from tolgui.experiments.invasion.result import InvasionResult

_MOST_CURVES = 50


def fronts_figure(result: InvasionResult) -> Figure:
    """Every contest is a thin line; the first is bold, and is the one pictured."""
    if not result.contests:
        raise InputError(f"there is no contest to plot: {result.replicas[0].loss}")
    figure = Figure(figsize=(7.1, 3.1), dpi=300, layout="constrained", facecolor="white")
    left, right = figure.subplots(1, 2)
    _draw_territory(left, result.contests[:_MOST_CURVES])
    if result.contests[0].samples[0].profile is not None:
        _draw_space_time(right, result.contests[0])
    speed = result.speed_text and f"; front speed {result.speed_text}"
    figure.suptitle(result.headline + speed, size=10)
    settings = result.setup.settings
    names = "r", "gamma", "threshold", "sigma", "noise", "lone_rule", "size", "seed"
    caption = f"{settings.caption(*names)}, G = {settings.group_size}"
    figure.supxlabel(f"{caption}, replicas: {len(result.contests)}", size=6.5, color="0.3")
    for axes in figure.axes:
        axes.tick_params(labelsize=7.5)
    return figure


def _draw_territory(axes: Axes, contests: list[Contest]) -> None:
    first = contests[0]
    for one in contests[1:]:
        axes.plot(one.times, one.inner_shares, color=INNER_COLOR, linewidth=0.5, alpha=0.4)
        axes.plot(one.times, 1 - one.inner_shares, color=OUTER_COLOR, linewidth=0.5, alpha=0.4)
    inner, outer = first.setup.inner.phase, first.setup.outer.phase
    axes.plot(first.times, first.inner_shares, color=INNER_COLOR, label=f"{inner} (inner)")
    axes.plot(first.times, 1 - first.inner_shares, color=OUTER_COLOR, label=f"{outer} (outer)")
    if first.front_speed is not None:
        axes.axvspan(*first.fit_window, color="0.93", zorder=0, label="speed fitted")
    axes.set(ylim=(-0.02, 1.02), xmargin=0)
    axes.set_xlabel("time (MCS)", size=8)
    axes.set_ylabel("share of the lattice", size=8)
    axes.legend(fontsize=7.5, frameon=False)


def _draw_space_time(axes: Axes, contest: Contest) -> None:
    assert contest.ground
    colors = LinearSegmentedColormap.from_list("sides", [OUTER_COLOR, EVEN_COLOR, INNER_COLOR])
    image = axes.imshow(
        contest.space_time().T,
        colors,
        vmin=0,
        vmax=1,
        origin="lower",
        extent=(0, max(contest.times[-1], 1), *contest.ground.span),
        aspect="auto",
        interpolation="nearest",
    )
    axes.set_xlabel("time (MCS)", size=8)
    axes.set_ylabel(AXIS_NAMES[contest.ground.axis], size=8)
    bar = axes.figure.colorbar(image, ax=axes, aspect=25, pad=0.02)
    bar.set_ticks([0, 1], labels=[contest.setup.outer.phase, contest.setup.inner.phase])
