"""The live plots of strategy fractions and mean payoff."""

import math
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QMouseEvent, QPalette
from PySide6.QtWidgets import QLabel, QWidget

from tolgui.base.arrays import Floats
from tolgui.gui.common.plots import ThemedPlot
from tolgui.gui.common.preferences import recall, remember
from tolgui.gui.common.theme import swatch, theme
from tolgui.gui.common.widgets import action, column, heading, label, row
from tolgui.gui.lattice.controller import Controller
from tolgui.gui.lattice.messages import Snapshot
from tolgui.lattice.history import FRACTIONS, PAYOFF, TIME
from tolgui.model.strategies import NAMES, PHASE_ORDER

_POINTS = 400  # per curve at least, and fewer than twice that
_LABELS = 4  # of the latest marks
_REFRESH = 100  # ms


def _round_up(value: float) -> float:
    """The next of a few round numbers, so that axes hold still most of the time."""
    decade = 10.0 ** math.floor(math.log10(value))
    return next(step * decade for step in (1, 1.5, 2, 3, 4, 5, 7, 10) if step * decade >= value)


def _percent(fraction: float) -> str:
    """Only an extinct strategy shows 0%, and only a lone survivor 100%."""
    if fraction in (0, 1):
        return f"{fraction:.0%}"
    return "<0.1%" if fraction < 0.0005 else f"{min(fraction, 0.999):.1%}"


def _thinned(x: Floats, low: float, high: float) -> Any:
    """Indices of enough points to draw this range, on a grid that holds still as the run grows."""
    spacing = 2.0 ** math.floor(math.log2(max(high - low, 1e-6) / _POINTS))
    grid = np.arange(math.floor(low / spacing), high / spacing + 2) * spacing
    found = np.searchsorted(x, grid)
    return np.unique(np.append(found, found[0] - 1).clip(0, len(x) - 1))


class _TimePlot(ThemedPlot):
    """The wheel and a drag zoom the time axis; a double click follows the run again."""

    def __init__(self, name: str, curves: int) -> None:
        super().__init__(name)
        self.setToolTip("Scroll to zoom in on time, drag to pan, double-click to see all.")
        self.setMinimumHeight(90)
        self.hideButtons()
        self.setMouseEnabled(x=True, y=False)
        self.disableAutoRange()
        self.getAxis("left").setWidth(36)
        self.following = True
        self.getViewBox().sigRangeChangedManually.connect(lambda: setattr(self, "following", False))
        self.marks, self.now = pg.PlotCurveItem(connect="pairs"), pg.InfiniteLine()
        self.curves = [pg.PlotCurveItem(skipFiniteCheck=True) for _ in range(curves)]
        for item in (self.marks, self.now, *self.curves):
            self.addItem(item, ignoreBounds=True)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.following = True
        self.getViewBox().sigXRangeChanged.emit(self.getViewBox(), self.viewRange()[0])

    def frame(self, times: tuple[float, float], values: tuple[float, float], log: bool) -> None:
        if self.getAxis("bottom").logMode != log:
            self.getAxis("bottom").setLogMode(log)
        if self.following and tuple(self.viewRange()[0]) != times:
            self.setXRange(*times, padding=0)
        if tuple(self.viewRange()[1]) != values:
            self.setYRange(*values, padding=0)


class Charts(QWidget):
    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self._controller = controller
        self.fractions = _TimePlot("Strategy fractions", 4)
        self.payoff = _TimePlot("Mean payoff", 1)
        self.payoff.setLabel("bottom", "t (MCS)")
        self.log_time = action(
            self,
            "&Logarithmic Time",
            self._switch_time,
            icon="math-log",
            key="Ctrl+L",
            checkable=True,
            tip="Plot time on a logarithmic axis",
        )
        self.log_time.setChecked(recall("log_time") == "yes")
        self._swatches, self.shares = [QLabel() for _ in NAMES], [label() for _ in NAMES]
        self._mean = label()
        self._levels = [
            pg.InfiniteLine(angle=0, label=text, labelOpts={"position": at})
            for text, at in (("σ", 0.97), ("r − 1", 0.88))
        ]
        self._labels = [pg.TextItem() for _ in range(_LABELS)]
        for plot, items in ((self.payoff, self._levels), (self.fractions, self._labels)):
            for item in items:
                plot.addItem(item, ignoreBounds=True)
        self._lay_out()
        self._timer = QTimer(self, interval=_REFRESH, singleShot=True)
        self._timer.timeout.connect(self.redraw)
        self._recolor()
        for signal in (
            controller.updated,
            self.fractions.sigXRangeChanged,
            self.payoff.sigXRangeChanged,
        ):
            signal.connect(self._redraw_soon)
        theme().changed.connect(self._recolor)

    def _lay_out(self) -> None:
        legend = row()
        for strategy in PHASE_ORDER:
            share = self.shares[strategy]
            share.setToolTip(NAMES[strategy])
            share.setFixedWidth(share.fontMetrics().horizontalAdvance("M <0.1%") + 2)
            legend.addLayout(pair := row(self._swatches[strategy], share, None))
            pair.setSpacing(3)
        legend.setSpacing(2)
        self._mean.setFixedWidth(self._mean.fontMetrics().horizontalAdvance("−888.888"))
        self._mean.setAlignment(Qt.AlignmentFlag.AlignRight)
        payoff_title = row(heading("Mean payoff per game"), None, self._mean)
        self.setLayout(
            box := column(
                heading("Strategy fractions"), legend, self.fractions, payoff_title, self.payoff
            )
        )
        box.setContentsMargins(8, 2, 8, 4)
        box.setSpacing(3)

    def _recolor(self) -> None:
        look = theme()
        for color, patch, curve in zip(
            look.palette.colors, self._swatches, self.fractions.curves, strict=True
        ):
            patch.setPixmap(swatch(color).pixmap(11))
            curve.setPen(pg.mkPen(look.line_color(color), width=2))
        self.payoff.curves[0].setPen(pg.mkPen(look.foreground, width=2))
        for plot in (self.fractions, self.payoff):
            plot.marks.setPen(pg.mkPen(look.muted, style=Qt.PenStyle.DotLine))
            plot.now.setPen(pg.mkPen(look.color(QPalette.ColorRole.Highlight), width=2))
        for level in self._levels:
            level.setPen(pg.mkPen(look.muted, style=Qt.PenStyle.DashLine))
            level.label.setColor(look.muted)
        for text in self._labels:
            text.setColor(look.foreground)
            text.fill = pg.mkBrush(*look.background.getRgb()[:3], 215)  # type: ignore[index]

    def _switch_time(self) -> None:
        remember("log_time", "yes" if self.log_time.isChecked() else "no")
        self.fractions.following = self.payoff.following = True
        self.redraw()

    def _redraw_soon(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _position(self, mcs: Any, snapshot: Snapshot) -> Any:
        t = np.asarray(mcs, float) - snapshot.zero
        return np.log10(np.maximum(t, 0.5)) if self.log_time.isChecked() else t

    def redraw(self) -> None:
        if not (snapshot := self._controller.snapshot):
            return
        for strategy in PHASE_ORDER:
            share = _percent(snapshot.fractions[strategy])
            self.shares[strategy].setText(f"{strategy.name} {share}")
        self._mean.setText(f"{snapshot.mean_payoff:.3f}")
        rows, log = snapshot.history, self.log_time.isChecked()
        x = self._position(rows[:, TIME], snapshot)
        last = _round_up(max(snapshot.end - snapshot.zero, 100))
        times = (0.0, math.log10(last)) if log else (float(-snapshot.zero), last)
        levels = snapshot.settings.sigma, snapshot.settings.r - 1
        for level, value in zip(self._levels, levels, strict=True):
            level.setValue(value)
        low, high = min(*levels, rows[:, PAYOFF].min()), max(*levels, rows[:, PAYOFF].max())
        pad = max(0.12 * (high - low), 0.1)
        self.fractions.frame(times, (-0.03, 1.03), log)
        self.payoff.frame(
            times, (math.floor(10 * (low - pad)) / 10, math.ceil(10 * (high + pad)) / 10), log
        )
        self._draw(self.fractions, x, rows[:, FRACTIONS], snapshot)
        self._draw(self.payoff, x, rows[:, [PAYOFF]], snapshot)
        self._label_marks(snapshot)

    def _draw(self, plot: _TimePlot, x: Floats, values: Floats, snapshot: Snapshot) -> None:
        times, heights = plot.viewRange()
        shown = _thinned(x, *times)
        for curve, series in zip(plot.curves, values[shown].T, strict=True):
            curve.setData(x[shown], series, skipFiniteCheck=True)
            curve.setVisible(plot is self.payoff or bool(series.any()))
        marks = self._position([mark.mcs for mark in snapshot.marks], snapshot)
        plot.marks.setData(np.repeat(marks, 2), np.tile(heights, len(marks)), connect="pairs")
        plot.now.setValue(float(self._position(snapshot.mcs, snapshot)))
        plot.now.setVisible(snapshot.mcs < snapshot.end)

    def _label_marks(self, snapshot: Snapshot) -> None:
        low, high = self.fractions.viewRange()[0]
        placed = [
            (float(self._position(m.mcs, snapshot)), m.label) for m in snapshot.marks if m.label
        ]
        latest = [(x, text) for x, text in placed if low <= x <= high][-_LABELS:]
        for index, item in enumerate(self._labels):
            item.setVisible(index < len(latest))
            if index < len(latest):
                x, text = latest[index]
                item.setText(text)
                item.setAnchor((int(x > (low + high) / 2), 0.5))
                item.setPos(x, 0.72 - 0.14 * index)
