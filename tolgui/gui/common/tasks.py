"""Long work off the GUI thread, with progress and cancel."""

import threading
from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QProgressDialog, QWidget

from tolgui.base.errors import Cancelled
from tolgui.base.progress import Progress
from tolgui.gui.common.dialogs import show_error
from tolgui.gui.common.widgets import label

T = TypeVar("T")


class Task(QObject):
    """Runs `work(progress)` on a thread, from now. Every signal arrives on the GUI thread.

    `work` must not touch Qt. Errors are shown over `owner`. The task deletes itself after
    `ended`, which follows success, failure and cancellation alike.
    """

    progressed = Signal(float, float, str)  # latest only
    succeeded = Signal(object)
    ended = Signal()

    def __init__(self, owner: QWidget, work: Callable[[Progress], Any]) -> None:
        super().__init__(owner)
        self._owner = owner
        self._cancelled = threading.Event()
        self._latest: tuple[float, float, str] | None = None
        self._result: Any = None
        self._error: BaseException | None = None
        self._thread = threading.Thread(target=self._run, args=(work,), name="task")
        self._timer = QTimer(self, interval=15)
        self._timer.timeout.connect(self._poll)
        self._timer.start()
        self._thread.start()

    def cancel(self) -> None:
        self._cancelled.set()

    def abandon(self) -> None:
        """Cancel, wait for the thread, and signal nothing more."""
        self.cancel()
        self._timer.stop()
        self._thread.join()

    def _progress(self, done: float, total: float, text: str) -> None:
        self._latest = (done, total, text)
        if self._cancelled.is_set():
            raise Cancelled

    def _run(self, work: Callable[[Progress], Any]) -> None:
        try:
            self._result = work(self._progress)
        except Exception as error:
            self._error = error

    def _poll(self) -> None:
        latest, self._latest = self._latest, None
        if latest:
            self.progressed.emit(*latest)
        if self._thread.is_alive():
            return
        self._timer.stop()
        if self._error is None:
            self.succeeded.emit(_Boxed(self._result))
        elif not isinstance(self._error, Cancelled):
            show_error(self._owner, self._error)
        self.ended.emit()
        self.deleteLater()

    def then(self, use: Callable[[Any], object]) -> "Task":
        """Call `use(result)` on success."""
        self.succeeded.connect(lambda boxed: use(boxed.value))
        return self


class _Boxed:
    """Carries a value through a signal untouched; Qt would convert dicts, lists and big ints."""

    def __init__(self, value: object) -> None:
        self.value = value


def run_with_dialog(
    owner: QWidget, title: str, work: Callable[[Progress], T], use: Callable[[T], object]
) -> Task:
    """Run `work` behind a progress dialog with Cancel, which appears only if it takes a while."""
    dialog = QProgressDialog(title, "Cancel", 0, 0, owner, autoReset=False, autoClose=False)
    dialog.setLabel(label(title))
    dialog.setWindowTitle(title)
    dialog.setMinimumWidth(360)
    dialog.reset()  # stops the dialog's own show timer
    delay = QTimer(dialog, interval=300, singleShot=True)
    delay.timeout.connect(dialog.show)
    delay.start()

    def show(done: float, total: float, text: str) -> None:
        dialog.setMaximum(1000 if total else 0)
        dialog.setValue(int(1000 * done / total) if total else 0)
        dialog.setLabelText(text or title)

    def done(result: T) -> None:
        delay.stop()
        dialog.hide()  # `use` may ask a question
        use(result)

    task = Task(owner, work).then(done)
    task.progressed.connect(show)
    task.ended.connect(dialog.deleteLater)
    dialog.canceled.connect(task.cancel, Qt.ConnectionType.DirectConnection)
    return task


def abandon_tasks(owner: QObject) -> None:
    """Stop every task under `owner`, before it closes."""
    tasks = owner.findChildren(Task)
    for task in tasks:
        task.cancel()
    for task in tasks:
        task.abandon()
