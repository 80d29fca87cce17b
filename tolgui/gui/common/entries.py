"""What is shown is what runs: no action passes text that is typed but not in force.

A field reports here while it holds such text. `commit_entries` then stands before every action,
button and dialog's OK that `gui.common` makes, and a filter before every other click.
"""

import functools

import shiboken6
from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSpinBox,
    QDialogButtonBox,
    QLineEdit,
    QMenu,
    QMenuBar,
    QScrollBar,
    QWidget,
)

SELF_GUARDED = "self_guarded"  # a property of buttons whose slot asks `commit_entries`


class Entry(QAbstractSpinBox):
    """A field whose text takes effect only once it is committed."""

    def commit(self) -> bool:
        """Put the text in force, or say why it is unusable and return False."""
        raise NotImplementedError

    def set_pending(self, pending: bool) -> None:
        _gate().note(self, pending)


def commit_entries(source: QObject) -> bool:
    """Commit all that is typed. False if an entry in `source`'s window is unusable.

    That entry has then been pointed out and given the focus, and the caller must not go on.
    """
    window = _window_of(source)
    for entry in _gate().pending():
        if not entry.commit() and window in (None, entry.window()):
            entry.setFocus()
            entry.selectAll()
            return False
    return True


def _window_of(source: QObject | None) -> QWidget | None:
    while source and (isinstance(source, QMenu) or not isinstance(source, QWidget)):
        source = source.parent()
    return source.window() if isinstance(source, QWidget) else None


def _starts_nothing(widget: QWidget) -> bool:
    """Whether a click there only reaches text, a menu, Cancel, or a slot that has its own guard."""
    box = widget.parent()
    if isinstance(box, QDialogButtonBox) and isinstance(widget, QAbstractButton):
        return box.buttonRole(widget) == QDialogButtonBox.ButtonRole.RejectRole
    passive = isinstance(widget, Entry | QLineEdit | QMenuBar | QMenu | QScrollBar)
    return passive or bool(widget.property(SELF_GUARDED))


class _Gate(QObject):
    """Watches clicks only while something is pending: a filter in Python is slow."""

    def __init__(self) -> None:
        super().__init__()
        self._pending: list[Entry] = []
        self._watched: list[QWidget] = []
        self._stopped = False  # whether the latest press was

    def pending(self) -> list[Entry]:
        return [entry for entry in self._pending if shiboken6.isValid(entry)]

    def note(self, entry: Entry, pending: bool) -> None:
        if pending == (entry in self._pending):
            return
        self._pending = [one for one in self.pending() if one is not entry] + [entry] * pending
        for widget in filter(shiboken6.isValid, self._watched):
            widget.removeEventFilter(self)
        windows = {one.window() for one in self._pending}
        self._watched = [widget for one in windows for widget in one.findChildren(QWidget)]
        self._stopped = False
        for widget in self._watched:
            widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not (isinstance(event, QMouseEvent) and isinstance(watched, QWidget)):
            return False
        if event.type() in (QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonDblClick):
            self._stopped = not (_starts_nothing(watched) or commit_entries(watched))
        elif event.type() == QEvent.Type.MouseMove and event.buttons() == Qt.MouseButton.NoButton:
            return False
        return self._stopped


@functools.cache
def _gate() -> _Gate:
    return _Gate()
