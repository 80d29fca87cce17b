"""What the diagrams on screen share: located transitions, a cursor, and the drag that locates."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent

from tolgui.experiments.locate.found import Located
from tolgui.experiments.locate.request import Request
from tolgui.experiments.sweep.transitions import UNDECIDED
from tolgui.experiments.trace.found import XY, Mark, Path
from tolgui.experiments.trace.section import Section
from tolgui.gui.common import diagrams
from tolgui.gui.common.diagrams import CURSOR
from tolgui.gui.common.plots import ThemedPlot
from tolgui.gui.common.theme import theme

DASHES = diagrams.DASHES | {UNDECIDED: Qt.PenStyle.DotLine}  # a sweep has a kind of its own
LOCATED = "#c0162c"
_REACH, _SHORTEST = 9, 12  # pixels: of a mark, and of a drag that counts


class _Box(pg.ViewBox):  # type: ignore[misc]
    """The left button locates; the middle one still pans."""

    def __init__(self) -> None:
        super().__init__(enableMenu=False)
        self.left_drag: Callable[[Any], None] = lambda event: None

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        if event.button() == Qt.MouseButton.LeftButton and axis is None:
            event.accept()
            self.left_drag(event)
        else:
            super().mouseDragEvent(event, axis)


class PlaneView(ThemedPlot):
    pointed = Signal()  # `mark`, or a subclass's own point, may have changed
    open_requested = Signal()
    dragged = Signal(object, object, int)  # from, to, and the axis along which they differ

    def __init__(self, name: str) -> None:
        super().__init__(name, " ", " ", box := _Box())
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.section: Section | None = None
        self.mark: Mark | None = None  # under the cursor
        self._searches: Sequence[tuple[Request, Located]] = ()
        self._located: list[Mark] = []
        self._drawn: list[Any] = []
        self._cursor = pg.ScatterPlotItem(size=14, pen=pg.mkPen(CURSOR, width=3), brush=None)
        self._rule = pg.InfiniteLine(pen=pg.mkPen(CURSOR, width=1.5))
        self._band = pg.PlotCurveItem(pen=pg.mkPen(CURSOR, width=3))
        for item in (self._cursor, self._rule, self._band):
            item.setZValue(10)
            item.hide()
            self.addItem(item, ignoreBounds=True)
        box.left_drag = self._drag
        self.getPlotItem().hideButtons()
        self.getPlotItem().setContentsMargins(4, 12, 14, 4)
        self.scene().sigMouseMoved.connect(self._point_at)
        self.scene().sigMouseClicked.connect(self._clicked)
        theme().changed.connect(self.redraw)

    @property
    def flat(self) -> bool:
        """Whether only the horizontal axis is a parameter."""
        return False

    @property
    def place(self) -> XY | None:
        """Of the cursor."""
        return self.mark.at if self.mark else None

    def marks(self) -> list[Mark]:
        return list(self._located)

    def _draw(self) -> None:
        raise NotImplementedError

    def _point(self, x: float, y: float) -> None:
        """The mouse is there, and on no mark."""
        raise NotImplementedError

    def show_searches(self, searches: Sequence[tuple[Request, Located]]) -> None:
        """Those that lie in this section are drawn."""
        self._searches = searches
        self.redraw()

    def redraw(self) -> None:
        while self._drawn:
            self.removeItem(self._drawn.pop())
        self._draw()
        self._located = []
        for request, located in self._searches:
            if self.section and (ends := self.section.stretch(request)):
                self._draw_search(ends, located)
        if self.mark not in self.marks():
            self.mark = None
        self._show_cursor()

    def _draw_search(self, ends: tuple[XY, XY], located: Located) -> None:
        (x, y), along = ends[0], int(ends[0][0] == ends[1][0])
        marks = [
            Mark((x, one.value) if along else (one.value, y), along, one)
            for one in located.transitions
        ]
        self._located += marks
        if self.flat:
            for mark in marks:
                self._shade(mark.bar[0][0], mark.bar[1][0], 70)
                pen = pg.mkPen(LOCATED, width=2, style=DASHES[mark.transition.kind])
                self._add(pg.InfiniteLine(mark.at[0], pen=pen))
            self._shade(ends[0][0], ends[1][0], 0 if located.finished else 25)
            return
        self._paths([ends], pg.mkPen(LOCATED, width=1 if located.finished else 3))
        self._draw_marks(marks, LOCATED, 9)

    def _shade(self, left: float, right: float, alpha: int) -> None:
        tint = QColor(LOCATED)
        tint.setAlpha(alpha)
        self._add(pg.LinearRegionItem((left, right), brush=tint, pen=pg.mkPen(None), movable=False))

    def _draw_marks(self, marks: Sequence[Mark], ink: object, size: int) -> None:
        self._paths([one.bar for one in marks], pg.mkPen(ink, width=size / 3))
        for resolved, fill in ((True, ink), (False, "white")):
            self._scatter([one.at for one in marks if one.resolved == resolved], size, ink, fill)

    def _add(self, item: Any) -> Any:
        self.addItem(item, ignoreBounds=True)
        self._drawn.append(item)
        return item

    def _paths(self, paths: Iterable[Path | Any], pen: Any) -> None:
        gap = np.full((1, 2), np.nan)
        if parts := [part for path in paths for part in (np.array(path), gap)]:
            x, y = np.concatenate(parts).T
            self._add(pg.PlotCurveItem(x, y, connect="finite", pen=pen, antialias=True))

    def _scatter(self, places: Any, size: int, edge: object, fill: object) -> None:
        x, y = np.reshape(places, (-1, 2)).T
        pen, brush = pg.mkPen(edge), pg.mkBrush(fill)
        self._add(pg.ScatterPlotItem(x, y, size=size, pen=pen, brush=brush, antialias=True))

    def _name(self, phase: str, x: float, y: float, ink: object, fill: object = None) -> None:
        text, font = pg.TextItem(phase, ink, anchor=(0.5, 0.5), fill=fill), self.font()
        font.setBold(True)
        text.setFont(font)
        self._add(text).setPos(x, y)

    def _frame(self, left: float, right: float, low: float, high: float) -> None:
        across, up = 0.012 * (right - left), 0.015 * (high - low)
        self.setLimits(xMin=left - across, xMax=right + across, yMin=low - up, yMax=high + up)
        self.setRange(xRange=(left, right), yRange=(low, high), padding=0.1)
        self.setMouseEnabled(True, not self.flat)

    def point_to(self, mark: Mark | None) -> None:
        self.mark = mark
        self._show_cursor()

    def step_mark(self, step: int) -> None:
        if marks := self.marks():
            now = marks.index(self.mark) if self.mark in marks else -max(step, 0)
            self.point_to(marks[(now + step) % len(marks)])

    def _show_cursor(self) -> None:
        place = self.place
        self._cursor.setVisible(bool(place) and not self.flat)
        self._rule.setVisible(bool(place) and self.flat)
        if place:
            self._cursor.setData([place[0]], [place[1]])
            self._rule.setPos(place[0])
        self.pointed.emit()

    def _point_at(self, pixel: QPointF) -> bool:
        """Leaving the plot keeps the point, so that its button can be reached."""
        box = self.getViewBox()
        if not box.sceneBoundingRect().contains(pixel):
            return False

        def gap(mark: Mark) -> float:
            away = box.mapViewToScene(QPointF(*mark.at)) - pixel
            return math.hypot(away.x(), 0 if self.flat else away.y())

        nearest, at = min(self.marks(), key=gap, default=None), box.mapSceneToView(pixel)
        self._point(at.x(), at.y())
        self.point_to(nearest if nearest and gap(nearest) <= _REACH else None)
        return True

    def _clicked(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self._point_at(event.scenePos()):
            self.open_requested.emit()

    def _drag(self, event: Any) -> None:
        """It keeps to the axis that the mouse has moved along most."""
        if event.isStart():
            self._band.show()
        first, last = event.buttonDownScenePos(), event.scenePos()
        moved = abs(last.x() - first.x()), 0 if self.flat else abs(last.y() - first.y())
        along, start, (x, y) = int(moved[1] > moved[0]), self._rounded(first), self._rounded(last)
        end = (start[0], y) if along else (x, start[1])
        self._band.setData(*np.transpose([start, end]))
        if event.isFinish() and self._band.isVisible():
            self._band.hide()
            if moved[along] >= _SHORTEST and start != end:
                self.dragged.emit(start, end, along)

    def _rounded(self, pixel: QPointF) -> XY:
        """Within the diagram, and to about a pixel, so that the values read well."""
        at = self.getViewBox().mapSceneToView(pixel)
        values = [at.x(), at.y()]
        for n, axis in enumerate(self.section.axes if self.section else ()):
            digits = 2 - math.floor(math.log10(np.ptp(self.viewRange()[n])))
            values[n] = min(max(round(values[n], digits), axis.low), axis.high)
        return values[0], values[1]

    def _let_go(self) -> None:
        super()._let_go()
        self._band.hide()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.open_requested.emit()
        elif event.key() == Qt.Key.Key_Escape and self._band.isVisible():
            self._band.hide()
        else:
            event.ignore()
