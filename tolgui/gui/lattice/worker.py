"""The thread that owns the lattice: commands in, snapshots out."""

import collections
import functools
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, QThread, Signal

from tolgui.base.jit import on_compile
from tolgui.gui.lattice.camera import Camera
from tolgui.gui.lattice.messages import Snapshot, Viewport
from tolgui.gui.lattice.player import Player
from tolgui.lattice.record import Record
from tolgui.model.settings import Settings

_FRAME = 1 / 30  # seconds between snapshots of a running lattice
_ANSWER_FRAME = 1 / 60  # and after a command
_SNAPSHOT_SHARE = 0.05  # of the time at most for each lattice, when they need all of it
_NOTICEABLE = 0.4  # seconds
_COMPILING = "Compiling the simulation kernels for this computer. This happens once."


@dataclass(frozen=True)
class Command:
    work: Callable[[Player], Any]
    busy: str
    then: Callable[[Any], object] | None = None
    future: Future[Any] | None = None


class Worker(QThread):
    snapshot_ready = Signal()  # not again until the snapshot is taken, so no queue can grow
    failed = Signal(object)
    answered = Signal(object)  # a function to call on the GUI thread
    observer_released = Signal(str, object)

    def __init__(self, parent: QObject, settings: Settings) -> None:
        super().__init__(parent)
        self._settings = settings
        self.viewport = Viewport()
        self._commands: collections.deque[Command] = collections.deque()
        self._wake = threading.Event()
        self._stopping = False
        self._obeyed = 0
        self._latest: Snapshot | None = None
        self._busy: tuple[float, str] = time.perf_counter(), "Starting…"
        self._touched = True  # whether the window did something since the last snapshot
        self._moved = False  # whether the lattice did
        self._taken_at = self._snapshot_cost = 0.0

    def submit(self, command: Command) -> None:
        self._commands.append(command)
        self._wake.set()
        if self.isFinished():
            self._cancel_commands()

    def set_viewport(self, viewport: Viewport) -> None:
        if viewport != self.viewport:
            self.viewport, self._touched = viewport, True
            self._wake.set()

    def take_snapshot(self) -> Snapshot | None:
        snapshot, self._latest = self._latest, None
        self._wake.set()
        return snapshot

    def activity(self) -> str:
        since, text = self._busy
        return text if time.perf_counter() - since > _NOTICEABLE else ""

    def stop(self) -> None:
        self._stopping = True
        self._wake.set()
        self.wait()
        self._cancel_commands()

    def _cancel_commands(self) -> None:
        while self._commands:
            if future := self._commands.popleft().future:
                future.cancel()

    def run(self) -> None:
        try:
            with on_compile(self._compiling):
                player = Player(Record.random(self._settings), self.observer_released.emit)
                try:
                    self._serve(player, Camera())
                finally:
                    player.release_all()
        except Exception as error:
            self.failed.emit(error)

    def _compiling(self) -> None:
        if QThread.currentThread() is self:
            self._busy = 0.0, _COMPILING

    def _serve(self, player: Player, camera: Camera) -> None:
        while not self._stopping or self._commands:
            self._wake.clear()
            try:
                for _ in range(len(self._commands)):
                    if self._must_wait(player):
                        break
                    self._obey(self._commands.popleft(), player)
                waits = [self._publish(player, camera), None if self._stopping else player.work()]
            except Exception as error:
                player.pause()
                self.failed.emit(error)
                waits, self._touched = [1.0], True
            self._busy = 0.0, ""
            self._moved |= waits[-1] == 0
            if 0 not in waits and not self._stopping:
                self._wake.wait(min((wait for wait in waits if wait), default=None))

    def _must_wait(self, player: Player) -> bool:
        """Commands wait for the replay to a typed time, unless one of them calls it off."""
        if self._stopping or not (player.replaying and player.awaited):
            return False
        return all(command.work is not Player.pause for command in self._commands.copy())

    def _obey(self, command: Command, player: Player) -> None:
        self._busy = time.perf_counter(), command.busy
        self._obeyed += 1
        try:
            result = command.work(player)
            player.notice_new_run()
        except Exception as error:
            report = command.future.set_exception if command.future else self.failed.emit
            report(error)
        else:
            if command.future:
                command.future.set_result(result)
            if command.then:
                self.answered.emit(functools.partial(command.then, result))
        self._touched = True

    def _publish(self, player: Player, camera: Camera) -> float | None:
        """Offer a snapshot if one is due. Returns the seconds until one is, if that is known."""
        if self._latest is not None or not (self._touched or self._moved):
            return None
        gap = max(_FRAME, self._snapshot_cost / _SNAPSHOT_SHARE / len(player.run.abreast))
        if self._touched or not (player.running or player.replaying):
            gap = max(_ANSWER_FRAME, 2 * self._snapshot_cost)
        started = time.perf_counter()
        if started < self._taken_at + gap:
            return self._taken_at + gap - started
        self._touched = self._moved = False
        self._latest = camera.snapshot(player, self.viewport, self._obeyed)
        self._taken_at, self._snapshot_cost = started, min(time.perf_counter() - started, 0.02)
        self.snapshot_ready.emit()
        return None
