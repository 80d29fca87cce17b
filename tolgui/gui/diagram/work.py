"""Starts, stops and opens what the tab computes. It all goes by the settings in the controls."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from tolgui.base.errors import InputError
from tolgui.base.progress import Progress
from tolgui.experiments.estimate import estimate
from tolgui.experiments.jobs.study import plan_digest, replay, stored_kind, stored_plan
from tolgui.experiments.locate.request import Request
from tolgui.experiments.sweep.plan import Sweep
from tolgui.experiments.trace.found import XY
from tolgui.experiments.trace.plan import MOST_PANELS, Trace
from tolgui.experiments.trace.section import Section, sweep_values, trace_of
from tolgui.gui.common.dialogs import ask
from tolgui.gui.common.tasks import Task, run_with_dialog
from tolgui.gui.diagram.controls import Controls
from tolgui.gui.diagram.document import Document
from tolgui.gui.diagram.searches import Searches

_OTHER_SETTINGS = "this diagram is of other settings; compute the present ones first"
_LONG = 3600  # seconds, above which the user is asked first


class Work(QObject):
    """A sweep and a trace are open together only if both are of `subject`."""

    began = Signal(str)  # the kind of what was started or opened

    def __init__(self, owner: QWidget, controls: Controls) -> None:
        super().__init__(owner)
        self._owner, self._controls = owner, controls
        self.document, self.searches = Document(owner), Searches(owner)
        self.subject: Sweep | None = None

    @property
    def running(self) -> bool:
        return self.document.running or self.searches.running

    def stop(self) -> None:
        self.document.stop()
        self.searches.stop()

    def sweep(self) -> None:
        self._begin(lambda sweep: sweep, self.document.start)

    def trace(self, layer: int) -> None:
        effort = self._controls.search_values()

        def plan(sweep: Sweep) -> Trace:
            return trace_of(sweep, min(layer, sweep.layers - 1), **effort)

        self._begin(plan, self.searches.trace)

    def locate(self, section: Section, start: XY, end: XY, along: int) -> None:
        controls, subject, busy = self._controls, self.subject, self.running
        settings, how = controls.settings(), controls.workers.choice()
        precision = controls.search_values()["precision"]

        def prepare(_: Progress) -> Request:
            if busy:
                raise InputError("one thing is computed at a time; wait, or press Stop first")
            if Sweep(**settings) != subject:
                raise InputError(_OTHER_SETTINGS)
            return section.request(start, end, along, precision)

        def begin(request: Request) -> None:
            if not self.running:
                self.searches.locate(request, how)

        Task(self._owner, prepare).then(begin)

    def _begin(
        self,
        plan_for: Callable[[Sweep], Sweep | Trace],
        start: Callable[[Any, Mapping[str, Any]], None],
    ) -> None:
        settings, how = self._controls.settings(), self._controls.workers.choice()

        def prepare(_: Progress) -> tuple[Sweep, Sweep | Trace]:
            return (sweep := Sweep(**settings)), plan_for(sweep)

        def begin(planned: tuple[Sweep, Sweep | Trace]) -> None:
            sweep, plan = planned
            guess = estimate(plan, workers=how["workers"])
            brief = guess.least < _LONG or how["scheduler"]
            if (brief or ask(self._owner, f"{guess}. Start?", "Start")) and not self.running:
                self._controls.note_plan(sweep, settings)
                self._turn_to(sweep)
                start(plan, how)
                self.began.emit(plan.kind)

        Task(self._owner, prepare).then(begin)

    def _turn_to(self, subject: Sweep) -> None:
        if subject != self.subject:
            self.subject = subject
            self.document.close()
            traced = self.searches.traced
            if traced and not _is_of(traced.plan, subject):
                self.searches.show_traced(None)

    def open(self, *paths: Path, wanted: Callable[[Any], bool] = lambda plan: True) -> None:
        """Stores of any kind, in turn. Their settings go into the controls."""

        def read(progress: Progress) -> list[tuple[Path, Any, Any]]:
            return [(path, *_read(path, progress)) for path in paths]

        def use(opened: list[tuple[Path, Any, Any]]) -> None:
            for path, plan, found in opened:
                if not self.running and wanted(plan):
                    self._adopt(path, plan, found)
                    self.began.emit(plan.kind)

        run_with_dialog(self._owner, "Opening", read, use)

    def _adopt(self, path: Path, plan: Sweep | Trace | Request, found: Any) -> None:
        if isinstance(plan, Request):
            self.searches.show_located(plan, found)
            return
        if isinstance(plan, Sweep):
            self._turn_to(plan)
            self.document.adopt(path, plan)
            self._controls.show_sweep(plan)
            return
        if self.subject and _is_of(plan, self.subject):
            self._controls.show_sweep(self.subject)
        else:
            self._controls.show_settings(plan.model, sweep_values(plan))
            self._turn_to(subject := Sweep(**self._controls.settings()))
            self._controls.show_sweep(subject)
        self._controls.search.set_values({"precision": plan.precision, "scan": plan.scan})
        self.searches.show_traced(found, path)


def _read(path: Path, progress: Progress) -> tuple[Any, Any]:
    """The plan, and what a search has found."""
    kinds: dict[str, Any] = {one.kind: one for one in (Trace, Request)}
    if kind := kinds.get(stored_kind(path)):
        return replay(path, kind, progress)[:2]
    return stored_plan(path, Sweep), None


def _is_of(plan: Trace, sweep: Sweep) -> bool:
    layers = range(min(sweep.layers, MOST_PANELS))
    try:
        traces = (trace_of(sweep, n, plan.precision, plan.scan) for n in layers)
        return any(plan_digest(one) == plan_digest(plan) for one in traces)
    except InputError:
        return False
