"""Territory over time, and the space-time picture of the fronts."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor

from tolgui.experiments.invasion.contest import Contest
from tolgui.experiments.invasion.looks import AXIS_NAMES, EVEN_COLOR, INNER_COLOR, OUTER_COLOR
from tolgui.gui.common.plots import ThemedPlot

_MOST_CURVES = 20


class _TimePlot(ThemedPlot):
    def __init__(self, name: str, left: str, bottom: str, tip: str) -> None:
        super().__init__(name, left, bottom)
        self.setToolTip(f"<p>{tip}</p>")
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.getAxis("left").setWidth(48)
        self.setMinimumHeight(self.sizeHint().height())
        self.setXRange(0, 100, 0)
        self.now = pg.InfiniteLine(pen=pg.mkPen("#808080", style=Qt.PenStyle.DashLine))
        self.now.setZValue(5)
        self.addItem(self.now, ignoreBounds=True)

    def sizeHint(self) -> QSize:
        return QSize(240, 110)  # a scroll area would give it pyqtgraph's 480 pixels


class TerritoryPlot(_TimePlot):
    def __init__(self) -> None:
        tip = "Each side's share of the lattice: bold for the run on screen, thin for the replicas."
        super().__init__("Territory over time", "territory (%)", "", tip)
        self.setYRange(0, 100, 0.03)
        self._thin = [self._curve(color, 1, 90) for color in (INNER_COLOR, OUTER_COLOR)]
        self._bold = [self._curve(color, 2, 255) for color in (INNER_COLOR, OUTER_COLOR)]

    def _curve(self, name: str, width: int, alpha: int) -> pg.PlotCurveItem:
        color = QColor(name)
        color.setAlpha(alpha)
        curve = pg.PlotCurveItem(pen=pg.mkPen(color, width=width), connect="finite", antialias=True)
        self.addItem(curve)
        return curve

    def show_contest(self, contest: Contest | None) -> None:
        _fill(self._bold, [contest] if contest else [])

    def show_replicas(self, contests: Sequence[Contest]) -> None:
        _fill(self._thin, contests[:_MOST_CURVES])


def _fill(curves: Sequence[pg.PlotCurveItem], contests: Sequence[Contest]) -> None:
    """Several contests go into one curve, with gaps between them."""
    gap = np.array([np.nan])
    times = np.concatenate([part for one in contests for part in (one.times, gap)] or [gap[:0]])
    inner = np.concatenate([x for one in contests for x in (one.inner_shares, gap)] or [gap[:0]])
    for curve, share in zip(curves, (inner, 1 - inner), strict=True):
        curve.setData(times, 100 * share)


class SpaceTimePlot(_TimePlot):
    def __init__(self) -> None:
        tip = "Who holds each place, over time. The slope of a pale line is the speed of a front."
        super().__init__("Space-time picture of the fronts", AXIS_NAMES["x"], "t (MCS)", tip)
        colors = pg.ColorMap([0, 0.5, 1], [OUTER_COLOR, EVEN_COLOR, INNER_COLOR])
        self.image = pg.ImageItem()
        self.image.setLookupTable(colors.getLookupTable(nPts=256))
        self.addItem(self.image)
        self.setYRange(0, 200, 0)

    def show_contest(self, contest: Contest | None) -> None:
        self.image.setVisible(bool(contest and contest.samples))
        if contest and contest.samples and contest.ground:
            low, high = contest.ground.span
            levels = np.ascontiguousarray(255 * contest.space_time().T, np.uint8)
            self.image.setImage(levels, autoLevels=False)
            self.image.setRect(0, low, max(contest.times[-1], 1), high - low)
            self.setYRange(low, high, 0)
            self.setLabel("left", AXIS_NAMES[contest.ground.axis])
