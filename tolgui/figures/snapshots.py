"""Snapshots of lattices: one, a row in the style of Fig. 5, or a row for each of several runs."""

import math
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from tolgui.base.progress import Progress, silent
from tolgui.experiments.stills import CloseUp, Still, Stills, take_stills, usual_inset
from tolgui.figures import margins, style
from tolgui.figures.captions import extent_caption, run_caption, strategy_label, time_text
from tolgui.figures.cells import draw_cells
from tolgui.figures.page import Page
from tolgui.figures.plot import Plot, Row
from tolgui.files.formats import PICTURE
from tolgui.files.movie.options import Box
from tolgui.files.provenance import run_provenance
from tolgui.lattice.record import Record

_GAP, _LABEL = 0.05, 0.16  # inches: between panels; of a line of text beside one
_NARROWEST, _TALLEST = 1.05, 7.0  # inches: of a panel before its row wraps; of all panels
_PAGE = Page()


class SnapshotGrid(Plot):
    """Runs given by label have the same times, size and strategies."""

    def __init__(self, stills: Stills | Mapping[str, Stills]) -> None:
        self._runs = {"": stills} if isinstance(stills, Stills) else dict(stills)
        self._first = first = next(iter(self._runs.values()))
        self._across = len(first.stills) + bool(first.close_up)
        self._labelled = any(self._runs) and self._across > 1  # a row for each run
        self._shape = first.stills[0].cells.shape
        self.panels = len(self._runs) * self._across
        self.name = "snapshots" if self.panels > 1 else "lattice"
        self.size = "page" if self.panels > 2 else "column"
        records = [one.record for one in self._runs.values()]
        extent = extent_caption(first.stills[0].settings, first.crop, first.view)
        self.caption = " · ".join([run_caption(records, first.times[0], first.times[-1]), *extent])
        if any(self._runs) and not self._labelled:  # the labels take the place of the one time
            self.title = f"{time_text(first.times[0])} MCS"

    def grid(self, width: float) -> tuple[int, int]:
        if self._labelled:
            return len(self._runs), self._across
        narrowest = _NARROWEST * max(self._shape[1] / self._shape[0], 1)
        rows = math.ceil(self.panels / max(int(width / narrowest), 1))
        return rows, math.ceil(self.panels / rows)

    def _overhead(self, rows: int, columns: int) -> tuple[float, float]:
        """The width and height that are not pictures."""
        titles = 1 if self._labelled else rows
        return (columns + 1) * _GAP + _LABEL * self._labelled, rows * _GAP + titles * _LABEL

    def _cell(self, rows: int, columns: int, width: float, height: float) -> float:
        """The side of a cell, in inches, if such a grid is to fit such a room."""
        across, down = self._overhead(rows, columns)
        wide, tall = (width - across) / columns, (height - down) / rows
        return float(max(min(wide / self._shape[1], tall / self._shape[0]), 1e-5))

    def height(self, width: float) -> float:
        rows, columns = self.grid(width)
        cell = self._cell(rows, columns, width, _TALLEST)
        return float(rows * cell * self._shape[0] + self._overhead(rows, columns)[1])

    def draw(self, axes: Sequence[Axes], palette: str) -> Sequence[Artist]:
        free = iter(axes)
        for row, (label, run) in enumerate(self._runs.items()):
            for number, still in enumerate(run.stills):
                letter = "" if self._labelled else style.panel_letter(number, len(run.stills))
                title = f"{letter}{time_text(still.t)}" + " MCS" * (number == 0)
                one, rgb = next(free), still.settings.model.palette(palette).rgb
                if self._labelled:
                    draw_cells(one, rgb[still.cells], "" if row else title, "" if number else label)
                else:
                    draw_cells(one, rgb[still.cells], label or title)
                walls = still.walls.reshape(-1, 2, 2).tolist()
                one.add_collection(LineCollection(walls, colors="black", linewidths=0.7))
                if (near := run.close_up) and near.of == number:
                    _mark(one, still, run.crop, near)
                    title = f"inset of {letter.strip()}" if letter else "inset"
                    draw_cells(next(free), rgb[near.cells], "" if row else title)
        return self._keys(palette)

    def _keys(self, palette: str) -> list[Artist]:
        stills = [still for run in self._runs.values() for still in run.stills]
        model = stills[0].settings.model
        colors = model.palette(palette).colors
        return [
            Patch(facecolor=colors[code], label=strategy_label(model, code), ec="0.2", lw=0.3)
            for code in model.order
            if any(still.fractions[model.strategies[code]] for still in stills)
        ]

    def fit(self, figure: Figure) -> None:
        """Place the panels by hand, at a resolution that makes each cell a square of pixels."""
        bottom, top = margins.take_room(figure)
        width, height = figure.get_size_inches()
        wraps = [(math.ceil(self.panels / n), n) for n in range(1, self.panels + 1)]
        grids = [self.grid(width), *([] if self._labelled else wraps)]
        rows, columns = max(
            grids, key=lambda one: round(self._cell(one[0], one[1], width, top - bottom), 7)
        )
        cell = self._cell(rows, columns, width, top - bottom)
        whole = math.ceil(cell * style.PNG_DPI) / cell
        dpi = figure.dpi = whole if whole <= 2 * style.PNG_DPI else style.PNG_DPI
        tall, wide = (cell * side for side in self._shape)
        across, down = self._overhead(rows, columns)
        left = (width - columns * wide - across) / 2 + _GAP + _LABEL * self._labelled
        slack = (top - bottom - rows * tall - down) / 2  # on a slide
        margins.lower_legend(figure, slack)
        top -= slack + _LABEL
        for number, axes in enumerate(figure.axes):
            row, column = divmod(number, columns)
            x = left + column * (wide + _GAP)
            y = top - tall - row * (tall + _GAP + _LABEL * (not self._labelled))
            x, y = round(x * dpi) / dpi, round(y * dpi) / dpi
            axes.set_position((x / width, y / height, wide / width, tall / height))
            margins.shrink_to(axes.title, wide)
            margins.shrink_to(axes.yaxis.label, tall)

    def rows(self) -> Iterator[Row]:
        """The fractions in each snapshot; of a lone one, its cells."""
        if self.panels == 1:
            yield from _cell_rows(self._first)
            return
        for label, run in self._runs.items():
            yield from (({"run": label} if label else {}) | row for row in run.rows())

    def provenance(self) -> str:
        near = self._first.close_up
        details = {"times": self._first.times, "crop": self._first.crop, "inset": near and near.box}
        return run_provenance([one.record for one in self._runs.values()], **details)


def _cell_rows(run: Stills) -> Iterator[Row]:
    names = run.stills[0].settings.model.strategies
    for y, line in zip(run.view.rows.tolist(), run.stills[0].cells, strict=True):
        for x, code in zip(run.view.columns.tolist(), line.tolist(), strict=True):
            yield {"x": x, "y": y, "strategy": names[code]}


def _mark(axes: Axes, still: Still, crop: Box, near: CloseUp) -> None:
    shrink = np.divide(still.cells.shape[::-1], crop[2:])
    x, y, width, height = np.tile(shrink, 2) * np.subtract(near.box, (*crop[:2], 0, 0))
    for color, thickness in (("white", 1.8), ("black", 0.8)):  # to show on any colour
        look: dict[str, Any] = {"edgecolor": color, "linewidth": thickness}
        axes.add_patch(Rectangle((x, y), width, height, fill=False, **look))


def save_panel(
    record: Record,
    path: str | os.PathLike[str],
    times: Iterable[int] | str | None = None,
    *,
    inset: Box | str | None = None,
    page: Page = _PAGE,
    progress: Progress = silent,
) -> None:
    """Write snapshots of a run as PDF, SVG or PNG. Unless asked, only an invasion has an inset."""
    PICTURE.check(Path(path))
    stills = take_stills(record, times, usual_inset(record) if inset is None else inset, progress)
    SnapshotGrid(stills).save(path, page, progress)
