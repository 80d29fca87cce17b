"""The fractions along the orbit, against time."""

import pyqtgraph as pg
from PySide6.QtCore import QSize

from tolgui.gui.common.plots import ThemedPlot
from tolgui.gui.common.theme import theme
from tolgui.mixed.curves import curves
from tolgui.mixed.study import Study
from tolgui.model.strategies import MOST_STRATEGIES


class SeriesPlot(ThemedPlot):
    def __init__(self) -> None:
        super().__init__("Time series of the orbit", "Fraction", "Time")
        self._study: Study | None = None
        self._logarithmic = False
        self.setMouseEnabled(x=False, y=False)
        self.hideButtons()
        self.getAxis("left").setWidth(54)
        self.lines = [self.plot(antialias=True) for _ in range(MOST_STRATEGIES)]
        for line in self.lines:
            line.curve.setSegmentedLineMode("on")
        theme().changed.connect(self._draw)

    def sizeHint(self) -> QSize:
        return QSize(380, 220)

    def set_logarithmic(self, logarithmic: bool) -> None:
        self._logarithmic = logarithmic
        self.setLabel("left", "log₁₀ fraction" if logarithmic else "Fraction")
        self._draw()

    def show_study(self, study: Study) -> None:
        self._study = study
        self._draw()

    def _draw(self) -> None:
        if not (study := self._study):
            return
        found, span = curves(study.flow, study.orbit, self._logarithmic)
        colors = theme().colors(study.flow.model).colors
        for code, line in enumerate(self.lines):
            line.setData(*found.get(code, ([], [])))
            if code in found:
                line.setPen(pg.mkPen(theme().line_color(colors[code]), width=2))
        self.setXRange(0, study.orbit.duration, padding=0)
        self.setYRange(*span, padding=0.03)
