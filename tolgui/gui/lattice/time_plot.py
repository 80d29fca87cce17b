"""A plot of curves against the time of a run."""

import math
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Signal
from PySide6.QtGui import QMouseEvent

from tolgui.base.arrays import Floats
from tolgui.gui.common.plots import ThemedPlot

_POINTS = 400  # per curve at least, and fewer than twice that


def round_up(value: float) -> float:
    """The next of a few round numbers, so that axes hold still most of the time."""
    decade = 10.0 ** math.floor(math.log10(value))
    return next(step * decade for step in (1, 1.5, 2, 3, 4, 5, 7, 10) if step * decade >= value)


def thinned(x: Floats, low: float, high: float) -> Any:
    """Indices of enough points to draw this range, on a grid that holds still as the run grows."""
    spacing = 2.0 ** math.floor(math.log2(max(high - low, 1e-6) / _POINTS))
    grid = np.arange(math.floor(low / spacing), high / spacing + 2) * spacing
    found = np.searchsorted(x, grid)
    return np.unique(np.append(found, found[0] - 1).clip(0, len(x) - 1))


class TimePlot(ThemedPlot):
    """The wheel and a drag zoom the time axis; a double click follows the run again."""

    released = Signal()  # by that double click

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
        self.curves: list[pg.PlotCurveItem] = []
        for item in (self.marks, self.now):
            self.addItem(item, ignoreBounds=True)
        self.set_curve_count(curves)

    def set_curve_count(self, count: int) -> None:
        while len(self.curves) > count:
            self.removeItem(self.curves.pop())
        while len(self.curves) < count:
            self.curves.append(pg.PlotCurveItem(skipFiniteCheck=True))
            self.addItem(self.curves[-1], ignoreBounds=True)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.following = True
        self.released.emit()
        self.getViewBox().sigXRangeChanged.emit(self.getViewBox(), self.viewRange()[0])

    def frame(self, times: tuple[float, float], values: tuple[float, float], log: bool) -> None:
        if self.getAxis("bottom").logMode != log:
            self.getAxis("bottom").setLogMode(log)
        if self.following and tuple(self.viewRange()[0]) != times:
            self.setXRange(*times, padding=0)
        if tuple(self.viewRange()[1]) != values:
            self.setYRange(*values, padding=0)
