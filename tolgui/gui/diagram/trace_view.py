"""A traced panel on screen, whole or growing."""

import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QKeyEvent, QPainterPath, QPolygonF
from PySide6.QtWidgets import QGraphicsPathItem

from tolgui.experiments.trace.found import XY, Mark, Panel
from tolgui.experiments.trace.labels import labels
from tolgui.experiments.trace.plan import Traced
from tolgui.experiments.trace.section import Section
from tolgui.figures.colors import phase_colors
from tolgui.gui.common.diagrams import ARROWS, DASHES, INK
from tolgui.gui.common.theme import theme
from tolgui.gui.diagram.plane import PlaneView

_USUAL = 640, 520  # pixels: the room for which names are placed


class TraceView(PlaneView):
    def __init__(self) -> None:
        super().__init__("Traced phase diagram")
        self.setAccessibleDescription("Arrow keys move between points, and Enter opens one.")
        self.traced: Traced | None = None
        self.panel: Panel | None = None
        self._at: XY | None = None

    @property
    def place(self) -> XY | None:
        return super().place or self._at

    def marks(self) -> list[Mark]:
        return [*super().marks(), *(self.panel.marks() if self.panel else ())]

    def show_panel(self, traced: Traced, panel: Panel) -> None:
        moved = not self.traced or self.traced.axes != traced.axes
        self.traced, self.panel, self.section = traced, panel, Section.of_trace(traced.plan, panel)
        self._at = None if moved else self._at
        self.redraw()
        if moved:
            self.fit()

    def fit(self) -> None:
        if self.traced:
            across, up = self.traced.axes
            self._frame(across.low, across.high, up.low, up.high)

    def _draw(self) -> None:
        traced, panel = self.traced, self.panel
        if not (traced and panel):
            return
        self.name_axes(*(axis.label for axis in traced.axes))
        fills = phase_colors(traced.plan.model, phases_of(traced, panel), theme().palette_name)
        ink = INK if panel.regions else theme().foreground
        for region in panel.regions:
            outline = QPainterPath()
            for ring in region.rings:
                outline.addPolygon(QPolygonF([QPointF(*xy) for xy in ring]))
            area = self._add(QGraphicsPathItem(outline))
            area.setBrush(QColor(fills[region.phase]))
            area.setPen(pg.mkPen(None))
        for phase, fill in fills.items() if not panel.regions else ():
            self._scatter([one.at for one in panel.looks if one.phase == phase], 15, "gray", fill)
        strokes = [one for line in panel.lines for one in line.strokes]
        for kind, dash in DASHES.items():
            paths = [one.path for one in strokes if one.kind == kind]
            self._paths(paths, pg.mkPen(ink, width=1.8, style=dash))
        self._draw_marks(list(panel.marks()), ink, 5)
        for phase, at, target in labels(panel, traced.axes, self._name_size):
            if target:
                self._paths([(at, target)], pg.mkPen(INK))
            self._name(phase, *at, INK, fills[phase] if target else None)

    def _name_size(self, phase: str) -> XY:
        metrics = self.fontMetrics()
        return 1.2 * metrics.horizontalAdvance(phase) / _USUAL[0], metrics.height() / _USUAL[1]

    def _point(self, x: float, y: float) -> None:
        self._at = self._rounded(self.getViewBox().mapViewToScene(QPointF(x, y)))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if step := ARROWS.get(Qt.Key(event.key())):
            self.step_mark(sum(step))
        else:
            super().keyPressEvent(event)


def phases_of(traced: Traced, panel: Panel) -> list[str]:
    """Those that have a colour: of the regions, and of the scan where there are none yet."""
    looks = () if panel.regions else (one.phase for one in panel.looks)
    return sorted({*traced.phases, *looks}, key=lambda phase: (len(phase), phase))
