"""One traced panel, drawn small, with a ring where the settings lie."""

import math
from collections.abc import Mapping

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPainterPath,
    QPaintEvent,
    QPen,
    QPolygonF,
)
from PySide6.QtWidgets import QSizePolicy, QWidget

from tolgui.experiments.trace.found import XY, Axis, Panel, Path
from tolgui.gui.common.diagrams import ARROWS, CURSOR, DASHES, INK
from tolgui.gui.common.theme import theme

_STRIDE = 0.02  # of an axis, for an arrow key
_Align, _Key = Qt.AlignmentFlag, Qt.Key


class MapPicture(QWidget):
    pointed = Signal()  # `pointer` has moved
    chosen = Signal(float, float)

    def __init__(self, axes: tuple[Axis, Axis], symbols: tuple[str, str]) -> None:
        super().__init__()
        self.axes, self._symbols = axes, symbols
        self.fills: Mapping[str, str] = {}
        self.panel: Panel | None = None
        self.here: XY = 0, 0
        self.pointer: XY | None = None  # of the mouse or the arrow keys
        self.setAccessibleName("Map of the phases")
        self.setAccessibleDescription("Arrow keys move the pointer, and Enter goes there.")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(160, 80)
        self.setMouseTracking(True)
        self.setCursor(Qt.CursorShape.CrossCursor)

    def _box(self) -> QRectF:
        metrics = self.fontMetrics()
        return QRectF(self.rect()).adjusted(
            metrics.horizontalAdvance("0.00") + 4, 2, -3, -metrics.height()
        )

    def pixel(self, at: XY) -> QPointF:
        (x, y), box = (
            ((v - a.low) / a.span for v, a in zip(at, self.axes, strict=True)),
            self._box(),
        )
        return QPointF(box.left() + x * box.width(), box.bottom() - y * box.height())

    def _within(self, x: float, y: float) -> XY:
        """To two or three digits."""
        x, y = (
            min(max(round(value, 2 - round(math.log10(axis.span) - 0.3)), axis.low), axis.high)
            for value, axis in zip((x, y), self.axes, strict=True)
        )
        return x, y

    def _polygon(self, path: Path) -> QPolygonF:
        return QPolygonF([self.pixel(at) for at in path])

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.panel:
            return
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            font = painter.font()
            font.setPointSizeF(0.85 * font.pointSizeF())
            painter.setFont(font)
            self._paint_phases(painter, self.panel)
            self._paint_axes(painter)
            for at, width, radius in ((self.pointer, 1.2, 3), (self.here, 2.5, 5)):
                if at and self._box().adjusted(-1, -1, 1, 1).contains(self.pixel(at)):
                    painter.setPen(QPen(QColor(CURSOR), width))
                    painter.drawEllipse(self.pixel(at), radius, radius)

    def _paint_phases(self, painter: QPainter, panel: Panel) -> None:
        for region in panel.regions:
            outline = QPainterPath()
            for ring in region.rings:
                outline.addPolygon(self._polygon(ring))
            painter.fillPath(outline, QColor(self.fills[region.phase]))
        for stroke in (one for line in panel.lines for one in line.strokes):
            painter.setPen(QPen(QColor(INK), 1, DASHES[stroke.kind]))
            painter.drawPolyline(self._polygon(stroke.path))
        painter.setPen(QColor(INK))
        for region, spot in ((one, spot) for one in panel.regions for spot in one.spots):
            wide = painter.fontMetrics().horizontalAdvance(region.phase)
            if 2.6 * spot.room * self._box().width() > wide:
                room = QRectF(0, 0, 200, 40)
                room.moveCenter(self.pixel(spot.at))
                painter.drawText(room, _Align.AlignCenter, region.phase)

    def _paint_axes(self, painter: QPainter) -> None:
        box, (across, up) = self._box(), self.axes
        painter.setPen(theme().muted)
        painter.drawRect(box)
        below = QRectF(box.left(), box.bottom(), box.width(), self.height() - box.bottom())
        beside = QRectF(0, box.top(), box.left() - 3, box.height())
        for room, align, text in (
            (below, _Align.AlignLeft, f"{across.low:g}"),
            (below, _Align.AlignHCenter, self._symbols[0]),
            (below, _Align.AlignRight, f"{across.high:g}"),
            (beside, _Align.AlignRight | _Align.AlignBottom, f"{up.low:g}"),
            (beside, _Align.AlignRight | _Align.AlignVCenter, self._symbols[1]),
            (beside, _Align.AlignRight | _Align.AlignTop, f"{up.high:g}"),
        ):
            painter.drawText(room, align, text)

    def _point(self, at: XY | None) -> None:
        self.pointer = at
        self.update()
        self.pointed.emit()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        box, at, (across, up) = self._box(), event.position(), self.axes
        x = across.low + across.span * (at.x() - box.left()) / box.width()
        y = up.low + up.span * (box.bottom() - at.y()) / box.height()
        self._point(self._within(x, y) if box.contains(at) else None)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)
        if event.button() == Qt.MouseButton.LeftButton and self.pointer:
            self.chosen.emit(*self.pointer)

    def leaveEvent(self, event: QEvent) -> None:
        self._point(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if step := ARROWS.get(_Key(event.key())):
            moves = zip(self.pointer or self.here, step, self.axes, strict=True)
            self._point(self._within(*(at + n * _STRIDE * axis.span for at, n, axis in moves)))
        elif event.key() in (_Key.Key_Return, _Key.Key_Enter) and self.pointer:
            self.chosen.emit(*self.pointer)
        else:
            event.ignore()
