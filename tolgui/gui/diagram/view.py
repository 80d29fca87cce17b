"""The diagram on screen: a map over two parameters, or curves over one."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent

from tolgui.experiments.sweep.chart import Chart
from tolgui.experiments.sweep.transitions import CONTINUOUS, DISCONTINUOUS, UNDECIDED
from tolgui.figures.colors import phase_colors, phase_picture, quantity_labels
from tolgui.gui.common.plots import ThemedPlot
from tolgui.gui.common.theme import theme
from tolgui.model.strategies import LETTERS

DASHES = {
    CONTINUOUS: Qt.PenStyle.SolidLine,
    DISCONTINUOUS: Qt.PenStyle.DashLine,
    UNDECIDED: Qt.PenStyle.DotLine,
}
_INK = "#16191d"  # on the regions, which are pale in either theme
_CURSOR = "#f0269c"
_MOST_DOTS = 6000
_ARROWS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Down: (0, -1),
    Qt.Key.Key_Up: (0, 1),
}


class DiagramView(ThemedPlot):
    pointed = Signal()  # `row` may have changed
    open_requested = Signal()

    def __init__(self) -> None:
        super().__init__("Phase diagram", " ", " ")
        self.setAccessibleDescription("Arrow keys move between points, and Enter opens one.")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.chart: Chart | None = None
        self.color, self.dots = "phase", True
        self._cell: tuple[int, int] | None = None
        self._drawn: list[Any] = []
        self._cursor = pg.ScatterPlotItem(size=14, pen=pg.mkPen(_CURSOR, width=3), brush=None)
        self._rule = pg.InfiniteLine(pen=pg.mkPen(_CURSOR, width=1.5))
        for item in (self._cursor, self._rule):
            item.setZValue(10)
            self.addItem(item, ignoreBounds=True)
        self._bar = pg.ColorBarItem(colorMap="viridis", interactive=False, colorMapMenu=False)
        plot = self.getPlotItem()
        plot.layout.addItem(self._bar, 2, 5)
        plot.hideButtons()
        plot.setContentsMargins(4, 12, 14, 4)
        self.scene().sigMouseMoved.connect(self._point_at)
        self.scene().sigMouseClicked.connect(self._clicked)
        theme().changed.connect(self.redraw)
        self.redraw()

    @property
    def row(self) -> int:
        """The index of the point under the cursor, or −1."""
        return int(self.chart.diagram.owners[self._cell]) if self.chart and self._cell else -1

    def show_chart(self, chart: Chart) -> None:
        before, self.chart = self.chart, chart
        grids = [one and (one.extent, one.diagram.sweep.shape) for one in (before, chart)]
        if grids[0] != grids[1]:
            self._cell = None
        self.redraw()
        if grids[0] != grids[1] or chart.diagram.flat:
            self.fit()

    def color_by(self, name: str) -> None:
        self.color = name
        self.redraw()
        if self.chart and self.chart.diagram.flat:
            self.fit()

    def fit(self) -> None:
        if not self.chart:
            return
        left, right, low, high = self.chart.extent
        if self.chart.diagram.flat:
            span = self.chart.diagram.span(self.color) if self.color != "phase" else ()
            low, high = span or (0, 1)
            room = (high - low) or 1
            low, high = low - 0.04 * room, high + 0.12 * room
        across, up = 0.012 * (right - left), 0.015 * (high - low)
        limits = {
            "xMin": left - across,
            "xMax": right + across,
            "yMin": low - up,
            "yMax": high + up,
        }
        self.setLimits(**limits)
        self.setRange(xRange=(left, right), yRange=(low, high), padding=0.1)
        self.setMouseEnabled(True, not self.chart.diagram.flat)

    def redraw(self) -> None:
        while self._drawn:
            self.removeItem(self._drawn.pop())
        chart = self.chart
        self._bar.setVisible(bool(chart and not chart.diagram.flat and self.color != "phase"))
        self._bar.setMaximumWidth(90 if self._bar.isVisible() else 0)
        if chart:
            up = (
                "Fraction"
                if self.color == "phase"
                else quantity_labels(chart.diagram.sweep.model)[self.color]
            )
            for side, text in zip(("bottom", "left"), [*chart.diagram.labels, up], strict=False):
                self.setLabel(side, text)
            self._draw_curves(chart) if chart.diagram.flat else self._draw_map(chart)
        self._show_cursor()

    def _add(self, item: Any) -> Any:
        self.addItem(item, ignoreBounds=True)
        self._drawn.append(item)
        return item

    def _draw_map(self, chart: Chart) -> None:
        diagram, (left, right, low, high) = chart.diagram, chart.extent
        image = self._add(pg.ImageItem())
        if self.color == "phase":
            image.setImage(
                phase_picture(chart, phase_colors(diagram.sweep.model, diagram.phases)).swapaxes(
                    0, 1
                ),
                levels=(0, 255),
            )
        elif span := diagram.span(self.color):
            levels = span[0], max(span[1], span[0] + 1e-3)
            image.setImage(chart.values(self.color).T, levels=levels)
            image.setColorMap(self._bar.colorMap())
            self._bar.setLevels(levels)
            self._bar.axis.setTextPen(theme().foreground)
        if image.image is not None:
            image.setRect(QRectF(left, low, right - left, high - low))
        for kind, dash in DASHES.items():
            gap = np.full((1, 2), np.nan)
            parts = [part for one in chart.lines if one.kind == kind for part in (one.path, gap)]
            if parts:
                pen = pg.mkPen(_INK, width=1.8, style=dash)
                x, y = np.concatenate(parts).T
                if self.color != "phase":  # the colours run from dark to light
                    halo = pg.mkPen("white", width=4)
                    self._add(pg.PlotCurveItem(x, y, connect="finite", pen=halo, antialias=True))
                self._add(pg.PlotCurveItem(x, y, connect="finite", pen=pen, antialias=True))
        if self.dots and len(diagram.rows) <= _MOST_DOTS:
            self._scatter(diagram.positions, 3, None, QColor(0, 0, 0, 80))
        self._scatter(diagram.positions[diagram.unsure][:_MOST_DOTS], 7, _INK, "white")
        for phase, x, y in chart.names:
            self._name(phase, x, y, _INK, QColor(255, 255, 255, 190))

    def _draw_curves(self, chart: Chart) -> None:
        diagram, ink = chart.diagram, theme().foreground
        top = (diagram.span(self.color) if self.color != "phase" else ()) or (0, 1)
        for phase, left, right in list(diagram.stretches())[:200]:
            tint = QColor(phase_colors(diagram.sweep.model, diagram.phases)[phase])
            tint.setAlpha(50 if theme().dark else 110)
            self._add(
                pg.LinearRegionItem((left, right), brush=tint, pen=pg.mkPen(None), movable=False)
            )
            if right - left > 0.015 * len(phase) * (chart.extent[1] - chart.extent[0]):
                self._name(phase, (left + right) / 2, top[1] + 0.08 * ((top[1] - top[0]) or 1), ink)
        for line in chart.lines[:200]:
            self._add(pg.InfiniteLine(line.path[0, 0], pen=pg.mkPen(ink, style=DASHES[line.kind])))
        x, inks = diagram.positions[:, 0], dict(zip(LETTERS, theme().palette.colors, strict=True))
        for name in (LETTERS if self.color == "phase" else [self.color]) if diagram.rows else ():
            color = theme().line_color(inks[name]) if name in inks else ink
            y, errors = diagram.column(name), np.nan_to_num(diagram.column(f"{name}_se"))
            pen = pg.mkPen(color, width=2)
            self._add(pg.PlotCurveItem(x, y, connect="finite", pen=pen, antialias=True))
            known = np.isfinite(y) & (len(y) <= _MOST_DOTS)
            self._add(pg.ErrorBarItem(x=x[known], y=y[known], height=2 * errors[known], pen=pen))
            places = np.column_stack([x, y])
            self._scatter(places[known & ~diagram.unsure], 6, None, color)
            self._scatter(places[known & diagram.unsure], 8, color, theme().background)

    def _scatter(self, places: Any, size: int, edge: object, fill: object) -> None:
        pen, brush = pg.mkPen(edge), pg.mkBrush(fill)
        self._add(pg.ScatterPlotItem(*places.T, size=size, pen=pen, brush=brush, antialias=True))

    def _name(self, phase: str, x: float, y: float, ink: object, fill: object = None) -> None:
        text, font = pg.TextItem(phase, ink, anchor=(0.5, 0.5), fill=fill), self.font()
        font.setBold(True)
        text.setFont(font)
        self._add(text).setPos(x, y)

    def _show_cursor(self) -> None:
        found = self.chart.diagram if self.chart and self.row >= 0 else None
        self._cursor.setVisible(bool(found and not found.flat))
        self._rule.setVisible(bool(found and found.flat))
        if found:
            x, y = (axis[n] for axis, n in zip(found.axes, found.places[self.row], strict=True))
            self._cursor.setData([x], [y])
            self._rule.setPos(x)
        self.pointed.emit()

    def _point_at(self, place: QPointF) -> bool:
        """Leaving the plot keeps the point, so that its button can be reached."""
        box = self.getViewBox()
        if not self.chart or not box.sceneBoundingRect().contains(place):
            return False
        at = box.mapSceneToView(place)
        self._cell = self.chart.diagram.cell_at(at.x(), at.y())
        self._show_cursor()
        return True

    def _clicked(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self._point_at(event.scenePos()):
            self.open_requested.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in _ARROWS and self.chart:
            self._cell = self.chart.diagram.next_cell(self._cell, *_ARROWS[key])
            self._show_cursor()
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.open_requested.emit()
        else:
            event.ignore()
