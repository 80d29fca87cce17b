"""What each tool does with a press, a drag and a release. Points are cells, as (y, x)."""

import functools
import math
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainterPath

from tolgui.gui.lattice.canvas import rect_of, segments_path
from tolgui.gui.lattice.controller import Controller
from tolgui.gui.lattice.paint_panel import PaintPanel
from tolgui.gui.lattice.player import Player
from tolgui.lattice.editing.shapes import Box, Brush, Point, figure, stroke
from tolgui.lattice.inspection import inspect
from tolgui.lattice.layouts import wall_segments


@dataclass(frozen=True)
class Drag:
    start: Point
    last: Point  # where the previous event left it
    now: Point
    shift: bool


@functools.lru_cache(maxsize=4)
def _brush_path(brush: Brush) -> QPainterPath:
    """The exact edge of the brush's cells."""
    return segments_path(
        wall_segments(np.pad(brush.mask(), 1).astype(np.uint8), periodic=False) - 1
    )


def _brush_at(brush: Brush, cell: Point) -> QPainterPath:
    box = brush.box(cell)
    return _brush_path(brush).translated(box.left, box.top)


def _box_path(box: Box) -> QPainterPath:
    path = QPainterPath()
    path.addRect(rect_of(box))
    return path


class Tool:
    """By itself it only points at a cell."""

    def __init__(self, controller: Controller, paint: PaintPanel) -> None:
        self.controller, self.paint = controller, paint

    def press(self, drag: Drag) -> None: ...

    def move(self, drag: Drag) -> None: ...

    def release(self, drag: Drag) -> None: ...

    def cancel(self) -> None: ...

    def outline(self, cell: Point, drag: Drag | None) -> QPainterPath:
        return _brush_at(Brush(), cell)


class BrushTool(Tool):
    def press(self, drag: Drag) -> None:
        self.controller.send(lambda player: player.editor.begin_gesture("Brush"))
        self.move(drag)

    def move(self, drag: Drag) -> None:
        brush, ink = self.paint.brush(), self.paint.ink()

        def dab(player: Player) -> None:
            if player.editor.in_gesture:
                player.editor.stamp(
                    stroke(drag.last, drag.now, brush, player.run.settings.shape), ink
                )

        self.controller.send(dab, busy="Painting…")

    def release(self, drag: Drag) -> None:
        self.cancel()

    def cancel(self) -> None:
        self.controller.send(lambda player: player.editor.end_gesture())

    def outline(self, cell: Point, drag: Drag | None) -> QPainterPath:
        return _brush_at(self.paint.brush(), cell)


class LineTool(Tool):
    def _end(self, drag: Drag) -> Point:
        """Shift keeps the line level, upright or diagonal."""
        if not drag.shift:
            return drag.now
        dy, dx = drag.now[0] - drag.start[0], drag.now[1] - drag.start[1]
        angle = round(math.atan2(dy, dx) / (math.pi / 4)) * math.pi / 4
        down, right = round(math.sin(angle)), round(math.cos(angle))
        length = max(abs(dy), abs(dx))
        return drag.start[0] + length * down, drag.start[1] + length * right

    def release(self, drag: Drag) -> None:
        brush, ink, end = self.paint.brush(), self.paint.ink(), self._end(drag)
        self.controller.send(
            lambda p: p.editor.draw(
                "Line", stroke(drag.start, end, brush, p.run.settings.shape), ink
            ),
            busy="Painting…",
        )

    def outline(self, cell: Point, drag: Drag | None) -> QPainterPath:
        path = _brush_at(self.paint.brush(), self._end(drag) if drag else cell)
        if drag:
            path.addPath(_brush_at(self.paint.brush(), drag.start))
            start, end = (QPointF(x + 0.5, y + 0.5) for y, x in (drag.start, self._end(drag)))
            path.moveTo(start)
            path.lineTo(end)
        return path


def _dragged_box(drag: Drag) -> Box:
    """Shift makes it square."""
    dy, dx = drag.now[0] - drag.start[0], drag.now[1] - drag.start[1]
    if drag.shift:
        dy, dx = (int(math.copysign(max(abs(dy), abs(dx)), one)) for one in (dy, dx))
    return Box.between(drag.start, (drag.start[0] + dy, drag.start[1] + dx))


class RectangleTool(Tool):
    label, round = "Rectangle", False

    def release(self, drag: Drag) -> None:
        box, ink, label, rounded = _dragged_box(drag), self.paint.ink(), self.label, self.round
        border = 0 if self.paint.filled.isChecked() else self.paint.brush().size
        self.controller.send(
            lambda p: p.editor.draw(
                label, figure(box, p.run.settings.shape, round=rounded, border=border), ink
            ),
            busy="Painting…",
        )

    def outline(self, cell: Point, drag: Drag | None) -> QPainterPath:
        if not drag:
            return super().outline(cell, drag)
        path = QPainterPath()
        (path.addEllipse if self.round else path.addRect)(rect_of(_dragged_box(drag)))
        return path


class EllipseTool(RectangleTool):
    label, round = "Ellipse", True


class FillTool(Tool):
    def press(self, drag: Drag) -> None:
        ink = self.paint.ink()
        self.controller.send(
            lambda p: p.editor.fill(drag.now, ink, whole_region=drag.shift), busy="Filling…"
        )


class PickTool(Tool):
    def press(self, drag: Drag) -> None:
        def pick(player: Player) -> tuple[str, int] | None:
            lattice = player.run.lattice
            if drag.now not in Box(0, 0, *lattice.settings.shape):
                return None
            name = lattice.settings.model.strategies[inspect(lattice, *drag.now).strategy]
            return name, int(lattice.regions[drag.now])

        self.controller.send(pick, self._take)

    def _take(self, found: tuple[str, int] | None) -> None:
        if found and self.paint.ink().layer == "regions":
            self.paint.region.set_value(found[1])
        elif found and found[0] in self.paint.inks:
            self.paint.choose(found[0])


class SelectTool(Tool):
    """A drag selects; a drag that starts inside the selection moves it."""

    held: Box | None = None

    def press(self, drag: Drag) -> None:
        box = self.controller.snapshot.selection if self.controller.snapshot else None
        self.held = box if box and drag.start in box else None

    def release(self, drag: Drag) -> None:
        down, right = drag.now[0] - drag.start[0], drag.now[1] - drag.start[1]
        if not self.held:
            box = _dragged_box(drag) if down or right else None
            self.controller.send(lambda player: player.selection.select(box))
        elif down or right:
            ink = self.paint.ink()
            self.controller.send(lambda player: player.selection.move(down, right, ink))
        self.held = None

    def cancel(self) -> None:
        self.held = None

    def moved(self, drag: Drag) -> Box | None:
        """Where the selection would land."""
        down, right = drag.now[0] - drag.start[0], drag.now[1] - drag.start[1]
        return self.held and self.held.shifted(down, right)

    def outline(self, cell: Point, drag: Drag | None) -> QPainterPath:
        return (
            _box_path(self.moved(drag) or _dragged_box(drag))
            if drag
            else super().outline(cell, drag)
        )
