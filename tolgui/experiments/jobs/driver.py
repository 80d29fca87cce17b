"""Runs a search: answers it from stored results, and hands the other jobs to a pool."""

import json
from collections import deque
from collections.abc import Callable, Iterator
from typing import Any, TypeVar, cast

from tolgui.experiments.jobs.job import Job, JobFailed, Search
from tolgui.experiments.jobs.pool import InlinePool, Pool
from tolgui.files.stores.store import Store

T = TypeVar("T")
_WAIT = 0.05  # seconds between two chances to cancel


class _Task:
    """A search under way, and what it last asked for."""

    def __init__(self, search: Search[Any], asker: "_Slot | None") -> None:
        self.search, self.asker = search, asker
        self.asked: Iterator[Job | Search[Any]] | None = None  # what has not been started yet
        self.answers: list[Any] | None = None
        self.awaited = 0


_Slot = tuple[_Task, int]  # a place among a task's answers


class Driver:
    """Without a pool it computes nothing, and takes each search as far as the store allows.

    It takes up what a search yields only as the pool has room, so a search may yield an iterator
    over a million others.
    """

    def __init__(self, store: Store, pool: Pool | None) -> None:
        self._store, self._pool = store, pool
        self._ready: deque[_Task] = deque()  # all their answers are in
        self._asking: list[_Task] = []  # the newest goes first, so that begun work ends early
        self._running: dict[str, list[_Slot]] = {}  # by key
        self.computed = 0  # jobs that were not in the store
        self.finished = False
        self.result: Any = None

    @property
    def idle(self) -> bool:
        """Whether there are jobs, but no workers to do them."""
        return bool(self._running and self._pool and not self._pool.size)

    def run(self, search: Search[Any], tick: Callable[[], None] = lambda: None) -> None:
        """`tick` is called often, and may raise to stop the work."""
        self._ready.append(_Task(search, None))
        while not self.finished:
            tick()
            if self._ready:
                self._resume(self._ready.popleft())
            elif self._asking and self._has_room():
                self._start_next(self._asking[-1])
            elif self._pool:
                self._store.commit()
                self._receive(self._pool)
            else:
                return

    def _has_room(self) -> bool:
        return not self._pool or len(self._running) < 2 * self._pool.size + 2

    def _resume(self, task: _Task) -> None:
        answers = cast(list[Any], task.answers)  # None starts a generator
        failed = next((one for one in answers or () if isinstance(one, JobFailed)), None)
        try:
            asked = task.search.throw(failed) if failed else task.search.send(answers)
        except StopIteration as end:
            if task.asker:
                self._answer(task.asker, end.value)
            else:
                self.finished, self.result = True, end.value
        except JobFailed as error:
            if not task.asker:
                raise
            self._answer(task.asker, error)
        else:
            task.asked, task.answers = iter(asked), []
            self._asking.append(task)

    def _start_next(self, task: _Task) -> None:
        assert task.asked is not None and task.answers is not None
        item = next(task.asked, None)
        if item is None:
            self._asking.pop().asked = None
            self._wake(task)
            return
        slot = task, len(task.answers)
        task.answers.append(None)
        task.awaited += 1
        if not isinstance(item, Job):
            self._ready.append(_Task(item, slot))
        elif item.key in self._running:
            self._running[item.key].append(slot)
        elif stored := self._store.results(item.key):
            self._answer(slot, stored[0])
        else:
            self._running[item.key] = [slot]
            if self._pool:
                self._pool.submit(item)

    def _receive(self, pool: Pool) -> None:
        for key, result, error in pool.collect(_WAIT):
            self.computed += 1
            if not error:
                self._store.add_result(key, result)
            for slot in self._running.pop(key):
                self._answer(slot, JobFailed(error) if error else json.loads(result))

    def _answer(self, slot: _Slot, answer: Any) -> None:
        task, index = slot
        assert task.answers is not None
        task.answers[index] = answer
        task.awaited -= 1
        self._wake(task)

    def _wake(self, task: _Task) -> None:
        if task.asked is None and not task.awaited:
            self._ready.append(task)


def compute_here(search: Search[T]) -> T:
    """Do every job of a search in this process, and keep nothing."""
    with Store.in_memory() as store:
        driver = Driver(store, InlinePool())
        driver.run(search)
    return cast(T, driver.result)
