"""pyqtgraph plots in the colours of the theme."""

import html
import math
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetrics

from tolgui.gui.common.gestures import GestureGuard
from tolgui.gui.common.theme import theme

pg.setConfigOptions(imageAxisOrder="row-major", useNumba=False)


def log_ticks(low: float, high: float, room: float) -> list[float]:
    """Round numbers between 10**low and 10**high, as logarithms at least `room` apart."""
    if high - low < 0.7:  # too short for 1, 2, 5: even steps, wide enough at the crowded end
        least = 10**high - 10 ** (high - room)
        decade = 10.0 ** math.floor(math.log10(least))
        step = next(decade * one for one in (1, 2, 5, 10) if decade * one >= least)
        counts = range(math.ceil(10**low / step), math.floor(10**high / step) + 1)
        return [math.log10(count * step) for count in counts]
    leads = (1, 2, 5) if room <= math.log10(2) else (1, 3) if room <= math.log10(3) else (1,)
    stride = math.ceil(room)
    decades = range(math.floor(low / stride) * stride, math.ceil(high) + 1, stride)
    ticks = (decade + math.log10(lead) for decade in decades for lead in leads)
    return [tick for tick in ticks if low - 1e-9 <= tick <= high + 1e-9]


def _log_label(tick: float) -> str:
    value = float(f"{10**tick:.9g}")
    if tick == round(tick) and abs(tick) >= 4:
        return "10" + str(round(tick)).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return f"{value:,.0f}" if value >= 10_000 else f"{value:g}"


class _TimeAxis(pg.AxisItem):  # type: ignore[misc]
    """On a logarithmic scale, pyqtgraph labels every tick however close they are."""

    def logTickValues(self, low: float, high: float, size: float, usual: Any) -> Any:
        low, high = (min(max(end, -20), 20) for end in sorted((low, high)))
        if high - low < 1e-9 or size < 1:
            return []
        metrics = QFontMetrics(self.font())
        for widest in (3, 5, 7, 10, 14, 28):  # characters
            room = metrics.horizontalAdvance("0" * (widest + 1)) * (high - low) / size
            ticks = log_ticks(low, high, room)
            if all(len(_log_label(tick)) <= widest for tick in ticks):
                break
        return [(1.0, ticks)]

    def logTickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [_log_label(value) for value in values]


class ThemedPlot(pg.PlotWidget):  # type: ignore[misc]
    """A plot without pyqtgraph's own menu, whose exporters are not fit for publication."""

    def __init__(self, name: str, left: str = "", bottom: str = "", box: Any = None) -> None:
        super().__init__(enableMenu=False, viewBox=box, axisItems={"bottom": _TimeAxis("bottom")})
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.getPlotItem().setContentsMargins(2, 6, 10, 2)
        for side, text in (("left", left), ("bottom", bottom)):
            self.getAxis(side).enableAutoSIPrefix(False)
            self.getAxis(side).setStyle(maxTickLevel=1)
            if text:
                self.setLabel(side, text)
        self._recolor_frame()
        theme().changed.connect(self._recolor_frame)
        GestureGuard(self.viewport(), self._let_go)

    def name_axes(self, bottom: str, left: str) -> None:
        """With any text, markup included."""
        for side, text in (("bottom", bottom), ("left", left)):
            self.setLabel(side, html.escape(text))

    def _let_go(self) -> None:
        scene = self.scene()
        scene.dragItem, scene.dragButtons, scene.clickEvents, scene.lastDrag = None, [], [], None

    def _recolor_frame(self) -> None:
        self.setBackground(theme().background)
        for side in ("left", "bottom"):
            self.getAxis(side).setPen(theme().muted)
            self.getAxis(side).setTextPen(theme().foreground)
