"""A drag ends when its window, its tab or its hold on the mouse is lost."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QWidget

_Type = QEvent.Type
_LOSSES = (_Type.Hide, _Type.WindowDeactivate, _Type.WindowBlocked, _Type.UngrabMouse)


class GestureGuard(QObject):
    """Calls `lost` in place of a release that may never come, and drops the rest of that drag.

    Make it after any other event filter of the widget, so that it is asked first.
    """

    def __init__(self, widget: QWidget, lost: Callable[[], object] = lambda: None) -> None:
        super().__init__(widget)
        self._lost = lost
        self._held = self._dropping = False
        widget.installEventFilter(self)

    def _lose(self) -> None:
        if self._held:
            self._held, self._dropping = False, True
            self._lost()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind in _LOSSES:
            self._lose()
        if not isinstance(event, QMouseEvent):
            return False
        down = event.buttons() != Qt.MouseButton.NoButton
        if kind in (_Type.MouseButtonPress, _Type.MouseButtonDblClick):
            self._held, self._dropping = True, False
        elif kind == _Type.MouseButtonRelease:
            self._held &= down
        elif not down:  # the release went elsewhere, as to a menu
            self._lose()
            self._dropping = False
        return self._dropping
