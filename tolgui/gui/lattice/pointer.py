"""Turns mouse and keys on the canvas into panning, inspection and the gestures of the tools."""

from dataclasses import replace

from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QAction, QActionGroup, QContextMenuEvent, QKeyEvent, QMouseEvent

from tolgui.gui.common.gestures import GestureGuard
from tolgui.gui.common.widgets import action
from tolgui.gui.lattice import tools
from tolgui.gui.lattice.canvas import Canvas, Outline
from tolgui.gui.lattice.controller import Controller
from tolgui.gui.lattice.messages import Snapshot
from tolgui.gui.lattice.paint_panel import PaintPanel
from tolgui.gui.lattice.tools import Drag, Tool
from tolgui.lattice.editing.shapes import Box, Point

# name: (tool, icon, key, tip)
_TOOLS: dict[str, tuple[type[Tool], str, str, str]] = {
    "Pan": (
        Tool,
        "hand-back-right-outline",
        "H",
        "Pan; click to inspect a cell. The right button pans with any tool",
    ),
    "Brush": (tools.BrushTool, "brush", "B", "Brush"),
    "Line": (tools.LineTool, "vector-line", "N", "Line; Shift keeps it straight"),
    "Rectangle": (tools.RectangleTool, "rectangle-outline", "R", "Rectangle; Shift makes a square"),
    "Ellipse": (tools.EllipseTool, "ellipse-outline", "E", "Ellipse; Shift makes a circle"),
    "Fill": (tools.FillTool, "format-color-fill", "F", "Fill a patch; Shift fills up to the walls"),
    "Pick": (tools.PickTool, "eyedropper", "I", "Pick the ink from a cell"),
    "Select": (tools.SelectTool, "select", "S", "Select; drag the selection to move it"),
}
_ARROWS = {
    Qt.Key.Key_Up: (-1, 0),
    Qt.Key.Key_Down: (1, 0),
    Qt.Key.Key_Left: (0, -1),
    Qt.Key.Key_Right: (0, 1),
}
_CLICK = 4  # pixels that a click may wander


def _shift(event: QMouseEvent | QKeyEvent) -> bool:
    return bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)


class Pointer(QObject):
    pinned = Signal()  # a cell, for the inspector

    def __init__(self, canvas: Canvas, controller: Controller, paint: PaintPanel) -> None:
        super().__init__(canvas)
        self._canvas, self._controller = canvas, controller
        self._tools = {name: kind(controller, paint) for name, (kind, *_) in _TOOLS.items()}
        self._tool = self._tools["Pan"]
        self.actions: dict[str, QAction] = {}
        group = QActionGroup(self)
        for name, (_, icon, key, tip) in _TOOLS.items():
            self.actions[name] = group.addAction(
                action(self, name, icon=icon, key=key, tip=tip, checkable=True)
            )
        group.triggered.connect(lambda chosen: self.choose(chosen.text()))
        self._cursor, self._pin = Outline(canvas.view, 4, 1), Outline(canvas.view, 2, 2)
        self._marquee = Outline(canvas.view, 3, 1, dashed=True)
        self._selected: Box | None = None
        self.cell: Point | None = None  # under the mouse, or where the arrow keys left it
        self._pinned: Point | None = None
        self._drag: Drag | None = None
        self._by_keys = False  # whether Enter began the drag
        self._grip: tuple[QPointF, QPointF] | None = None  # while panning: first and last pixel
        canvas.viewport().installEventFilter(self)
        canvas.installEventFilter(self)
        GestureGuard(canvas.viewport(), self._let_go)
        paint.brush_changed.connect(self._draw)
        paint.ink_chosen.connect(self._take_up_brush)
        controller.updated.connect(self._show)
        self.choose("Pan")

    @property
    def _panning(self) -> bool:
        return self._tool is self._tools["Pan"]

    def choose(self, name: str) -> None:
        self._abandon_drag()
        self._tool = self._tools[name]
        self.actions[name].setChecked(True)
        if name != "Select" and self._selected:
            self._controller.send(lambda player: player.selection.select(None))
        self._draw()

    def _take_up_brush(self) -> None:
        if self._panning:  # whoever chooses an ink means to paint
            self.choose("Brush")

    def _show(self, snapshot: Snapshot) -> None:
        if snapshot.selection != self._selected:
            self._selected = snapshot.selection
            self._marquee.show_box(self._selected)

    def _draw(self) -> None:
        cell, shape = self.cell, Qt.CursorShape.CrossCursor
        if self._panning or self._grip:
            shape = Qt.CursorShape.ClosedHandCursor if self._grip else Qt.CursorShape.ArrowCursor
        elif cell and self._selected and cell in self._selected:
            shape = Qt.CursorShape.SizeAllCursor
        self._canvas.viewport().setCursor(shape)
        self._cursor.show(self._tool.outline(cell, self._drag) if cell else None)
        if isinstance(self._tool, tools.SelectTool):
            self._canvas.show_ghost(
                self._tool.held, self._tool.moved(self._drag) if self._drag else None
            )
        self._pin.show_box(self._pinned and Box(self._pinned[0] - 1, self._pinned[1] - 1, 3, 3))
        self._controller.look_at(inspected=self._pinned or cell)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if isinstance(event, QContextMenuEvent):  # the right button pans; only its click is a menu
            return event.reason() == QContextMenuEvent.Reason.Mouse
        if isinstance(event, QMouseEvent):
            if kind == QEvent.Type.MouseMove:
                self._move(event)
            elif kind == QEvent.Type.MouseButtonRelease:
                self._release(event)
            else:
                self._press(event)
        elif kind in (QEvent.Type.FocusOut, QEvent.Type.Hide) and (self._drag or self._grip):
            self._let_go()
            return False
        elif kind == QEvent.Type.Leave and not self._drag:
            self.cell = None
        elif not (
            kind == QEvent.Type.KeyPress and isinstance(event, QKeyEvent) and self._key(event)
        ):
            return False
        self._draw()
        return kind != QEvent.Type.Leave

    def _press(self, event: QMouseEvent) -> None:
        self._canvas.setFocus()
        if self._by_keys:
            self._abandon_drag()
        self.cell = self._canvas.cell_at(event.position())
        if event.button() != Qt.MouseButton.LeftButton or self._panning:
            self._grip = event.position(), event.position()
        else:
            self._begin(self.cell, _shift(event), by_keys=False)

    def _move(self, event: QMouseEvent) -> None:
        if self._grip:
            self._canvas.pan(event.position() - self._grip[1])
            self._grip = self._grip[0], event.position()
        if not (self._drag and self._by_keys):
            self._go_to(self._canvas.cell_at(event.position()), _shift(event))

    def _release(self, event: QMouseEvent) -> None:
        self._move(event)
        left, grip, self._grip = event.button() == Qt.MouseButton.LeftButton, self._grip, None
        clicked = grip and (event.position() - grip[0]).manhattanLength() < _CLICK
        if left and self._drag:
            self._end(self._drag)
        elif left and clicked:
            self._toggle_pin()
        elif clicked and event.button() == Qt.MouseButton.RightButton:
            self._canvas.customContextMenuRequested.emit(event.position().toPoint())

    def _toggle_pin(self) -> None:
        snapshot, cell = self._controller.snapshot, self.cell
        inside = snapshot and cell and cell in Box(0, 0, *snapshot.settings.shape)
        self._pinned = cell if inside and cell != self._pinned else None
        if self._pinned:
            self.pinned.emit()

    def _begin(self, cell: Point, shift: bool, *, by_keys: bool) -> None:
        self._abandon_drag()
        self._drag, self._by_keys = Drag(cell, cell, cell, shift), by_keys
        self._tool.press(self._drag)

    def _go_to(self, cell: Point, shift: bool) -> None:
        self.cell = cell
        if self._drag:
            self._drag = replace(self._drag, last=self._drag.now, now=cell, shift=shift)
            if self._drag.last != cell:
                self._tool.move(self._drag)

    def _end(self, drag: Drag) -> None:
        self._drag = None
        self._tool.release(drag)

    def _let_go(self) -> None:
        """What a brush has painted stays, as one undo step. A shape in the making is dropped."""
        self._grip = None
        self._abandon_drag()
        self._draw()

    def _abandon_drag(self) -> None:
        if self._drag:
            self._drag = None
            self._tool.cancel()
            self._canvas.show_ghost(None, None)

    def _key(self, event: QKeyEvent) -> bool:
        """Arrows move the cursor, ten cells with Shift. Enter puts the tool down and lifts it."""
        key, cell = Qt.Key(event.key()), self.cell or self._canvas.centre_cell
        if key in _ARROWS:
            dy, dx = (step * (10 if _shift(event) else 1) for step in _ARROWS[key])
            self._go_to((cell[0] + dy, cell[1] + dx), False)
            if not self._canvas.rect().contains(self._canvas.pixel_of(cell).toPoint()):
                self._canvas.pan(-QPointF(dx, dy) * 4 * self._canvas.cell_pixels)
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.cell = cell
            if self._panning:
                self._toggle_pin()
            elif self._drag:
                self._end(self._drag)
            else:
                self._begin(cell, _shift(event), by_keys=True)
        elif key == Qt.Key.Key_Escape:
            self._abandon_drag()
            self._pinned = None
            self._controller.send(lambda player: player.selection.select(None))
        else:
            return False
        return True
