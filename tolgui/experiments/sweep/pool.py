"""Worker processes on this computer. One that dies takes no other run with it."""

import contextlib
import multiprocessing
import os
import signal
import sys
import threading
import types
from collections import deque
from collections.abc import Iterator
from multiprocessing.connection import Connection, wait
from typing import Protocol

from tolgui.base.cores import core_count
from tolgui.experiments.sweep.trial import Trial, compute
from tolgui.files.store import RunRow

_STARTING = threading.Lock()


class Pool(Protocol):
    @property
    def size(self) -> int:
        """How many runs it computes at once."""

    def submit(self, trial: Trial) -> None: ...

    def collect(self, seconds: float) -> list[RunRow]:
        """The runs that have ended, after waiting at most this long for the first."""

    def close(self) -> None:
        """Stop at once, dropping unfinished runs."""


def _serve(line: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with contextlib.suppress(EOFError, ConnectionError):
        while True:
            line.send(compute(line.recv()))


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


@contextlib.contextmanager
def _clean_start() -> Iterator[None]:
    """Keep `spawn` from running the main script again in the worker, and Ctrl-C from its start.

    A worker needs nothing from that script, which may load Qt or lack a `__main__` guard.
    """
    mask = getattr(signal, "pthread_sigmask", None)
    with _STARTING:
        main, sys.modules["__main__"] = sys.modules["__main__"], types.ModuleType("__main__")
        blocked = mask(signal.SIG_BLOCK, {signal.SIGINT}) if mask else ()
        try:
            yield
        finally:
            sys.modules["__main__"] = main
            if mask:
                mask(signal.SIG_SETMASK, blocked)


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.line, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(theirs,), daemon=True)
        with _clean_start():
            self.process.start()
        theirs.close()

    def stop(self) -> int | None:
        self.process.kill()
        self.process.join()
        status = self.process.exitcode
        self.process.close()
        self.line.close()
        return status


class LocalPool:
    def __init__(self, workers: int = 0) -> None:
        self.size = core_count(workers)
        self._waiting: deque[tuple[Trial, bool]] = deque()  # and whether it has a second chance
        self._busy: dict[_Worker, tuple[Trial, bool]] = {}
        self._idle: list[_Worker] = []

    def submit(self, trial: Trial) -> None:
        self._waiting.append((trial, True))
        self._hand_out()

    def _hand_out(self) -> None:
        while self._waiting and len(self._busy) < self.size:
            worker = self._idle.pop() if self._idle else _Worker()
            self._busy[worker] = self._waiting.popleft()
            with contextlib.suppress(OSError):  # if it has died, `collect` finds out
                worker.line.send(self._busy[worker][0])

    def collect(self, seconds: float) -> list[RunRow]:
        ready = wait([worker.line for worker in self._busy], seconds)
        rows = []
        for worker in [worker for worker in self._busy if worker.line in ready]:
            trial, again = self._busy.pop(worker)
            try:
                rows.append(worker.line.recv())
                self._idle.append(worker)
            except (EOFError, OSError):
                status = worker.stop()
                if again:
                    self._waiting.appendleft((trial, False))
                else:
                    rows.append(trial.failed(f"its worker died twice (exit status {status})"))
        self._hand_out()
        return rows

    def close(self) -> None:
        for worker in (*self._busy, *self._idle):
            worker.stop()
        self._busy, self._idle = {}, []
