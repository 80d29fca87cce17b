"""Worker processes on this computer. One that dies takes no other job with it."""

import contextlib
import multiprocessing
import os
import signal
import sys
import threading
import types
from collections import deque
from collections.abc import Iterator, Sequence
from multiprocessing.connection import Connection, wait
from typing import Any, Protocol

from tolgui.base.cores import core_count
from tolgui.experiments.jobs.job import Bench, Job, Outcome, perform

_STARTING = threading.Lock()
_WAITED_AT_ONCE = 60  # Windows refuses to wait on more than 63 handles


class Pool(Protocol):
    @property
    def size(self) -> int:
        """How many jobs it computes at once."""

    def submit(self, job: Job) -> None: ...

    def collect(self, seconds: float) -> list[Outcome]:
        """The jobs that have ended, after waiting at most this long for the first."""

    def close(self) -> None:
        """Stop at once, dropping unfinished jobs."""


class InlinePool:
    """The calling thread as the only worker."""

    size = 1

    def __init__(self, bench: Bench | None = None) -> None:
        self._bench = bench or Bench()
        self._waiting: deque[Job] = deque()

    def submit(self, job: Job) -> None:
        self._waiting.append(job)

    def collect(self, seconds: float) -> list[Outcome]:
        return [perform(self._waiting.popleft(), self._bench)]

    def close(self) -> None:
        self._waiting.clear()


def _serve(line: Connection, threads: int) -> None:
    for name in ("SIGINT", "SIGHUP"):  # what the terminal sends is for the parent to handle
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with contextlib.suppress(EOFError, ConnectionError):
        while True:
            line.send(perform(line.recv(), Bench(threads=threads)))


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
    def __init__(self, threads: int) -> None:
        context = multiprocessing.get_context("spawn")
        self.line, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(theirs, threads), daemon=True)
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


def _ready(lines: Sequence[Connection], seconds: float) -> list[Any]:
    """The lines that have something to read, however many there are."""
    groups = [lines[n : n + _WAITED_AT_ONCE] for n in range(0, len(lines), _WAITED_AT_ONCE)]
    ready: list[Any] = []
    for group in groups:
        ready += wait(group, 0 if ready else seconds / len(groups))
    return ready


class LocalPool:
    def __init__(self, workers: int = 0, threads: int = 1) -> None:
        self.size, self._threads = core_count(workers), threads
        self._waiting: deque[tuple[Job, bool]] = deque()  # and whether it has a second chance
        self._busy: dict[_Worker, tuple[Job, bool]] = {}
        self._idle: list[_Worker] = []

    def submit(self, job: Job) -> None:
        self._waiting.append((job, True))
        self._hand_out()

    def _hand_out(self) -> None:
        while self._waiting and len(self._busy) < self.size:
            worker = self._idle.pop() if self._idle else _Worker(self._threads)
            self._busy[worker] = self._waiting.popleft()
            with contextlib.suppress(OSError):  # if it has died, `collect` finds out
                worker.line.send(self._busy[worker][0])

    def collect(self, seconds: float) -> list[Outcome]:
        ready = _ready([worker.line for worker in self._busy], seconds)
        ended = []
        for worker in [worker for worker in self._busy if worker.line in ready]:
            job, again = self._busy.pop(worker)
            try:
                ended.append(worker.line.recv())
                self._idle.append(worker)
            except (EOFError, OSError):
                status = worker.stop()
                if again:
                    self._waiting.appendleft((job, False))
                else:
                    ended.append(
                        Outcome(job.key, error=f"its worker died twice (exit status {status})")
                    )
        self._hand_out()
        return ended

    def close(self) -> None:
        for worker in (*self._busy, *self._idle):
            worker.stop()
        self._busy, self._idle = {}, []
