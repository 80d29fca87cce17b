"""The fractions along the orbit, against time."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QSize

from tolgui.base.arrays import Floats
from tolgui.gui.common.plots import ThemedPlot
from tolgui.gui.common.theme import theme
from tolgui.mixed.attractors import not_dying
from tolgui.mixed.flow import Orbit
from tolgui.model.strategies import LETTERS

_COLUMNS = 600  # a longer orbit is drawn as its lowest and highest value in this many spans


def envelope(times: Floats, values: Floats) -> tuple[Floats, Floats]:
    """At most about 2,400 of the points, keeping every peak that the plot could show."""
    if len(times) <= 4 * _COLUMNS:
        return times, values
    spans = (times / times[-1] * _COLUMNS).astype(int)
    firsts = np.flatnonzero(np.diff(spans, prepend=-1))
    lows, highs = np.minimum.reduceat(values, firsts), np.maximum.reduceat(values, firsts)
    lasts = np.append(firsts[1:], len(values)) - 1
    rising = values[lasts] >= values[firsts]
    pairs = np.column_stack([np.where(rising, lows, highs), np.where(rising, highs, lows)])
    return np.column_stack([times[firsts], times[lasts]]).ravel(), pairs.ravel()


class SeriesPlot(ThemedPlot):
    def __init__(self) -> None:
        super().__init__("Time series of the orbit", "Fraction", "Time")
        self._orbit: Orbit | None = None
        self._logarithmic = False
        self.setMouseEnabled(x=False, y=False)
        self.hideButtons()
        self.getAxis("left").setWidth(54)
        self.lines = [self.plot(antialias=True) for _ in LETTERS]
        for line in self.lines:
            line.curve.setSegmentedLineMode("on")
        self._recolor()
        theme().changed.connect(self._recolor)

    def sizeHint(self) -> QSize:
        return QSize(380, 220)

    def _recolor(self) -> None:
        for line, color in zip(self.lines, theme().palette.colors, strict=True):
            line.setPen(pg.mkPen(color, width=2))

    def set_logarithmic(self, logarithmic: bool) -> None:
        self._logarithmic = logarithmic
        self.setLabel("left", "log₁₀ fraction" if logarithmic else "Fraction")
        if self._orbit:
            self.show_orbit(self._orbit)

    def show_orbit(self, orbit: Orbit) -> None:
        self._orbit = orbit
        times, present = orbit.times, np.isfinite(orbit.logs[0])
        values = orbit.logs / np.log(10) if self._logarithmic else orbit.fractions
        for code, line in enumerate(self.lines):
            line.setData(*(envelope(times, values[:, code]) if present[code] else ([], [])))
        # A dying strategy falls without end; it leaves the plot rather than flatten the rest.
        lowest = min(values[:, not_dying(orbit[len(orbit) // 4 :])].min() * 1.2, -6)
        span = (lowest, 0) if self._logarithmic else (0, 1)
        self.setXRange(0, times[-1], padding=0)
        self.setYRange(*span, padding=0.03)
