"""The curves of all runs, overlaid: a plot for each strategy, and one for the payoff."""

from functools import partial

import pyqtgraph as pg
from PySide6.QtGui import QColor, QShowEvent
from PySide6.QtWidgets import QGridLayout, QLabel

from tolgui.figures.page import RUN_COLORS
from tolgui.gui.common.theme import swatch, theme
from tolgui.gui.common.widgets import clear, column, label, row
from tolgui.gui.export.offer import exportable
from tolgui.gui.lattice.controller import Controller
from tolgui.gui.lattice.messages import Snapshot
from tolgui.gui.lattice.time_charts import TimeCharts, payoff_range
from tolgui.gui.lattice.time_plot import TimePlot, thinned
from tolgui.lattice.history import PAYOFF, TIME, columns
from tolgui.model.model import Model

_REFRESH = 200  # ms
_KEYS_IN_A_ROW = 3
_SHARES = [[(share, f"{share:g}") for share in (0, 0.5, 1)]]


def run_color(place: int) -> QColor:
    return theme().line_color(RUN_COLORS[place])


def run_key(place: int) -> QLabel:
    """A stroke in the colour of a run's curves."""
    key = QLabel()
    key.setPixmap(swatch(run_color(place).name()).pixmap(14).scaled(16, 4))
    return key


class Curves(TimeCharts):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller, _REFRESH)
        self._drawn: tuple[Model, tuple[str, ...]] | None = None
        self._by_column: dict[int, TimePlot] = {}  # of the history
        self._keys, self._stack = QGridLayout(), column()
        self._stack.setSpacing(2)
        self.setLayout(box := column(self._keys, self._stack))
        box.setContentsMargins(8, 2, 8, 4)
        theme().changed.connect(self._recolor)

    def _build(self, model: Model, labels: tuple[str, ...]) -> None:
        self._drawn, self.plots, self._by_column = (model, labels), [], {}
        clear(self._stack)
        names = {1 + code: model.strategies[code] for code in model.order}
        names[len(columns(model)) - 1] = "payoff"
        for index, name in names.items():
            plot = self._by_column[index] = self._add_plot(f"Curves of {name}", len(labels))
            plot.setLabel("left", name)
            plot.getAxis("left").setWidth(46)
            plot.setMinimumHeight(64)
            plot.getViewBox().sigRangeChangedManually.connect(partial(self._share_times, plot))
            plot.released.connect(self._follow_again)
            exportable(plot, "series")
            self._stack.addWidget(plot, 2)
        *shares, payoff = self.plots
        for plot in shares:
            plot.getAxis("bottom").setStyle(showValues=False)
            plot.getAxis("left").setTicks(_SHARES)
        payoff.setLabel("bottom", "t (MCS)")
        payoff.setMinimumHeight(110)
        self._stack.setStretchFactor(payoff, 3)
        self._recolor()

    def _recolor(self) -> None:
        clear(self._keys)
        for place, text in enumerate(self._drawn[1] if self._drawn else ()):
            (name := label(text)).setMinimumWidth(1)
            self._keys.addLayout(pair := row(run_key(place), name), *divmod(place, _KEYS_IN_A_ROW))
            pair.setStretch(1, 1)
            for plot in self.plots:
                plot.curves[place].setPen(pg.mkPen(run_color(place), width=2))
        self._recolor_marks()

    def _share_times(self, moved: TimePlot, *_: object) -> None:
        for plot in self.plots:
            plot.following = False
            plot.setXRange(*moved.viewRange()[0], padding=0)

    def _follow_again(self) -> None:
        for plot in self.plots:
            plot.following = True

    def showEvent(self, event: QShowEvent) -> None:
        self._redraw_soon()

    def redraw(self) -> None:
        now = self._controller.snapshot
        if not (now and now.labels and self.isVisible()):
            return
        if (now.settings.model, now.labels) != self._drawn:
            self._build(now.settings.model, now.labels)
        payoffs = payoff_range(one.history[:, PAYOFF] for one in now.abreast)
        for plot in self.plots:
            self._frame(plot, payoffs if plot is self.plots[-1] else (-0.08, 1.08), now)
            self._mark(plot, [now.start] if now.start else [], now)  # where the runs part
        for place, one in enumerate(now.abreast):
            self._draw(place, one)

    def _draw(self, place: int, run: Snapshot) -> None:
        x = self._position(run.history[:, TIME], run)
        shown = thinned(x, *self.plots[0].viewRange()[0])
        for index, plot in self._by_column.items():
            plot.curves[place].setData(x[shown], run.history[shown, index], skipFiniteCheck=True)
