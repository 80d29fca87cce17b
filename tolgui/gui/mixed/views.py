"""The two pictures of the simplex, and the gestures that launch an orbit from them."""

import numpy as np
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QApplication

from tolgui.base.arrays import Floats
from tolgui.gui.common.gestures import GestureGuard
from tolgui.gui.common.widgets import describe
from tolgui.gui.mixed.canvas import Canvas
from tolgui.mixed import geometry, scene
from tolgui.mixed.portrait import Portrait
from tolgui.mixed.study import Study
from tolgui.model.model import Model
from tolgui.model.strategies import Mix

_INVADERS = 0.01  # the share that Shift gives to an absent strategy
_FIRST_VIEW = (-12.0, 24.0)  # turn and tilt, in degrees
_KEY_TURNS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (-10, 0),
    Qt.Key.Key_Right: (10, 0),
    Qt.Key.Key_Up: (0, -10),
    Qt.Key.Key_Down: (0, 10),
}


def _mix(model: Model, fractions: Floats) -> Mix:
    """Short enough to read in the start field. Significant digits keep a rare strategy."""
    return Mix(tuple(float(f"{share:.3g}") for share in fractions), model.strategies)


def _describe(portrait: Portrait, place: Floats, fractions: Floats) -> str:
    """The fixed point at this place, or else the mix."""
    layout = scene.layout_of(portrait)
    near = [
        (distance, f"{one.place} · {one.shape} · payoff {one.payoff:.4g} · {one.verdict}")
        for one in portrait.face_points
        for face in filter(one.lies_on, layout.corners)
        if (distance := np.linalg.norm(layout.place(face, one.vector) - place)) < 0.03
    ]
    shares = portrait.model.by_name(fractions).items()
    return min(near)[1] if near else "  ".join(f"{name} {x:.3f}" for name, x in shares if x)


class NetView(Canvas):
    """A line, a triangle, or four faces unfolded."""

    launch_requested = Signal(object)  # a Mix
    pointed_at = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._study: Study | None = None
        self.setAccessibleName("Flow on the simplex")
        self.setAccessibleDescription("By keyboard, use the start field and the fixed points.")
        self.setMouseTracking(True)
        GestureGuard(self)

    def show_study(self, study: Study) -> None:
        self._study = study
        self.show_scene(study.net, study.flow.model)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not self._study:
            return
        place, portrait = self.to_scene(event.position()), self._study.portrait
        fractions = scene.layout_of(portrait).mix_at(place)
        over = fractions is not None
        self.setCursor(Qt.CursorShape.CrossCursor if over else Qt.CursorShape.ArrowCursor)
        self.pointed_at.emit("" if fractions is None else _describe(portrait, place, fractions))
        if fractions is not None and event.buttons() & Qt.MouseButton.LeftButton:
            if event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
                fractions = np.where(fractions > 0, fractions, _INVADERS)
            self.launch_requested.emit(_mix(self.model, fractions))

    def leaveEvent(self, event: object) -> None:
        self.pointed_at.emit("")


class SolidView(Canvas):
    """The tetrahedron, which a drag or the arrow keys turn."""

    launch_requested = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.turn, self.tilt = _FIRST_VIEW
        self._study: Study | None = None
        self._pressed = self._last = QPointF()
        self._dragged = False
        tip = "Drag or use the arrow keys to turn it. Click to launch an orbit from inside."
        describe(self, "Tetrahedron", tip)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.OpenHandCursor)
        GestureGuard(self)

    def show_study(self, study: Study) -> None:
        self._study = study
        self.rotate(0, 0)

    def rotate(self, turn: float, tilt: float) -> None:
        self.turn, self.tilt = (self.turn + turn) % 360, min(max(self.tilt + tilt, -90), 90)
        if self._study:
            self.show_scene(self._study.solid(self.turn, self.tilt), self._study.flow.model)

    def reset_view(self) -> None:
        self.turn, self.tilt = _FIRST_VIEW
        self.rotate(0, 0)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _KEY_TURNS:
            self.rotate(*_KEY_TURNS[event.key()])
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = self._last = event.position()
        self._dragged = False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        travelled = (event.position() - self._pressed).manhattanLength()
        self._dragged |= travelled > QApplication.startDragDistance() / 2
        if self._dragged:
            moved, self._last = event.position() - self._last, event.position()
            self.rotate(0.6 * moved.x(), 0.6 * moved.y())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._dragged or not self._study or event.button() != Qt.MouseButton.LeftButton:
            return
        corners = geometry.tetrahedron(self.turn, self.tilt)
        fractions = geometry.mix_in_tetrahedron(corners, self.to_scene(event.position()))
        if fractions is not None:
            self.launch_requested.emit(_mix(self.model, fractions))
