"""Fractions and mean payoff over time, of one run or of several laid over each other."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from tolgui.base.arrays import Floats
from tolgui.base.errors import InputError
from tolgui.experiments.columns import beside, settings_columns
from tolgui.figures import style
from tolgui.figures.captions import edits_of, run_caption, strategy_label
from tolgui.figures.page import CURVES, RUN_COLORS
from tolgui.figures.plot import Plot, Row
from tolgui.files.provenance import run_provenance
from tolgui.lattice.history import FRACTIONS, PAYOFF, TIME, columns
from tolgui.lattice.record import Record

_MOST_MARKS = 40
_DASHES = ((0, (5, 2)), (0, (5, 1.5, 1, 1.5)), (0, (2, 2)))


class SeriesPlot(Plot):
    """One run has a curve for each strategy. Several have a panel for each, and a curve each."""

    name = "series"

    def __init__(
        self,
        records: Record | Mapping[str, Record],
        *,
        log_time: bool = False,
        show: str = CURVES.default,
        colors: Sequence[str] | None = None,
    ) -> None:
        """`colors` are those of the runs."""
        self._runs = {"": records} if isinstance(records, Record) else dict(records)
        self._records = list(self._runs.values())
        self._log, self._colors, show = log_time, colors or RUN_COLORS, CURVES.parse(show)
        self._model = self._records[0].now.settings.model
        self._span = self._time_span()
        seen = np.any([one.history[:, FRACTIONS].any(axis=0) for one in self._records], axis=0)
        alive = [code for code in self._model.order if seen[code]]
        groups = [[code] for code in alive] if len(self._runs) > 1 else [alive]
        self._groups = [] if show == "payoff" else groups  # the strategies of each panel
        self._payoff = show != "fractions"
        self.panels = len(self._groups) + self._payoff
        self.size = "page" if self.panels > 2 else "column"
        self.aspect = 0.55 if self.panels == 2 else 0.7
        first = min(int(one.history[0, TIME]) - one.zero for one in self._records)
        self.caption = run_caption(self._records, first, self._span[1])

    def _time_span(self) -> tuple[int, int]:
        if any(len(one.history) < 2 for one in self._records):
            raise InputError("a time series needs a run of one step or more")
        first = min(int(one.history[0, TIME]) - one.zero for one in self._records)
        last = max(one.end - one.zero for one in self._records)
        if self._log and last < 2:
            raise InputError("logarithmic time needs a run that has reached t = 2")
        return max(first, 1) if self._log else first, last

    def _shown(self, record: Record) -> tuple[Floats, Floats]:
        """The times and the rows of history on the axis."""
        rows = record.history[record.history[:, TIME] - record.zero >= self._span[0]]
        return rows[:, TIME] - record.zero, rows

    def draw(self, axes: Sequence[Axes], palette: str) -> Sequence[Artist]:
        keys: list[Artist] = []
        for one, codes in zip(axes, self._groups, strict=False):
            keys = self._draw_fractions(one, codes, palette)
        if self._payoff:
            curves = self._draw_payoff(axes[-1])
            keys = curves if len(self._runs) > 1 else keys
            keys = [*keys, *self._draw_levels(axes[-1])]
        for number, one in enumerate(axes):
            alone = len(self._runs) > 1 and number < len(self._groups)
            title = strategy_label(self._model, self._groups[number][0]) if alone else ""
            up = "fraction" if number < len(self._groups) else "mean payoff per game"
            style.frame(one, "time (MCS)", up, style.panel_letter(number, self.panels) + title)
            style.time_axis(one, *self._span, log=self._log)
            self._draw_marks(one)
        return keys

    def _draw_fractions(self, axes: Axes, codes: Sequence[int], palette: str) -> list[Artist]:
        keys: list[Artist] = []
        for number, (label, record) in enumerate(self._runs.items()):
            times, rows = self._shown(record)
            for code in codes:
                color, name = self._colors[number % len(self._colors)], label
                if len(self._runs) == 1:
                    color = style.line_color(self._model.palette(palette).colors[code])
                    name = strategy_label(self._model, code)
                keys += axes.plot(times, rows[:, FRACTIONS][:, code], color=color, lw=1, label=name)
        top = min(math.ceil(10 * axes.dataLim.y1 + 0.2) / 10, 1)
        axes.set_ylim(-0.02 * top, 1.02 * top)
        return keys

    def _draw_payoff(self, axes: Axes) -> list[Artist]:
        keys: list[Artist] = []
        for number, (label, record) in enumerate(self._runs.items()):
            times, rows = self._shown(record)
            color = self._colors[number % len(self._colors)] if len(self._runs) > 1 else "black"
            keys += axes.plot(times, rows[:, PAYOFF], color=color, lw=1, label=label)
        return keys

    def _draw_levels(self, axes: Axes) -> list[Line2D]:
        """The model's reference lines, where all the runs have the same."""
        first, *others = map(self._levels, self._records)
        shared = [name for name in first if all(one.get(name) == first[name] for one in others)]
        keys = []
        for number, name in enumerate(shared):
            times, levels = zip(*first[name], strict=True)
            look = {"color": "0.45", "lw": 0.6, "ls": _DASHES[number % len(_DASHES)], "zorder": 1}
            keys += axes.step(times, levels, where="post", label=name, **look)  # type: ignore[arg-type]
        return keys

    def _levels(self, record: Record) -> dict[str, list[tuple[int, float]]]:
        """The corners of each reference line, which moves with the parameters."""
        first, last = self._span
        at = {max(mcs - record.zero, first): x.reference_lines() for mcs, x in record.stages()}
        at[last] = at[max(at)]
        names = dict.fromkeys(name for lines in at.values() for name in lines)
        return {name: [(t, lines.get(name, np.nan)) for t, lines in at.items()] for name in names}

    def _draw_marks(self, axes: Axes) -> None:
        """A dotted line wherever a run was edited, and where its walls opened."""
        edits = {event.mcs - one.zero for one in self._records for event in edits_of(one)}
        times = sorted(t for t in edits | {0} if self._span[0] < t < self._span[1])
        for t in times[:: len(times) // _MOST_MARKS + 1]:
            axes.axvline(t, color="0.45", lw=0.6, ls=":", zorder=1)

    def rows(self) -> Iterator[Row]:
        stages = {label: record.stages() for label, record in self._runs.items()}
        used = {label: [settings_columns(x) for _, x in run] for label, run in stages.items()}
        # A change of model may bring other parameters.
        blank = dict.fromkeys(name for run in used.values() for one in run for name in one)
        for label, record in self._runs.items():
            starts = [mcs for mcs, _ in stages[label]]
            places = np.searchsorted(starts, record.history[:, TIME], "right") - 1
            for (mcs, *values), stage in zip(record.history.tolist(), places, strict=True):
                row = {"run": label} if len(self._runs) > 1 else {}
                numbers = dict(zip(columns(self._model), (int(mcs), *values), strict=True))
                measured = row | {"t": int(mcs) - record.zero} | numbers
                yield beside(measured, blank | used[label][stage])

    def provenance(self) -> str:
        return run_provenance(self._records)
