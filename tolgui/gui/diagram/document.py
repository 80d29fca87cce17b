"""The sweep that the tab has open: computing it, and reading it back as it fills."""

import contextlib
import time
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from tolgui.base.errors import InputError
from tolgui.base.progress import Progress
from tolgui.experiments.estimate import duration
from tolgui.experiments.jobs.job import JobFailed
from tolgui.experiments.jobs.study import own_store
from tolgui.experiments.sweep.chart import Chart
from tolgui.experiments.sweep.diagram import load_diagram
from tolgui.experiments.sweep.driver import SweepSummary, run_sweep
from tolgui.experiments.sweep.plan import Sweep
from tolgui.gui.common.preferences import remember
from tolgui.gui.common.tasks import Task

FOLDER = "sweeps"  # in the user's data folder
_PIXELS = 700


@contextlib.contextmanager
def workers_may_fail() -> Iterator[None]:
    """A lost scheduler or a failed run is shown without a traceback."""
    try:
        yield
    except ConnectionError as error:
        raise InputError(str(error)) from error
    except JobFailed as error:
        raise InputError(f"a run failed ({error}); starting again tries it again") from error


class Document(QObject):
    """The store is the only copy of the results; the picture is read from it, off this thread."""

    opened = Signal()  # `path` and `sweep` are new
    charted = Signal()  # `chart` is new
    progressed = Signal(float, str)  # the share done, and what is happening
    running_changed = Signal()

    def __init__(self, owner: QWidget) -> None:
        super().__init__(owner)
        self._owner = owner
        self.path: Path | None = None
        self.sweep: Sweep | None = None
        self.chart: Chart | None = None
        self.layer, self.ending = 0, ""  # how the last computation ended
        self._computing: Task | None = None
        self._reading = self._stale = False
        self._timer = QTimer(self, interval=400)
        self._timer.timeout.connect(self._read)
        self._timer.start()

    @property
    def running(self) -> bool:
        return self._computing is not None

    @property
    def settled(self) -> bool:
        """Whether `chart` shows the store as it is, and as it will stay."""
        return not (self.running or self._stale or self._reading)

    def close(self) -> None:
        self.path = self.sweep = self.chart = None
        remember("sweep", "")
        self.opened.emit()

    def adopt(self, path: Path, sweep: Sweep) -> None:
        if path != self.path or not self.holds(sweep):
            self.path, self.sweep, self.layer, self.chart = path, sweep, 0, None
            remember("sweep", str(path.absolute()))
            self.opened.emit()
        self.show_layer(self.layer)

    def holds(self, sweep: Sweep) -> bool:
        return self.sweep == sweep

    def show_layer(self, layer: int) -> None:
        self.layer, self._stale = layer, True
        self._read()

    def start(self, sweep: Sweep, how: Mapping[str, Any]) -> None:
        """Go on in the open store if it holds this sweep, or else in one of the user's own."""
        path = self.path if self.holds(sweep) else None
        began, seen, found = time.monotonic(), None, []

        def work(progress: Progress) -> SweepSummary:
            found.append(path or own_store(sweep, FOLDER))
            with workers_may_fail():
                return run_sweep(sweep, found[0], progress=progress, **how)

        def report(done: float, total: float, text: str) -> None:
            nonlocal seen
            if not total:
                self.progressed.emit(0, text)
                return
            if seen is None:  # the store exists from the first report on
                self.adopt(found[0], sweep)
            self._stale, seen = self._stale or done != seen, done
            took = duration(time.monotonic() - began)
            self.progressed.emit(
                done / total, f"{text}: {done:,.0f} of {total:,.0f} points · {took}"
            )

        self.ending = "Stopped. Finished runs are kept, and Start goes on from them."
        self._computing = Task(self._owner, work).then(self._finished)
        self._computing.progressed.connect(report)
        self._computing.ended.connect(self._ended)
        self.running_changed.emit()
        self.progressed.emit(0, "Starting…")

    def stop(self) -> None:
        if self._computing:
            self._computing.cancel()

    def shut_down(self) -> None:
        self._timer.stop()
        self.stop()

    def _finished(self, summary: SweepSummary) -> None:
        again = " Start tries the failed runs again." if summary.failed else ""
        self.ending = f"Finished: {summary}.{again}"

    def _ended(self) -> None:
        self._computing, self._stale = None, True
        self.running_changed.emit()

    def _read(self) -> None:
        path, layer = self.path, self.layer
        if self._reading or not self._stale or path is None:
            return
        self._reading, self._stale = True, False

        def use(chart: Chart) -> None:
            if (path, layer) == (self.path, self.layer):
                self.chart, self._reading = chart, False
                self.charted.emit()

        task = Task(self._owner, lambda _: Chart(load_diagram(path, layer), _PIXELS)).then(use)
        task.ended.connect(lambda: setattr(self, "_reading", False))
