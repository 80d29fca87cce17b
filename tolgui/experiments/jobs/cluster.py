"""Workers of a dask.distributed scheduler, which hands a lost worker's jobs to the others."""

import contextlib
import json
import logging
import queue
import re
import sys
import time
import warnings
from collections import Counter
from pathlib import Path
from typing import Any

from tolgui._version import __version__
from tolgui.base.errors import Cancelled, InputError
from tolgui.experiments.jobs.job import Bench, Job, Outcome, failure, perform
from tolgui.lattice.record import TRAJECTORY_VERSION

_ADDRESS = re.compile(r"((tcp|tls)://)?(\[[0-9a-fA-F:]+\]|[\w.-]+):(?P<port>\d{1,5})")
_CONNECT_SECONDS = 5
_COUNT_SECONDS = 2  # between two counts of the workers
_REMIND_SECONDS = 300  # between two notices that there are none
# dask gives a job up when it has lost four workers, though batch jobs end all the time. Only a
# job that it has given up this often is taken to be what kills them.
_MOST_GIVEN_UP = 5
_log = logging.getLogger(__name__)


def scheduler_address(scheduler: str) -> str:
    """From an address or a scheduler file."""
    found = _ADDRESS.fullmatch(scheduler)
    if found and 0 < int(found["port"]) < 2**16:
        return scheduler
    if not Path(scheduler).is_file():
        raise InputError(
            "scheduler must be an address such as tcp://HOST:8786, or a scheduler file; "
            f"got {scheduler!r}"
        )
    with contextlib.suppress(OSError, ValueError, KeyError, TypeError, RecursionError):
        address = json.loads(Path(scheduler).read_bytes())["address"]
        if isinstance(address, str) and address:
            return address
    raise InputError(
        f"{scheduler} holds no scheduler's address; it is empty or cut off until the scheduler "
        "has started"
    )


def versions() -> str:
    """What both ends must share, to understand each other and to compute the same."""
    import distributed

    python = ".".join(map(str, sys.version_info[:2]))
    dask = getattr(distributed, "__version__", "")
    return f"tolgui {__version__} (engines {TRAJECTORY_VERSION}), Python {python}, dask {dask}"


def _remote(job: Job, threads: int, senders: str) -> Outcome | None:
    """Runs on a worker. dask cannot stop a task, so the task looks whether it is still wanted."""
    from distributed import get_worker

    if versions() != senders:  # it joined since the workers were last checked
        return Outcome(job.key, error=f"the worker has another version: {versions()}")
    worker = get_worker()
    key = worker.get_current_task()

    def watch(done: float, total: float, text: str) -> None:
        task = worker.state.tasks.get(key)
        if task is None or task.state == "cancelled":
            raise Cancelled

    with contextlib.suppress(Cancelled):
        return perform(job, Bench(watch, threads))
    return None


def _connect(scheduler: str) -> Any:
    try:
        from distributed import Client
        from distributed.versions import VersionMismatchWarning
    except ImportError:
        remedy = "install tolgui[cluster]"
        if getattr(sys, "frozen", False):
            remedy = f"the installed app has none, so {remedy} from the source with pip"
        raise InputError(f"a scheduler needs dask.distributed: {remedy}") from None
    address = scheduler_address(scheduler)
    warnings.filterwarnings("ignore", category=VersionMismatchWarning)  # we check what matters
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, KeyError, TypeError, RuntimeError) as error:
        raise InputError(f"cannot reach a dask scheduler at {scheduler}: {error}") from error


class ClusterPool:
    def __init__(self, scheduler: str, threads: int = 1) -> None:
        self._scheduler, self._threads = scheduler, threads
        self._client = _connect(scheduler)
        self._running: dict[Any, Job] = {}  # by future
        self._ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._given_up: Counter[str] = Counter()  # by key
        self._checked: set[str] = set()  # addresses of workers
        self._size, self._counted, self._reminded = 0, -float("inf"), -float("inf")
        try:
            self._check_scheduler()
        except BaseException:
            self.close()
            raise

    @property
    def size(self) -> int:
        """Counted again now and then: workers come and go as their batch jobs do."""
        if time.monotonic() > self._counted + _COUNT_SECONDS:
            self._check_connection()
            with contextlib.suppress(OSError):  # the next check reports a lost scheduler
                threads = self._client.nthreads()
                self._size = sum(threads.values())
                self._check_workers(sorted(threads.keys() - self._checked))
            self._counted = time.monotonic()
        return self._size

    def _check_connection(self) -> None:
        if self._client.status != "running":
            raise ConnectionError(
                f"lost the scheduler at {self._scheduler}; the finished runs are saved"
            )

    def _check_scheduler(self) -> None:
        """It unpacks each job on the way, so it needs tolgui as the workers do."""
        try:
            answer = self._client.run_on_scheduler(versions)
        except OSError as error:
            raise InputError(f"cannot reach a dask scheduler at {self._scheduler}") from error
        except Exception as error:
            answer = error
        _compare(f"scheduler at {self._scheduler}", answer)

    def _check_workers(self, addresses: list[str]) -> None:
        if addresses:
            answers = self._client.run(versions, workers=addresses, on_error="return")
            for address, answer in answers.items():
                if not isinstance(answer, OSError):  # or else it has just left
                    _compare(f"worker at {address}", answer)
                    self._checked.add(address)

    def submit(self, job: Job) -> None:
        self._check_connection()
        future = self._client.submit(_remote, job, self._threads, versions(), pure=False)
        self._running[future] = job
        future.add_done_callback(self._ended.put)

    def collect(self, seconds: float) -> list[Outcome]:
        self._check_connection()
        if not self.size and time.monotonic() > self._reminded + _REMIND_SECONDS:
            self._reminded = time.monotonic()
            _log.warning("Waiting for workers: the scheduler at %s has none.", self._scheduler)
        ended = []
        with contextlib.suppress(queue.Empty):
            ended.append(self._ended.get(timeout=seconds))
            while True:
                ended.append(self._ended.get_nowait())
        return [outcome for future in ended if (outcome := self._outcome(future))]

    def _outcome(self, future: Any) -> Outcome | None:
        """None if the job was lost with its workers, and has been sent again."""
        from distributed import KilledWorker

        job = self._running.pop(future)
        outcome: Outcome | None = None
        try:
            outcome = future.result(timeout=2)
        except TimeoutError:  # its worker died holding the result
            pass
        except KilledWorker:
            self._given_up[job.key] += 1
            if self._given_up[job.key] >= _MOST_GIVEN_UP:
                outcome = Outcome(job.key, error="every worker that took it died")
        except Exception as error:
            self._check_connection()
            outcome = failure(job, error)
        future.release()
        if outcome is None:
            self.submit(job)
        return outcome

    def close(self) -> None:
        self._client.close()


def _compare(whose: str, answer: object) -> None:
    if answer != versions():
        theirs = answer if isinstance(answer, str) else "another version of tolgui, or none"
        raise InputError(
            f"the {whose} has {theirs}, but here it is {versions()}; install the same everywhere"
        )
