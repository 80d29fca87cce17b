"""The territory of both sides over time, beside the space-time picture of the fronts."""

from collections.abc import Iterable, Sequence

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap

from tolgui.base.errors import InputError
from tolgui.experiments.invasion.contest import Contest
from tolgui.experiments.invasion.looks import AXIS_NAMES, EVEN_COLOR, INNER_COLOR, OUTER_COLOR
from tolgui.experiments.invasion.result import InvasionResult
from tolgui.figures import style
from tolgui.figures.captions import run_caption, settings_caption
from tolgui.figures.page import FRONTS
from tolgui.figures.plot import Plot, Row
from tolgui.files.provenance import provenance, run_provenance
from tolgui.lattice.record import Record

_MOST_CURVES = 50
_SIDES = LinearSegmentedColormap.from_list("sides", [OUTER_COLOR, EVEN_COLOR, INNER_COLOR])


class FrontsPlot(Plot):
    """Every contest is a thin line; the first is bold, and is the one pictured."""

    name = "fronts"

    def __init__(self, result: InvasionResult, show: str = "both", warning: str = "") -> None:
        if not result.contests:
            raise InputError(f"there is no contest to plot: {result.replicas[0].loss}")
        self._result, self._first, setup = result, result.contests[0], result.setup
        pictured = self._first.samples[0].profile is not None
        self._show = FRONTS.parse(show) if pictured else "territory"
        self.panels, self.size = (2, "page") if self._show == "both" else (1, "column")
        speed = result.speed_text and f"; front speed {result.speed_text}"
        self.title = result.headline + speed
        self.warning = f"{warning} {result.interruption}".strip()
        count = len(result.contests)
        about = f"{setup.layout} layout, settled for {setup.settle:,} MCS, {count:,} replica"
        self.caption = f"{settings_caption(setup.settings)} · {about}{'s' * (count > 1)}"

    def draw(self, axes: Sequence[Axes], palette: str) -> Sequence[Artist]:
        if self._show != "territory":
            self._draw_space_time(axes[-1])
        return [] if self._show == "space-time" else self._draw_territory(axes[0])

    def _draw_territory(self, axes: Axes) -> list[Artist]:
        first, contests = self._first, self._result.contests[:_MOST_CURVES]
        for one in contests[1:]:
            axes.plot(one.times, one.inner_shares, color=INNER_COLOR, lw=0.4, alpha=0.4)
            axes.plot(one.times, 1 - one.inner_shares, color=OUTER_COLOR, lw=0.4, alpha=0.4)
        inner, outer = (f"{phase} ({side})" for side, phase in first.setup.phases.items())
        keys: list[Artist] = [
            *axes.plot(first.times, first.inner_shares, color=INNER_COLOR, lw=1.3, label=inner),
            *axes.plot(first.times, 1 - first.inner_shares, color=OUTER_COLOR, lw=1.3, label=outer),
        ]
        if first.front_speed is not None:
            start, end = first.fit_window
            keys.append(axes.axvspan(start, end, color="0.92", zorder=0, label="speed fitted"))
        axes.set_ylim(-0.02, 1.02)
        style.frame(axes, "time (MCS)", "share of the lattice", style.panel_letter(0, self.panels))
        style.time_axis(axes, 0, max(one.times[-1] for one in contests))
        return keys

    def _draw_space_time(self, axes: Axes) -> None:
        contest, ground = self._first, self._first.ground
        assert ground
        last = max(contest.times[-1], 1)
        image = axes.imshow(
            contest.space_time().T,
            _SIDES,
            vmin=0,
            vmax=1,
            origin="lower",
            extent=(0, last, *ground.span),
            aspect="auto",
            interpolation="nearest",
        )
        style.frame(axes, "time (MCS)", AXIS_NAMES[ground.axis], style.panel_letter(1, self.panels))
        style.time_axis(axes, 0, last)
        bar = axes.figure.colorbar(image, ax=axes, aspect=25, pad=0.02)
        bar.set_ticks([0, 1], labels=[contest.setup.phases[side] for side in ("outer", "inner")])
        style.frame(bar.ax, "", "")

    def rows(self) -> Iterable[Row]:
        return self._result.rows()

    def provenance(self) -> str:
        found = self._result.to_json()
        settings = found.pop("settings")
        found["replicas"] = len(found["replicas"])
        warning = {"warning": self.warning} if self.warning else {}
        return provenance(self._result.setup.model, settings, **found, **warning)


class ContestPlot(FrontsPlot):
    """One run, which may be unfinished or edited."""

    def __init__(self, contest: Contest, record: Record, show: str = "both") -> None:
        warning = "This run was changed on the way." if contest.edited else ""
        super().__init__(InvasionResult(contest.setup, (contest,)), show, warning)
        self._record, self.title = record, contest.text
        self.caption = run_caption([record], -record.zero, record.end - record.zero)

    def provenance(self) -> str:
        return run_provenance(self._record, contest=self._first.to_json())
