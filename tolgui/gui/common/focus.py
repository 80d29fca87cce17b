"""Use by keyboard: Tab visits what is on screen in reading order, and the focus shows."""

import functools
from collections.abc import Iterator

import shiboken6
from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QDialog,
    QDockWidget,
    QLineEdit,
    QPlainTextEdit,
    QScrollArea,
    QWidget,
)

from tolgui.gui.common.overlays import Ring

_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


def _on_screen(widget: QWidget) -> bool:
    """Qt counts a panel behind another's tab as visible, and moves it out of sight."""
    covered = isinstance(widget, QDockWidget) and widget.geometry().right() < 0
    return widget.isVisible() and widget.isEnabled() and not widget.isWindow() and not covered


def _in_reading_order(widgets: list[QWidget]) -> list[QWidget]:
    lines: list[list[QWidget]] = []
    for widget in sorted(widgets, key=QWidget.y):
        if not lines or widget.y() >= min(one.geometry().bottom() for one in lines[-1]):
            lines.append([])
        lines[-1].append(widget)
    return [widget for line in lines for widget in sorted(line, key=QWidget.x)]


def tab_stops(parent: QWidget) -> Iterator[QWidget]:
    shown = [one for one in parent.children() if isinstance(one, QWidget) and _on_screen(one)]
    for widget in _in_reading_order(shown):
        if widget.focusPolicy() & Qt.FocusPolicy.TabFocus and not widget.focusProxy():
            yield widget
        yield from tab_stops(widget)


def move_focus(window: QWidget, forward: bool, home: QWidget) -> bool:
    """Go to the next stop; or `home`, if the control that had the focus is gone from the screen."""
    stops, present = list(tab_stops(window)), window.focusWidget()
    if present in stops:
        target = stops[(stops.index(present) + (1 if forward else -1)) % len(stops)]
    elif stops and (present is None or (present.isVisible() and present.isEnabled())):
        target = stops[0 if forward else -1]
    else:
        home.setFocus()
        return True
    window.setAttribute(Qt.WidgetAttribute.WA_KeyboardFocusChange)
    reasons = Qt.FocusReason
    target.setFocus(reasons.TabFocusReason if forward else reasons.BacktabFocusReason)
    for area in window.findChildren(QScrollArea):
        if area.isAncestorOf(target):
            area.ensureWidgetVisible(target, 0, 12)
    return True


class _Follower(QObject):
    """Rings the control that the keyboard is at, and gives it the keys that work it."""

    def __init__(self, app: QApplication) -> None:
        super().__init__(app)
        self._control: QWidget | None = None
        self._ring: Ring | None = None
        app.focusChanged.connect(self._follow)

    def _follow(self) -> None:
        control = QApplication.focusWidget()
        if control in (None, self._control) or QApplication.activePopupWidget():
            return
        if self._ring and self._control and shiboken6.isValid(self._ring):
            self._control.removeEventFilter(self)
            self._ring.hide()
            self._ring.deleteLater()
        self._control, self._ring = control, None
        if control and _needs_ring(control):
            self._ring = Ring(control)
            self._ring.show_if(True)
            control.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not (isinstance(event, QKeyEvent) and isinstance(watched, QAbstractButton | QComboBox)):
            return False
        if event.type() == QEvent.Type.ShortcutOverride and event.key() == Qt.Key.Key_Space:
            event.accept()  # or the window's own Space would run the lattice
            return True
        entered = event.type() == QEvent.Type.KeyPress and event.key() in _ENTER
        if entered and isinstance(watched, QAbstractButton) and not _in_dialog(watched):
            watched.click()
            return True
        return False


def _in_dialog(control: QWidget) -> bool:
    return isinstance(control.window(), QDialog)


def _needs_ring(control: QWidget) -> bool:
    """Text has its cursor, and whoever only uses the mouse is spared."""
    has_cursor = isinstance(control, QLineEdit | QAbstractSpinBox | QPlainTextEdit)
    if has_cursor or not control.focusPolicy() & Qt.FocusPolicy.TabFocus:
        return False
    if isinstance(control, QAbstractButton) and not _in_dialog(control):
        return True
    tabbed = control.window().testAttribute(Qt.WidgetAttribute.WA_KeyboardFocusChange)
    return tabbed and QApplication.mouseButtons() == Qt.MouseButton.NoButton


@functools.cache
def follow_focus(app: QApplication) -> QObject:
    return _Follower(app)
