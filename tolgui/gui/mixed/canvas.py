"""A widget that paints a `Scene`."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPalette, QPen, QPolygonF
from PySide6.QtWidgets import QWidget

from tolgui.base.arrays import Floats
from tolgui.gui.common.theme import theme
from tolgui.mixed.scene import Area, Color, Label, Scene, Stroke
from tolgui.model.model import Model, default_model

_DASHES = {"dashed": [3.0, 3.0], "dotted": [0.01, 1.9]}
_RUN = 24  # points drawn at once: Qt's time for a line that crosses itself grows as their square
_MARGIN = 8


def _colors(model: Model) -> dict[Color, QColor]:
    look = theme()
    roles: dict[Color, QColor] = {
        "ink": look.foreground,
        "muted": look.muted,
        "face": look.color(QPalette.ColorRole.AlternateBase),
        "paper": look.background,
        "orbit": QColor("#d49bff" if look.dark else "#9333c4"),
    }
    return roles | dict(enumerate(map(QColor, look.colors(model).colors)))


class Canvas(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.scene: Scene | None = None
        self.model = default_model()  # whose colours the scene has
        self.placeholder = ""  # shown until there is a scene
        self.setMinimumSize(200, 160)
        theme().changed.connect(self.update)

    def sizeHint(self) -> QSize:
        return QSize(380, 320)

    def show_scene(self, scene: Scene, model: Model) -> None:
        self.scene, self.model = scene, model
        self.update()

    def _view(self) -> tuple[Floats, Floats]:
        """Pixels per unit along x and y, and the pixel of the scene's origin."""
        left, bottom, right, top = self.scene.bounds if self.scene else (-1, -1, 1, 1)
        size = np.array([self.width(), self.height()])
        scale = ((size - 2 * _MARGIN) / [right - left, top - bottom]).min() * np.array([1, -1])
        return scale, size / 2 - scale * [(left + right) / 2, (bottom + top) / 2]

    def to_pixels(self, places: Floats) -> Floats:
        scale, origin = self._view()
        return np.asarray(places * scale + origin)

    def to_scene(self, pixel: QPointF) -> Floats:
        scale, origin = self._view()
        return np.asarray((np.array([pixel.x(), pixel.y()]) - origin) / scale)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme().background)
            if self.scene:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                self._paint(painter, self.scene)
            else:
                painter.setPen(theme().muted)
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self.placeholder)
            if self.hasFocus():
                painter.setPen(theme().color(QPalette.ColorRole.Highlight))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5))

    def _paint(self, painter: QPainter, scene: Scene) -> None:
        colors = _colors(self.model)
        scale, origin = self._view()
        point = scale[0] / 100  # pixels in one unit of width or type size
        for shape in scene.shapes:
            if isinstance(shape, Area):
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(colors[shape.color])
                painter.drawPolygon(_polygon(shape.points * scale + origin))
            elif isinstance(shape, Stroke):
                pen = QPen(colors[shape.color], max(shape.width * point, 1))
                _stroke(painter, shape, shape.points * scale + origin, pen)
            else:
                painter.setPen(colors["ink"])
                _label(painter, shape, shape.place * scale + origin, point)


def _polygon(pixels: Floats) -> QPolygonF:
    polygon: QPolygonF = pg.functions.create_qpolygonf(len(pixels))
    pg.functions.ndarray_from_qpolygonf(polygon)[:] = pixels
    return polygon


def _stroke(painter: QPainter, stroke: Stroke, pixels: Floats, pen: QPen) -> None:
    pen.setCapStyle(Qt.PenCapStyle.RoundCap)
    if stroke.dash in _DASHES:
        pen.setDashPattern(_DASHES[stroke.dash])
    painter.setPen(pen)
    run = _RUN if stroke.dash == "solid" and len(pixels) > 200 else len(pixels)
    for first in range(0, len(pixels) - 1, run):
        painter.drawPolyline(_polygon(pixels[first : first + run + 1]))


def _label(painter: QPainter, label: Label, pixel: Floats, point: float) -> None:
    font = painter.font()
    font.setBold(label.title)
    size = label.size * point if label.title else min(0.85 * label.size * point, 16)
    font.setPixelSize(max(round(size), 7))
    painter.setFont(font)
    box = QRectF(pixel[0] - (300 if label.title else 0), pixel[1] - 50, 600, 100)
    align = Qt.AlignmentFlag.AlignCenter if label.title else Qt.AlignmentFlag.AlignVCenter
    painter.drawText(box, align, label.text)
