"""Keeps a study up to date with the latest request, off the GUI thread."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from tolgui.base.progress import Progress
from tolgui.gui.common.tasks import Task
from tolgui.mixed.study import Request, Study, conclude, study

# A computation younger than this finishes and is shown although a newer request waits: if every
# move of a slider cancelled the one before, the picture would stand still until the slider did.
_PATIENCE = 1500  # ms


class Follower(QObject):
    """One computation runs and one request waits, so replies come in order and nothing queues."""

    studied = Signal()
    busy_changed = Signal()

    def __init__(self, owner: QWidget) -> None:
        super().__init__(owner)
        self._owner = owner
        self.study: Study | None = None
        self._waiting: Request | None = None
        self._task: Task | None = None
        self._patience = QTimer(self, singleShot=True)
        self._patience.timeout.connect(self._drop_overtaken)
        self._concluding = False

    @property
    def busy(self) -> bool:
        return self._task is not None

    def ask(self, request: Request) -> None:
        self._waiting = request
        if not self._task:
            self._next()
        elif not self._patience.isActive():
            self._drop_overtaken()

    def _drop_overtaken(self) -> None:
        if self._task and self._waiting:
            self._task.cancel()

    def stop(self) -> None:
        self._waiting = None
        if self._task:
            self._task.abandon()
            self._task = None

    def _next(self) -> None:
        request, self._waiting, self._task = self._waiting, None, None
        before = self.study
        if request:
            self._concluding = False
            self._run(lambda progress: study(request, before, progress), _PATIENCE)
        elif before and not before.outcome and not self._concluding:
            self._concluding = True
            self._run(lambda progress: conclude(before, progress), 0)
        self.busy_changed.emit()

    def _run(self, work: Callable[[Progress], Study], patience: int) -> None:
        self._patience.start(patience)
        self._task = Task(self._owner, work).then(self._take)
        self._task.ended.connect(self._next)

    def _take(self, result: Study) -> None:
        self.study = result
        self.studied.emit()
