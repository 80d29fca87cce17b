"""What panels of plots against time share: the kind of axis, and redrawing at a calm pace."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QWidget

from tolgui.base.arrays import Floats
from tolgui.gui.common.preferences import recall, remember
from tolgui.gui.common.theme import theme
from tolgui.gui.common.widgets import action
from tolgui.gui.lattice.controller import Controller
from tolgui.gui.lattice.messages import Snapshot
from tolgui.gui.lattice.time_plot import TimePlot, round_up


class TimeCharts(QWidget):
    def __init__(self, controller: Controller, refresh: int) -> None:
        """`refresh` is the least time between two drawings, in ms."""
        super().__init__()
        self._controller = controller
        self.plots: list[TimePlot] = []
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
        self._timer = QTimer(self, interval=refresh, singleShot=True)
        self._timer.timeout.connect(self.redraw)
        controller.updated.connect(self._redraw_soon)

    def redraw(self) -> None:
        raise NotImplementedError

    def _add_plot(self, name: str, curves: int) -> TimePlot:
        self.plots.append(plot := TimePlot(name, curves))
        plot.sigXRangeChanged.connect(self._redraw_soon)
        return plot

    def _switch_time(self) -> None:
        remember("log_time", "yes" if self.log_time.isChecked() else "no")
        for plot in self.plots:
            plot.following = True
        self.redraw()

    def _redraw_soon(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _position(self, mcs: Any, snapshot: Snapshot) -> Any:
        t = np.asarray(mcs, float) - snapshot.zero
        return np.log10(np.maximum(t, 0.5)) if self.log_time.isChecked() else t

    def _frame(self, plot: TimePlot, heights: tuple[float, float], snapshot: Snapshot) -> None:
        log, last = self.log_time.isChecked(), round_up(max(snapshot.end - snapshot.zero, 100))
        plot.frame((0.0, math.log10(last)) if log else (float(-snapshot.zero), last), heights, log)

    def _mark(self, plot: TimePlot, steps: Sequence[int], snapshot: Snapshot) -> None:
        """Draw a line at each of these steps, and one at the present if that is not the end."""
        marks, heights = self._position(steps, snapshot), plot.viewRange()[1]
        plot.marks.setData(np.repeat(marks, 2), np.tile(heights, len(marks)), connect="pairs")
        plot.now.setValue(float(self._position(snapshot.mcs, snapshot)))
        plot.now.setVisible(snapshot.mcs < snapshot.end)

    def _recolor_marks(self) -> None:
        for plot in self.plots:
            plot.marks.setPen(pg.mkPen(theme().muted, style=Qt.PenStyle.DotLine))
            plot.now.setPen(pg.mkPen(theme().color(QPalette.ColorRole.Highlight), width=2))


def payoff_range(payoffs: Iterable[Floats], levels: Iterable[float] = ()) -> tuple[float, float]:
    """Round limits with some room, which hold still most of the time."""
    heights = [*levels, *(end for one in payoffs for end in (one.min(), one.max()))]
    low, high = min(heights), max(heights)
    pad = max(0.12 * (high - low), 0.1)
    return math.floor(10 * (low - pad)) / 10, math.ceil(10 * (high + pad)) / 10
