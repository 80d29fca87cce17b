"""The window's handle on the worker thread, which alone owns the running lattice."""

import itertools
import threading
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import replace
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Signal

from tolgui.gui.lattice.messages import Snapshot
from tolgui.gui.lattice.player import Player
from tolgui.gui.lattice.worker import Command, Worker
from tolgui.model.settings import Settings

T = TypeVar("T")


class Controller(QObject):
    """Sends commands, and signals the latest snapshot. Its signals arrive on the GUI thread."""

    updated = Signal(object)  # a Snapshot
    settings_changed = Signal(object)  # `settings`, which a snapshot may not show yet
    model_changed = Signal(object)  # their Model; it comes first
    failed = Signal(object)  # the exception of a command or a step
    observer_released = Signal(str, object)  # name, Observer: closed, and now safe to read

    def __init__(self, parent: QObject, settings: Settings) -> None:
        super().__init__(parent)
        self.snapshot: Snapshot | None = None  # until the kernels are ready
        self.settings = settings  # as they will be once the commands sent so far are done
        self._sent = itertools.count(1)
        self._lock = threading.Lock()  # tasks send too
        self._awaited = 0  # the number of the command that gave those settings
        self._worker = Worker(self, settings)
        self._worker.snapshot_ready.connect(self._collect)
        self._worker.failed.connect(self.failed)
        self._worker.observer_released.connect(self.observer_released)
        self._worker.answered.connect(self._answer)

    def start(self) -> None:
        self._worker.start()

    def shut_down(self) -> None:
        """Finish the commands already sent, close the observers, and wait for the thread."""
        self._worker.blockSignals(True)
        self._worker.stop()

    def send(
        self,
        work: Callable[[Player], T],
        then: Callable[[T], object] | None = None,
        busy: str = "Working…",
    ) -> None:
        """Do `work(player)` on the worker thread between steps, then `then(result)` on this one.

        `work` must not touch Qt. `busy` is shown over the lattice if it takes a while.
        """
        self._submit(Command(work, busy, then))

    def send_change(self, settings: Settings, work: Callable[[Player], object]) -> None:
        """Send work that leads to `settings`. An action that follows at once already sees them."""
        self._awaited = self._submit(Command(work, "Preparing the lattice…"))
        self._take_settings(settings)
        if (now := self.snapshot) and now.settings.model == settings.model:
            self.snapshot = replace(now, settings=settings, revision=now.revision + 1)

    def _take_settings(self, settings: Settings) -> None:
        before, self.settings = self.settings, settings
        if settings.model != before.model:
            self.model_changed.emit(settings.model)
        if settings != before:
            self.settings_changed.emit(settings)

    def _submit(self, command: Command) -> int:
        with self._lock:
            self._worker.submit(command)
            return next(self._sent)

    def request(self, work: Callable[[Player], T]) -> Future[T]:
        """Like `send`, for a `Task` that waits for the result on its own thread."""
        future: Future[T] = Future()
        self._submit(Command(work, "", future=future))
        return future

    def look_at(self, **changes: Any) -> None:
        """Change fields of the `Viewport`."""
        self._worker.set_viewport(replace(self._worker.viewport, **changes))

    @property
    def activity(self) -> str:
        """What the worker has been busy with for a noticeable time; usually nothing."""
        return self._worker.activity()

    def _collect(self) -> None:
        snapshot = self._worker.take_snapshot()
        if snapshot and snapshot.obeyed >= self._awaited:  # an older one would undo what was typed
            self.snapshot = snapshot
            self._take_settings(snapshot.settings)
            self.updated.emit(snapshot)

    def _answer(self, deliver: Callable[[], object]) -> None:
        deliver()
