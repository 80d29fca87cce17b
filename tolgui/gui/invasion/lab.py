"""Starts invasions on the lattice, keeps a tracker on them, and runs their replicas."""

from collections.abc import Callable
from dataclasses import replace
from typing import cast

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from tolgui.base.progress import Progress
from tolgui.experiments.invasion.contest import Contest
from tolgui.experiments.invasion.replicas import invade, retrace
from tolgui.experiments.invasion.result import InvasionResult
from tolgui.experiments.invasion.setup import Invasion, open_walls_now
from tolgui.experiments.invasion.tracker import Tracker
from tolgui.gui.common.tasks import Task
from tolgui.gui.lattice.controller import Controller
from tolgui.gui.lattice.messages import Snapshot
from tolgui.gui.lattice.player import Player
from tolgui.lattice.record import Record
from tolgui.lattice.run import Run

_NAME = "invasion"  # of the tracker among the player's observers


class Lab(QObject):
    """`contest` is the run on screen; `result` comes from replicas computed beside it."""

    changed = Signal()
    adopted = Signal(object)  # the `Invasion` of a run that was just started, reset or opened
    progressed = Signal(float, float, str)

    def __init__(self, owner: QWidget, controller: Controller, replicas: Callable[[], int]) -> None:
        super().__init__(owner)
        self._owner, self._controller, self._replicas = owner, controller, replicas
        self.setup: Invasion | None = None  # of the run on screen
        self.contest: Contest | None = None
        self.result: InvasionResult | None = None
        self._measured: Invasion | None = None  # what `result` and `_measuring` are of
        self._measuring: Task | None = None
        self._retracing: Task | None = None
        self._run_number = 0
        controller.updated.connect(self._follow)

    @property
    def measuring(self) -> bool:
        return self._measuring is not None

    def start(self, describe: Callable[[Run], Invasion], *, by_hand: bool = False) -> None:
        """Replace the run, as one undo step. `describe` is called on the worker thread."""

        def work(player: Player) -> Invasion:
            setup = describe(player.run)
            player.editor.replace(setup.record(by_hand=by_hand), "Invasion")
            return _play(player, setup)

        then = (lambda _: self._forget()) if by_hand else self._measure
        self._controller.send(work, then, "Preparing the phases…")

    def play_prepared(self) -> None:
        def work(player: Player) -> Invasion | None:
            setup = Invasion.of(player.run.record())
            return setup and _play(player, setup)

        self._controller.send(work, self._measure)

    def open_walls(self) -> None:
        def work(player: Player) -> Invasion | None:
            if _NAME not in player.observers or not player.run.lattice.walls_closed:
                return None
            open_walls_now(player.run)
            player.editor.revision += 1
            player.play()
            return Invasion.of(player.run.record())

        def opened(setup: Invasion | None) -> None:
            if setup:
                self._show_setup(setup)  # which settled for as long as the user let it
                self._measure(replace(setup, settings=self._controller.settings))

        self._controller.send(work, opened)

    def measure(self) -> None:
        """Run the replicas of the invasion on screen, with the parameters now in force."""

        def work(player: Player) -> Invasion | None:
            setup = Invasion.of(player.run.record())
            return setup and replace(setup, settings=player.run.settings)

        self._controller.send(work, self._measure)

    def _measure(self, setup: Invasion | None) -> None:
        if setup is None:
            return
        self._forget()
        count = self._replicas()

        def work(progress: Progress) -> InvasionResult:
            return invade(setup, count, progress=progress, keep_partial=True)

        def use(result: InvasionResult) -> None:
            if self._measuring is task:
                self.result = result

        def ended() -> None:
            if self._measuring is task:
                self._measuring = None
                self.changed.emit()

        self._measured = setup
        task = self._measuring = Task(self._owner, work).then(use)
        task.progressed.connect(self.progressed)
        task.ended.connect(ended)
        self.changed.emit()

    def stop(self) -> None:
        """The replicas that are finished by now become the result."""
        if self._measuring:
            self._measuring.cancel()

    def _forget(self) -> None:
        self.stop()
        self.result = self._measured = self._measuring = None
        self.changed.emit()

    def _follow(self, snapshot: Snapshot) -> None:
        contest = cast(Contest | None, snapshot.views.get(_NAME))
        if snapshot.run_number != self._run_number:
            self._run_number = snapshot.run_number
            self._controller.send(_adopt, self._adopted)
        if contest is not self.contest:
            self.contest = contest
            self.changed.emit()

    def _adopted(self, found: tuple[int, Invasion | None, Record | None]) -> None:
        number, setup, past = found
        if self._retracing:
            self._retracing.cancel()
        if not (setup and self._measured and setup.same_as(self._measured)):
            self._forget()
        self._show_setup(setup)
        if setup and past:
            self._retrace(number, setup, past)

    def _show_setup(self, setup: Invasion | None) -> None:
        self.setup = setup
        if setup and setup.model.strategies == self._controller.settings.model.strategies:
            self.adopted.emit(setup)
        self.changed.emit()

    def _retrace(self, number: int, setup: Invasion, past: Record) -> None:
        def attach(tracker: Tracker) -> None:
            def work(player: Player) -> None:
                if player.run_number == number:
                    player.observe(_NAME, tracker)

            self._controller.send(work)

        def ended() -> None:
            if self._retracing is task:
                self._retracing = None

        task = Task(self._owner, lambda progress: retrace(setup, past, progress)).then(attach)
        task.ended.connect(ended)
        self._retracing = task


def _play(player: Player, setup: Invasion) -> Invasion:
    player.observe(_NAME, Tracker(setup))
    player.play()
    return setup


def _adopt(player: Player) -> tuple[int, Invasion | None, Record | None]:
    """Track the player's run if it is an invasion; or else return the past to be replayed first."""
    run, past = player.run, None
    # A timeline that no longer reaches back to the start cannot be measured.
    record = run.record() if _NAME in run.experiment and run.origin.mcs == 0 else None
    setup = Invasion.of(record) if record else None
    if setup and _NAME not in player.observers:
        if run.end == 0 or (run.lattice.walls_closed and not run.events):
            player.observe(_NAME, Tracker(setup))
        else:
            past = record
    return player.run_number, setup, past
