"""Runs, paces and replays the lattice on the worker thread. It knows nothing of Qt."""

import math
import time
from collections.abc import Callable, Sequence

from tolgui.lattice.editing.editor import Editor
from tolgui.lattice.editing.selection import Clip, Selection
from tolgui.lattice.observers import Observer, step_to_next_look
from tolgui.lattice.record import Record
from tolgui.lattice.run import Run

_TICK = 1 / 60  # seconds between batches of steps below full speed
_FROZEN_SPEED = 30  # MCS per second, so that the clock of a frozen lattice stays readable


class Player:
    """Commands from the window receive this object."""

    def __init__(self, record: Record, released: Callable[[str, Observer], None]) -> None:
        self._released = released
        self.observers: dict[str, Observer] = {}
        self.clipboard: Clip | None = None
        self.speed = math.inf  # MCS per second
        self.run_number = 0
        self.running = False
        self.goal: int | None = None
        self.replaying = False  # on the way to a step of the timeline, unseen by observers
        self.awaited = False  # whether further commands are meant for that step
        self._due = 0.0  # when the next step is, by `time.perf_counter`
        self._begin(Editor(record))

    @property
    def run(self) -> Run:
        return self.editor.run

    def open(self, records: Record | Sequence[Record]) -> None:
        """Start another document: paused, with nothing to undo."""
        self.release_all()
        editor = Editor(records)
        editor.revision = self.editor.revision + 1
        self.pause()
        self._begin(editor)

    def _begin(self, editor: Editor) -> None:
        self.editor, self.effort = editor, 0.0
        self._adopt_run()

    def _adopt_run(self) -> None:
        self._seen = self.run
        self.selection = Selection(self.editor)
        self.run_number += 1

    def notice_new_run(self) -> None:
        """After a command that replaced the run, let go of all that belonged to the old one."""
        if self.run is not self._seen:
            old = self._seen
            self._adopt_run()
            if self.goal is not None:
                self.pause()
            for name in list(self.observers):
                self._release(name, old)

    def play(self, until: int | None = None) -> None:
        """Run at the set speed; or flat out to step `until`."""
        self.running = self.editor.live = until is None or until > self.run.mcs
        self.goal, self.replaying = until if self.running else None, False
        self._due = time.perf_counter()

    def set_speed(self, speed: float) -> None:
        self.speed, self._due = speed, time.perf_counter()

    def pause(self) -> None:
        self.running = self.editor.live = self.replaying = False
        self.goal = None

    def step_once(self) -> None:
        self.pause()
        self._look()
        self.run.step(1)

    def seek(self, mcs: int, *, awaited: bool = False) -> None:
        self.pause()
        self.awaited = awaited
        self.goal, self.replaying = min(max(mcs, self.run.origin.mcs), self.run.end), True

    def observe(self, name: str, observer: Observer) -> None:
        """Let an observer see the present run, until it is released or another run replaces it."""
        self.notice_new_run()
        self.release(name)
        self.observers[name] = observer

    def release(self, name: str) -> None:
        self._release(name, self._seen)

    def release_all(self) -> None:
        for name in list(self.observers):
            self.release(name)

    def _release(self, name: str, run: Run | None) -> None:
        """Close an observer, after a last look at `run` if one is due."""
        if observer := self.observers.pop(name, None):
            try:
                if run and observer.next_look(run) == run.mcs:
                    observer.look(run)
            finally:
                try:
                    observer.close()
                finally:
                    self._released(name, observer)

    def _look(self) -> bool:
        stop = False
        for name, observer in list(self.observers.items()):
            try:
                stop |= observer.next_look(self.run) == self.run.mcs and observer.look(self.run)
            except Exception:
                self._release(name, None)
                raise
        return stop

    def work(self) -> float | None:
        """Do a moment's work. Returns the seconds until there is more, or None for never."""
        if self.replaying and self.goal is not None:
            self.run.jump_toward(self.goal)
            if self.run.mcs < self.goal:
                self.run.step(self.goal - self.run.mcs)
        elif not self.running:
            return None
        elif (wait := self._due - time.perf_counter()) > 0:
            return wait
        else:
            self._advance()
        if self.run.mcs == self.goal:
            self.pause()
        return 0.0

    def _advance(self) -> None:
        run, started = self.run, time.perf_counter()
        if self._look():
            self.pause()
            return
        speed = min(self.speed, _FROZEN_SPEED) if run.finished else self.speed
        if self.goal is not None:
            most, speed = self.goal - run.mcs, math.inf
        else:
            most = math.ceil(min(speed * _TICK, 10**6))
        steps = step_to_next_look(run, most, list(self.observers.values()))
        # Time lost to a slow step is not made up for with a burst.
        self._due = max(self._due, started - _TICK) + (steps.last - steps.first + 1) / speed
        self.effort += time.perf_counter() - started
