"""The transitions and lines that the tab has found, or is finding."""

import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from tolgui.base.progress import Progress
from tolgui.experiments.estimate import duration
from tolgui.experiments.jobs.study import own_store, plan_digest, run_plan
from tolgui.experiments.locate.found import Located
from tolgui.experiments.locate.request import Request
from tolgui.experiments.trace.plan import Trace, Traced
from tolgui.gui.common.preferences import remember
from tolgui.gui.common.tasks import Task
from tolgui.gui.diagram.document import FOLDER, workers_may_fail


class Searches(QObject):
    """One runs at a time. Each has a store, so the same search again goes on from its runs."""

    located_changed = Signal()
    traced_changed = Signal()
    progressed = Signal(float, str)
    running_changed = Signal()

    def __init__(self, owner: QWidget) -> None:
        super().__init__(owner)
        self._owner = owner
        self.located: list[tuple[Request, Located]] = []  # the latest comes last
        self.traced: Traced | None = None
        self.trace_path: Path | None = None
        self.ending = ""  # how the last search ended
        self._task: Task | None = None

    @property
    def running(self) -> bool:
        return self._task is not None

    def locate(self, request: Request, how: Mapping[str, Any]) -> None:
        self._run(request, None, how, lambda found, _: self.show_located(request, found))

    def trace(self, plan: Trace, how: Mapping[str, Any]) -> None:
        """Go on in the open store if it holds this plan."""
        again = self.traced and plan_digest(self.traced.plan) == plan_digest(plan)
        self._run(plan, self.trace_path if again else None, how, self.show_traced)

    def show_located(self, request: Request, found: Located) -> None:
        others = [one for one in self.located if plan_digest(one[0]) != plan_digest(request)]
        self.located = [*others, (request, found)]
        self.located_changed.emit()

    def clear_located(self) -> None:
        self.located = []
        self.located_changed.emit()

    def show_traced(self, traced: Traced | None, path: Path | None = None) -> None:
        if path != self.trace_path:
            remember("trace", str(path.absolute()) if path else "")
        self.traced, self.trace_path = traced, path
        self.traced_changed.emit()

    def stop(self) -> None:
        if self._task:
            self._task.cancel()

    def _run(
        self,
        plan: Request | Trace,
        path: Path | None,
        how: Mapping[str, Any],
        show: Callable[[Any, Path], None],
    ) -> None:
        began, news = time.monotonic(), list[tuple[Any, Path]]()  # the thread appends

        def work(progress: Progress) -> Any:
            store = path or own_store(plan, FOLDER)

            def tell(found: Any) -> None:
                news.append((found, store))

            if not path:
                tell(plan.begin().result())
            with workers_may_fail():
                tell(found := run_plan(plan, store, progress=progress, watch=tell, **how))
            return found

        def catch_up() -> None:
            if count := len(news):
                latest, news[:count] = news[count - 1], []
                show(*latest)

        def report(done: float, total: float, text: str) -> None:
            catch_up()
            took = duration(time.monotonic() - began)
            self.progressed.emit(done / total if total else 0, f"{text} · {took}")

        def finished(found: object) -> None:
            self.ending = "; ".join(str(found).splitlines())

        def ended() -> None:
            self._task = None
            catch_up()
            self.running_changed.emit()

        self.ending = "Stopped. Finished runs are kept, and the same search goes on from them."
        self._task = Task(self._owner, work).then(finished)
        self._task.progressed.connect(report)
        self._task.ended.connect(ended)
        self.running_changed.emit()
        self.progressed.emit(0, "Starting…")
