"""The Invasion dock: choose two phases, start, and see where the contest stands."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from tolgui.experiments.invasion.setup import PAINTED, Invasion
from tolgui.gui.common.widgets import action, action_button, column, form, label, row
from tolgui.gui.invasion.exports import export_panel, export_territory
from tolgui.gui.invasion.lab import Lab
from tolgui.gui.invasion.results import ResultsView
from tolgui.gui.invasion.setup_form import SetupForm
from tolgui.gui.lattice.controller import Controller
from tolgui.lattice.run import Run
from tolgui.model.parameters import SEED

_LEAD_IN = 25  # MCS of the settled phases with which a movie opens
_GUIDE = "Two phases settle apart, then the walls open and they compete."


class InvasionPanel(QWidget):
    """`results` is a second widget, for a dock of its own."""

    started = Signal()
    movie_requested = Signal(int, int, str)  # first and last time, and a name for the file
    notified = Signal(str)  # a passing message for the status line

    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self._controller = controller
        self.form, self.status = SetupForm(), label(_GUIDE, wrap=True)
        self.lab = Lab(self, controller, lambda: int(self.form.values()["replicas"]))
        self._make_actions()
        exports = self.movie, self.snapshots, self.territory
        self.results = ResultsView(controller, self.lab, self.measure, exports)
        self._lay_out()
        self.lab.adopted.connect(self.form.show_setup)
        self.lab.changed.connect(self._show)
        controller.updated.connect(self._show)
        self._show()

    def _make_actions(self) -> None:
        def make(
            text: str, short: str, slot: Callable[[], object], icon: str, tip: str, key: str = ""
        ) -> QAction:
            made = action(self, text, slot, icon=icon, tip=tip, key=key)
            made.setIconText(short)
            return made

        # fmt: off
        self.start = make("Start &Invasion", "Start Invasion", self._start, "sword-cross",
            "Let the two phases compete. Undo brings back the present lattice", "Ctrl+I")
        self.open = make("&Open Walls Now", "Open Walls", self.lab.open_walls, "door-open",
            "End the settling and make this moment t = 0")
        self.measure = make("&Measure Front Speed", "Measure Front Speed", self.lab.measure,
            "speedometer", "Run the replicas of this invasion at the present parameters")
        self.reseed = make("Retry with &Another Seed", "Another Seed",
            lambda: self._retry(_reseeded), "", "Start this invasion again with the next seed")
        self.enlarge = make("Retry on a Lar&ger Lattice", "Larger Lattice",
            lambda: self._retry(Invasion.enlarged), "", "Start it again with sides twice as long")
        self.movie = make("Render Invasion Mo&vie…", "Movie…", self._request_movie,
            "movie-open-outline", "Make a movie of this invasion, from the opening to the verdict")
        self.snapshots = make("Export Snapshot &Panel…", "Panel…",
            lambda: export_panel(self, self._controller, self._saved), "view-column-outline",
            "Snapshots at chosen times with an inset, in the style of Fig. 5")
        self.territory = make("Export &Territory…", "Plots…", self._export_territory,
            "chart-line", "Save the two plots as a figure, or their numbers as CSV")
        # fmt: on

    def _lay_out(self) -> None:
        self.status.setMinimumHeight(2 * self.fontMetrics().lineSpacing())  # or the form would jump
        phases = form()
        phases.addRow("Inner", self.form.inner)
        phases.addRow("Outer", self.form.outer)
        self._retries = action_button(self.reseed), action_button(self.enlarge)
        starts = row(action_button(self.start), action_button(self.open))
        self.setLayout(
            box := column(phases, starts, self.status, row(*self._retries), self.form, None)
        )
        box.setContentsMargins(8, 4, 8, 4)
        box.setSpacing(4)

    def menu_actions(self) -> list[QAction | None]:
        running = [self.start, self.open, self.measure, self.reseed, self.enlarge]
        return [*running, None, self.movie, self.snapshots, self.territory]

    def play_prepared(self) -> None:
        """Play and measure the invasion that the commands sent so far put on the lattice."""
        self.form.by_hand.setChecked(False)
        self.lab.play_prepared()
        self.started.emit()

    def _start(self) -> None:
        choices = self.form.choices()

        def describe(run: Run) -> Invasion:
            regions = run.lattice.regions.copy() if choices["layout"] == PAINTED else None
            return Invasion(settings=run.settings, regions=regions, **choices)

        self.lab.start(describe, by_hand=self.form.by_hand.isChecked())
        self.started.emit()

    def _retry(self, change: Callable[[Invasion], Invasion]) -> None:
        self.lab.retry(change, by_hand=self.form.by_hand.isChecked())

    def _request_movie(self) -> None:
        contest, result, now = self.lab.contest, self.lab.result, self._controller.snapshot
        if not (contest and now):
            return
        last = now.end - now.zero
        if contest.winner and contest.opened is not None:
            last = contest.opened + contest.mcs - now.zero
        elif result and not contest.edited:  # replica 0 knows how it will end
            last = max(last, result.replicas[0].mcs)
        first = max(now.start - now.zero, min(last, 0) - _LEAD_IN)
        self.movie_requested.emit(first, last, "invasion")

    def _export_territory(self) -> None:
        if self.lab.result:
            export_territory(self, self.lab.result, self._saved)

    def _saved(self, path: Path) -> None:
        self.notified.emit(f"Saved {path}")

    def _show(self) -> None:
        contest, result, now = self.lab.contest, self.lab.result, self._controller.snapshot
        closed = bool(contest and now and now.walls_closed)
        self.open.setEnabled(closed)
        for tool in (self.measure, self.reseed, self.enlarge):
            tool.setEnabled(bool(contest))
        self.movie.setEnabled(bool(contest and not contest.lost))
        self.territory.setEnabled(bool(result and result.contests))
        for offer in self._retries:
            offer.setVisible(bool(contest and contest.lost))
        text = contest.text if contest else _GUIDE
        if closed and now and now.t >= 0 and contest and contest.opened is None:
            text = "The phases have settled. Open the walls, or run on to settle longer."
        elif contest and contest.edited:
            text += " This run was changed on the way."
        self.status.setText(text)


def _reseeded(setup: Invasion) -> Invasion:
    seed = (setup.settings.seed + 1) % SEED.high
    return replace(setup, settings=setup.settings.updated({"seed": seed}))
