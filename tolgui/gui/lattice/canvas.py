"""Shows the lattice, with zoom and pan. Scene units are cells: x to the right, y down."""

import functools
import math
from dataclasses import replace

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QObject, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QAction,
    QColor,
    QKeySequence,
    QPainterPath,
    QPalette,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QGraphicsPathItem

import tolgui.gui.common.plots  # noqa: F401  (configures pyqtgraph)
from tolgui.base.arrays import Bytes, Ints
from tolgui.gui.common.theme import theme
from tolgui.gui.common.widgets import action, describe
from tolgui.gui.lattice.messages import Picture, Snapshot
from tolgui.lattice.editing.shapes import Box, Point
from tolgui.model.model import Model
from tolgui.model.palette import Palette

_LARGEST_CELL = 96  # pixels
_MARGIN = 8  # pixels around a fitted lattice


def strategy_colors(model: Model) -> Bytes:
    """Padded to 256 rows, which keeps pyqtgraph on its fast path."""
    return _padded(theme().colors(model))


@functools.lru_cache(maxsize=8)
def _padded(palette: Palette) -> Bytes:
    return np.pad(palette.rgb, ((0, 256 - len(palette.colors)), (0, 0)))


def payoff_colors() -> Bytes:
    return np.asarray(pg.colormap.get("viridis").getLookupTable(nPts=256), np.uint8)


def rect_of(box: Box) -> QRectF:
    return QRectF(box.left, box.top, box.width, box.height)


class Outline:
    """A light line on a dark one, so that it shows on every colour."""

    def __init__(self, view: pg.ViewBox, z: int, width: float, *, dashed: bool = False) -> None:
        style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        pens = pg.mkPen("#101214", width=width + 2), pg.mkPen("w", width=width, style=style)
        self._items = [QGraphicsPathItem() for _ in pens]
        for item, pen in zip(self._items, pens, strict=True):
            item.setPen(pen)
            item.setZValue(z)
            view.addItem(item, ignoreBounds=True)

    def show(self, path: QPainterPath | None) -> None:
        for item in self._items:
            item.setPath(path or QPainterPath())

    def show_box(self, box: Box | None) -> None:
        path = QPainterPath()
        if box:
            path.addRect(rect_of(box))
        self.show(path)


def segments_path(segments: Ints) -> QPainterPath:
    points = segments.reshape(-1, 2).astype(float)
    path: QPainterPath = pg.arrayToQPath(points[:, 0], points[:, 1], connect="pairs")
    return path


class Canvas(pg.GraphicsView):  # type: ignore[misc]
    viewport_changed = Signal(object, float)  # the visible Box, cells per device pixel

    def __init__(self) -> None:
        super().__init__()
        describe(self, "Lattice")
        self.setAccessibleDescription("Arrow keys move a cursor; Enter uses the tool there.")
        self.setMinimumSize(240, 200)
        self.setAcceptDrops(False)
        self.view = pg.ViewBox(invertY=True, enableMouse=False, enableMenu=False, defaultPadding=0)
        self.view.disableAutoRange()
        self.setCentralItem(self.view)
        self._overview, self._picture, self._ghost = (pg.ImageItem() for _ in range(3))
        self._ghost.setOpacity(0.85)
        for image in (self._overview, self._picture, self._ghost):
            self.view.addItem(image)
        self._closed_walls = Outline(self.view, 1, 1)
        self._open_walls = QGraphicsPathItem()
        self._open_walls.setPen(pg.mkPen(QColor(0, 0, 0, 170), style=Qt.PenStyle.DashLine))
        self.view.addItem(self._open_walls, ignoreBounds=True)
        self._snapshot: Snapshot | None = None
        self._shape = (1, 1)
        self._centre, self.cell_pixels, self._fitted = QPointF(), 1.0, True
        self._payoff_colors = payoff_colors()
        self._recolor()
        theme().changed.connect(self._recolor)

    def _recolor(self) -> None:
        self.setBackground(theme().color(QPalette.ColorRole.Dark))
        if self._snapshot:
            self.show_snapshot(self._snapshot)

    def show_snapshot(self, snapshot: Snapshot) -> None:
        before, self._snapshot = self._snapshot, snapshot
        if snapshot.settings.shape != self._shape:
            self._shape = snapshot.settings.shape
            self.fit()
        model = snapshot.settings.model
        colors = self._payoff_colors if snapshot.payoff_range else strategy_colors(model)
        self._draw(self._picture, snapshot.picture, colors)
        self._draw(self._overview, snapshot.overview, colors)
        closed = snapshot.walls_closed
        if not before or before.walls is not snapshot.walls or before.walls_closed != closed:
            path = segments_path(snapshot.walls)
            self._closed_walls.show(path if closed else None)
            self._open_walls.setPath(QPainterPath() if closed else path)

    def show_ghost(self, source: Box | None, target: Box | None) -> None:
        """Show what is visible of the cells in `source` as they would lie in `target`."""
        ghost = None
        if self._snapshot and source and target and (seen := self._snapshot.picture.part(source)):
            box = seen.box.shifted(target.top - source.top, target.left - source.left)
            ghost = replace(seen, box=box)
        self._draw(self._ghost, ghost, self._picture.lut)

    def _draw(self, image: pg.ImageItem, picture: Picture | None, colors: Bytes) -> None:
        image.setVisible(picture is not None)
        if picture:
            image.setImage(picture.values, autoLevels=False, levels=(0, 255), lut=colors)
            image.setRect(rect_of(picture.box))

    def position(self, pixel: QPointF) -> QPointF:
        """The point of the lattice, in cells, under the middle of a pixel of this widget."""
        middle = QPointF(self.width(), self.height()) / 2
        return self._centre + (pixel + QPointF(0.5, 0.5) - middle) / self.cell_pixels

    def cell_at(self, pixel: QPointF) -> Point:
        point = self.position(pixel)
        return math.floor(point.y()), math.floor(point.x())

    def pixel_of(self, cell: Point) -> QPointF:
        """Where the middle of a cell is on this widget."""
        offset = QPointF(cell[1] + 0.5, cell[0] + 0.5) - self._centre
        return offset * self.cell_pixels + QPointF(self.width() - 1, self.height() - 1) / 2

    @property
    def centre_cell(self) -> Point:
        height, width = self._shape
        return min(int(self._centre.y()), height - 1), min(int(self._centre.x()), width - 1)

    def _fitting_scale(self) -> float:
        room = (max(side - 2 * _MARGIN, 16) for side in (self.height(), self.width()))
        return float(min(pixels / cells for pixels, cells in zip(room, self._shape, strict=True)))

    def fit(self) -> None:
        self._place(QPointF(self._shape[1], self._shape[0]) / 2, self._fitting_scale(), fitted=True)

    def follow(self, other: "Canvas") -> None:
        """Show the same part of this lattice as `other` shows of its own."""
        down, across = (mine / its for mine, its in zip(self._shape, other._shape, strict=True))
        if other._fitted:
            self.fit()
        else:
            centre = QPointF(other._centre.x() * across, other._centre.y() * down)
            self._place(centre, other.cell_pixels / max(down, across))

    def zoom(self, factor: float, pixel: QPointF | None = None) -> None:
        """Zoom, keeping the point under `pixel` in place."""
        fitting = self._fitting_scale()
        scale = min(max(self.cell_pixels * factor, fitting / 2), max(_LARGEST_CELL, fitting))
        anchor = self._centre if pixel is None else self.position(pixel)
        self._place(anchor + (self._centre - anchor) * (self.cell_pixels / scale), scale)

    def pan(self, pixels: QPointF) -> None:
        self._place(self._centre - pixels / self.cell_pixels, self.cell_pixels)

    def _place(self, centre: QPointF, scale: float, *, fitted: bool = False) -> None:
        height, width = self._shape
        self._centre = QPointF(min(max(centre.x(), 0), width), min(max(centre.y(), 0), height))
        self.cell_pixels, self._fitted = scale, fitted
        half = QPointF(self.width(), self.height()) / (2 * scale)
        self.view.setRange(QRectF(self._centre - half, self._centre + half), padding=0)
        corners = self.cell_at(QPointF(-1, -1)), self.cell_at(QPointF(self.width(), self.height()))
        self.viewport_changed.emit(Box.between(*corners), 1 / (scale * self.devicePixelRatioF()))

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if event is None:  # pyqtgraph calls this while the canvas is being built
            return
        if self._fitted:
            self.fit()
        else:
            self._place(self._centre, self.cell_pixels)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(1.25 ** (event.angleDelta().y() / 120), event.position())


def zoom_actions(owner: QObject, canvas: Canvas) -> list[QAction]:
    key = QKeySequence.StandardKey
    zoom_in = action(owner, "Zoom &In", lambda: canvas.zoom(2), icon="magnify-plus-outline")
    zoom_in.setShortcuts([QKeySequence(key.ZoomIn), QKeySequence("Ctrl+=")])
    zoom_out = action(
        owner, "Zoom &Out", lambda: canvas.zoom(0.5), icon="magnify-minus-outline", key=key.ZoomOut
    )
    fit = action(owner, "&Fit Lattice", canvas.fit, icon="fit-to-screen-outline", key="Ctrl+0")
    return [zoom_in, zoom_out, fit]
