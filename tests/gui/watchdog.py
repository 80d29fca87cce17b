"""Ends the `exec()` of a dialog or menu that no test is going to answer."""

import sys
import threading
import traceback
from typing import ClassVar

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QDialog

TICK = 50  # ms


class Watchdog:
    """Counts turns of the event loop and not seconds, so a busy machine cannot set it off."""

    unanswered: ClassVar[list[str]] = []  # in the present test

    def __init__(self):
        self.unanswered.clear()
        self.patience = 100  # ticks
        self._watched, self._ticks = None, 0
        self._timer = QTimer(interval=TICK)
        self._timer.timeout.connect(self._tick)
        self._timer.start()

    def stop(self):
        self._timer.stop()

    def _tick(self):
        blocker = QApplication.activePopupWidget() or QApplication.activeModalWidget()
        if blocker is not self._watched:
            self._watched, self._ticks = blocker, 0
        caller = sys._getframe().f_back  # whoever runs the event loop
        if not (blocker and caller) or _test_is_waiting(caller) or _task_is_running():
            return
        self._ticks += 1
        if self._ticks > self.patience or self.unanswered:
            stack = "".join(traceback.format_stack(caller, limit=8))
            name = f"{type(blocker).__name__} {blocker.windowTitle()!r}"
            self.unanswered.append(f"Nobody answered the {name}, opened at\n{stack}")
            if isinstance(blocker, QDialog):
                QDialog.done(blocker, QDialog.DialogCode.Rejected)
            blocker.hide()


def _test_is_waiting(frame):
    """Such a wait has a timeout of its own."""
    return frame.f_globals["__name__"].startswith("pytestqt")


def _task_is_running():
    """A dialog may close by itself once its work is done."""
    return any(thread.name == "task" for thread in threading.enumerate())
