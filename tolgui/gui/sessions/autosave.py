"""Keeps a copy of unsaved work, and offers it back after a crash.

Each open window writes its own file and holds a lock beside it. A file whose lock can be taken
belongs to a process that is gone. A kill loses what was done since the last copy.
"""

import time
from pathlib import Path

from PySide6.QtCore import QDateTime, QLocale, QLockFile, QObject, QTimer, Signal

from tolgui.base.errors import InputError
from tolgui.base.progress import Progress
from tolgui.files import library
from tolgui.files.session_writer import write_session
from tolgui.gui.common.dialogs import ask, log
from tolgui.gui.common.tasks import Task
from tolgui.gui.common.workspace import Workspace
from tolgui.gui.lattice.controller import Controller
from tolgui.gui.sessions.document import Document, Version, take_records

_INTERVAL = 5.0  # seconds at least
_TIME_SHARE = 0.02  # a large lattice is copied less often, to keep autosave below this


def _lock_for(path: Path) -> QLockFile | None:
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # only the death of its owner frees a lock, never its age
    return lock if lock.tryLock(0) else None


class Autosave(QObject):
    other_kind_found = Signal()  # an orphan that is for the other kind of document

    def __init__(self, workspace: Workspace, controller: Controller, document: Document) -> None:
        super().__init__(workspace)
        self._workspace, self._controller, self._document = workspace, controller, document
        self._own: tuple[Path, QLockFile | None] | None = None
        self._copied: Version | None = None
        self._task: Task | None = None
        self._warned = False
        self._timer = QTimer(self, interval=int(1000 * _INTERVAL))
        self._timer.timeout.connect(self.tick)
        self._timer.start()
        document.filed.connect(self.tick)

    def tick(self) -> None:
        now = self._controller.snapshot
        if self._task or not now:
            return
        if not self._document.unsaved:
            self._remove_copy()
        elif Version(now.revision, now.mcs) != self._copied:
            self._task = Task(self._workspace, self._copy).then(self._copy_made)
            self._task.ended.connect(lambda: setattr(self, "_task", None))

    def _copy(self, progress: Progress) -> tuple[Version, float] | InputError:
        started = time.perf_counter()
        records, version = self._controller.request(take_records).result()
        try:
            if not self._own:
                path = library.new_path("autosave", library.folder("autosave"))
                self._own = path, _lock_for(path)
            write_session(self._own[0], records, self._document.name, progress)
        except InputError as error:
            return error
        return version, time.perf_counter() - started

    def _copy_made(self, result: tuple[Version, float] | InputError) -> None:
        if isinstance(result, InputError):  # a dialog every few seconds would help nobody
            self._workspace.notify(f"Autosave failed: {result}")
            if not self._warned:
                log.warning("Autosave failed: %s", result)
            self._warned = True
        else:
            self._copied = result[0]
            self._timer.setInterval(int(1000 * max(_INTERVAL, result[1] / _TIME_SHARE)))

    def _remove_copy(self) -> None:
        own, self._own, self._copied = self._own, None, None
        if own:
            own[0].unlink(missing_ok=True)
            if own[1]:
                own[1].unlock()

    def shut_down(self) -> None:
        """After a clean exit there is nothing to recover."""
        self._timer.stop()
        if self._task:
            self._task.abandon()
        self._remove_copy()

    def offer_recovery(self) -> None:
        Task(self._workspace, lambda _: library.entries(library.location("autosave"))).then(
            self._offer
        )

    def _offer(self, entries: list[library.Entry]) -> None:
        several = self._document.several
        own = [one for one in entries if one.summary and (one.summary.runs > 1) == several]
        self._offer_newest(own)
        for entry in entries:
            if (
                entry.summary
                and (entry.summary.runs > 1) != several
                and (lock := _lock_for(entry.path))
            ):
                lock.unlock()
                self.other_kind_found.emit()
                return

    def _offer_newest(self, entries: list[library.Entry]) -> None:
        """Offer the newest orphan. Any others wait for the next start."""
        for entry in entries:
            if entry.summary and (lock := _lock_for(entry.path)):
                when = QLocale().toString(
                    QDateTime.fromSecsSinceEpoch(int(entry.modified)),
                    QLocale.FormatType.ShortFormat,
                )
                question = (
                    f"tolgui did not close properly. Recover the unsaved work on "
                    f"“{entry.summary.name or 'Untitled'}” from {when}, at t = {entry.summary.t:,}?"
                )
                answer = ask(
                    self._workspace, question, "Recover", "Discard", refusal="Ask Next Time"
                )
                if answer == "Recover":
                    self._recover(entry.path, lock)
                    return
                if answer == "Discard":
                    library.delete(entry.path)
                lock.unlock()
                return

    def _recover(self, path: Path, lock: QLockFile) -> None:
        """Once open, the orphan becomes this window's copy, so a second crash loses nothing."""

        def adopt() -> None:
            if self._task:
                self._task.abandon()
                self._task = None
            self._remove_copy()
            self._own = path, lock

        self._document.open(path, recovered=adopt)
