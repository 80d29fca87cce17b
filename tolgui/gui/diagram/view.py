"""A sweep on screen: a map over two parameters, or curves over one."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QKeyEvent

from tolgui.experiments.sweep.chart import Chart
from tolgui.experiments.trace.found import XY
from tolgui.experiments.trace.section import Section
from tolgui.figures.colors import phase_colors, phase_picture, quantity_labels
from tolgui.gui.common.diagrams import ARROWS, INK
from tolgui.gui.common.theme import theme
from tolgui.gui.diagram.plane import DASHES, PlaneView

_MOST_DOTS = 6000


class DiagramView(PlaneView):
    def __init__(self) -> None:
        super().__init__("Phase diagram")
        self.setAccessibleDescription("Arrow keys move between points, and Enter opens one.")
        self.chart: Chart | None = None
        self.color, self.dots = "phase", True
        self._cell: tuple[int, int] | None = None
        self._bar = pg.ColorBarItem(colorMap="viridis", interactive=False, colorMapMenu=False)
        self.getPlotItem().layout.addItem(self._bar, 2, 5)
        self.redraw()

    @property
    def flat(self) -> bool:
        return bool(self.chart and self.chart.diagram.flat)

    @property
    def row(self) -> int:
        """The index of the point under the cursor, or −1."""
        if self.mark or not (self.chart and self._cell):
            return -1
        return int(self.chart.diagram.owners[self._cell])

    @property
    def place(self) -> XY | None:
        if not self.chart or self.row < 0:
            return super().place
        x, y = self.chart.diagram.positions[self.row].tolist()
        return x, y

    def show_chart(self, chart: Chart | None, section: Section | None, color: str) -> None:
        before, recolored = self.chart, color != self.color
        self.chart, self.section, self.color = chart, section, color
        grids = [one and (one.extent, one.diagram.sweep.shape) for one in (before, chart)]
        if grids[0] != grids[1]:
            self._cell = None
        self.redraw()
        if grids[0] != grids[1] or (self.flat and (recolored or before is not chart)):
            self.fit()

    def fit(self) -> None:
        if not self.chart:
            return
        left, right, low, high = self.chart.extent
        if self.flat:
            span = self.chart.diagram.span(self.color) if self.color != "phase" else ()
            low, high = span or (0, 1)
            room = (high - low) or 1
            low, high = low - 0.04 * room, high + 0.12 * room
        self._frame(left, right, low, high)

    def _draw(self) -> None:
        chart, shaded = self.chart, bool(self.chart and not self.flat and self.color != "phase")
        self._bar.setVisible(shaded)
        self._bar.setMaximumWidth(90 if shaded else 0)
        if not chart:
            return
        diagram, model = chart.diagram, chart.diagram.sweep.model
        up = "Fraction" if self.color == "phase" else quantity_labels(model)[self.color]
        self.name_axes(*[*diagram.labels, up][:2])
        self.getAxis("bottom").setTicks(None if diagram.sweep.smooth else [diagram.ticks()])
        fills = phase_colors(model, diagram.phases, theme().palette_name)
        self._draw_curves(chart, fills) if self.flat else self._draw_map(chart, fills)

    def _draw_map(self, chart: Chart, fills: dict[str, str]) -> None:
        diagram, (left, right, low, high) = chart.diagram, chart.extent
        image = self._add(pg.ImageItem())
        if self.color == "phase":
            image.setImage(phase_picture(chart, fills).swapaxes(0, 1), levels=(0, 255))
        elif span := diagram.span(self.color):
            levels = span[0], max(span[1], span[0] + 1e-3)
            image.setImage(chart.values(self.color).T, levels=levels)
            image.setColorMap(self._bar.colorMap())
            self._bar.setLevels(levels)
            self._bar.axis.setTextPen(theme().foreground)
        if image.image is not None:
            image.setRect(QRectF(left, low, right - left, high - low))
        for kind, dash in DASHES.items():
            paths = [one.path for one in chart.lines if one.kind == kind]
            if self.color != "phase":  # the colours run from dark to light
                self._paths(paths, pg.mkPen("white", width=4))
            self._paths(paths, pg.mkPen(INK, width=1.8, style=dash))
        if self.dots and len(diagram.rows) <= _MOST_DOTS:
            self._scatter(diagram.positions, 3, None, QColor(0, 0, 0, 80))
        self._scatter(diagram.positions[diagram.unsure][:_MOST_DOTS], 7, INK, "white")
        for phase, x, y in chart.names:
            self._name(phase, x, y, INK, QColor(255, 255, 255, 190))

    def _draw_curves(self, chart: Chart, fills: dict[str, str]) -> None:
        diagram, ink, model = chart.diagram, theme().foreground, chart.diagram.sweep.model
        top = (diagram.span(self.color) if self.color != "phase" else ()) or (0, 1)
        for phase, left, right in list(diagram.stretches())[:200]:
            tint = QColor(fills[phase])
            tint.setAlpha(50 if theme().dark else 110)
            self._add(
                pg.LinearRegionItem((left, right), brush=tint, pen=pg.mkPen(None), movable=False)
            )
            if right - left > 0.015 * len(phase) * (chart.extent[1] - chart.extent[0]):
                self._name(phase, (left + right) / 2, top[1] + 0.08 * ((top[1] - top[0]) or 1), ink)
        for line in chart.lines[:200]:
            self._add(pg.InfiniteLine(line.path[0, 0], pen=pg.mkPen(ink, style=DASHES[line.kind])))
        x = diagram.positions[:, 0]
        inks = dict(zip(model.strategies, theme().colors(model).colors, strict=True))
        for name in (inks if self.color == "phase" else [self.color]) if diagram.rows else ():
            color = theme().line_color(inks[name]) if name in inks else ink
            y, errors = diagram.column(name), np.nan_to_num(diagram.column(f"{name}_se"))
            places, pen = np.column_stack([x, y]), pg.mkPen(color, width=2)
            joint = Qt.PenStyle.SolidLine if diagram.sweep.smooth else Qt.PenStyle.DotLine
            self._paths([places], pg.mkPen(color, width=2, style=joint))
            known = np.isfinite(y) & (len(y) <= _MOST_DOTS)
            self._add(pg.ErrorBarItem(x=x[known], y=y[known], height=2 * errors[known], pen=pen))
            self._scatter(places[known & ~diagram.unsure], 6, None, color)
            self._scatter(places[known & diagram.unsure], 8, color, theme().background)

    def _point(self, x: float, y: float) -> None:
        self._cell = self.chart.diagram.cell_at(x, y) if self.chart else None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in ARROWS and self.chart:
            self._cell = self.chart.diagram.next_cell(self._cell, *ARROWS[key])
            self.point_to(None)
        else:
            super().keyPressEvent(event)
