"""Workers of a dask.distributed scheduler, which hands a lost worker's runs to the others."""

import contextlib
import queue
import re
import sys
import time
from pathlib import Path
from typing import Any

from tolgui.base.errors import Cancelled, InputError
from tolgui.experiments.sweep.trial import Trial, compute
from tolgui.files.store import RunRow

_ADDRESS = re.compile(r"((tcp|tls)://)?(\[[0-9a-fA-F:]+\]|[\w.-]+):(?P<port>\d{1,5})")
_CONNECT_SECONDS = 5


def check_scheduler(scheduler: str) -> None:
    found = _ADDRESS.fullmatch(scheduler)
    if not (found and 0 < int(found["port"]) < 2**16) and not Path(scheduler).is_file():
        raise InputError(
            "scheduler must be an address such as tcp://HOST:8786, or a scheduler file; "
            f"got {scheduler!r}"
        )


def _remote(trial: Trial) -> RunRow | None:
    """Runs on a worker. dask cannot stop a task, so the task looks whether it is still wanted."""
    from distributed import get_worker

    worker = get_worker()
    key = worker.get_current_task()

    def watch(done: float, total: float, text: str) -> None:
        task = worker.state.tasks.get(key)
        if task is None or task.state == "cancelled":
            raise Cancelled

    with contextlib.suppress(Cancelled):
        return compute(trial, watch)
    return None


class ClusterPool:
    def __init__(self, scheduler: str) -> None:
        check_scheduler(scheduler)
        try:
            from distributed import Client
        except ImportError:
            remedy = "install tolgui[cluster]"
            if getattr(sys, "frozen", False):
                remedy = f"the installed app has none, so {remedy} from the source with pip"
            raise InputError(f"a scheduler needs dask.distributed: {remedy}") from None
        self._scheduler = scheduler
        where = {"address" if _ADDRESS.fullmatch(scheduler) else "scheduler_file": scheduler}
        try:
            self._client: Any = Client(**where, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, KeyError, TypeError, RuntimeError) as error:
            raise InputError(f"cannot reach a dask scheduler at {scheduler}: {error}") from error
        self._running: dict[Any, Trial] = {}  # by future
        self._ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._size, self._counted = 0, -float("inf")

    @property
    def size(self) -> int:
        """Counted again now and then: workers come and go as their batch jobs do."""
        if time.monotonic() > self._counted + 2:
            self._check_connection()
            with contextlib.suppress(OSError):  # the next check reports a lost scheduler
                self._size = sum(self._client.nthreads().values())
            self._counted = time.monotonic()
        return self._size

    def _check_connection(self) -> None:
        if self._client.status != "running":
            raise ConnectionError(
                f"lost the scheduler at {self._scheduler}; the finished runs are saved"
            )

    def submit(self, trial: Trial) -> None:
        self._check_connection()
        future = self._client.submit(_remote, trial, pure=False)
        self._running[future] = trial
        future.add_done_callback(self._ended.put)

    def collect(self, seconds: float) -> list[RunRow]:
        self._check_connection()
        ended = []
        with contextlib.suppress(queue.Empty):
            ended.append(self._ended.get(timeout=seconds))
            while True:
                ended.append(self._ended.get_nowait())
        return [row for future in ended if (row := self._row(future))]

    def _row(self, future: Any) -> RunRow | None:
        trial = self._running.pop(future)
        try:
            row: RunRow | None = future.result(timeout=2)
        except TimeoutError:  # its worker died holding the result
            row = None
        except Exception as error:
            self._check_connection()
            row = trial.failed(f"{type(error).__name__}: {error}")
        future.release()
        if row is None:
            self.submit(trial)
        return row

    def close(self) -> None:
        self._client.close()
