"""The Invasion dock: choose two phases, start, and see where the contest stands."""

from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from tolgui.experiments.invasion.setup import PAINTED, Invasion
from tolgui.experiments.invasion.staleness import other_choices, other_ground, other_settings
from tolgui.gui.common.widgets import action, action_button, column, form, label, row
from tolgui.gui.export.offer import Offer
from tolgui.gui.export.runs import Past
from tolgui.gui.invasion.lab import Lab
from tolgui.gui.invasion.offers import contest_offer, replicas_offer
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

    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self._controller = controller
        self.form, self.status = SetupForm(controller.settings.model), label(_GUIDE, wrap=True)
        self.lab = Lab(self, controller, lambda: int(self.form.fields["replicas"].value()))
        self._make_actions()
        self.results = ResultsView(controller, self.lab, self.measure, self.movie)
        self._lay_out()
        self.lab.adopted.connect(self.form.show_setup)
        controller.model_changed.connect(self.form.show_model)
        for source in (self.lab, self.form, self.form.inner, self.form.outer):
            source.changed.connect(self._show)
        for signal in (controller.updated, controller.settings_changed):
            signal.connect(self._show)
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
            lambda: self._start(_reseeded), "", "Start this invasion again with the next seed")
        self.enlarge = make("Retry on a Lar&ger Lattice", "Larger Lattice",
            lambda: self._start(Invasion.enlarged), "", "Start it again with sides twice as long")
        self.movie = make("Render Invasion Mo&vie…", "Movie…", self._request_movie,
            "movie-open-outline", "Make a movie of this invasion, from the opening to the verdict")
        self.example = make("Start the Model's E&xample Invasion", "Start the Model's Example",
            self._start_example, "", "The invasion in the model's file, with its own parameters")
        # fmt: on

    def _lay_out(self) -> None:
        self.status.setMinimumHeight(2 * self.fontMetrics().lineSpacing())  # or the form would jump
        phases = form()
        phases.addRow("Inner", self.form.inner)
        phases.addRow("Outer", self.form.outer)
        self._retries = action_button(self.reseed), action_button(self.enlarge)
        example = action_button(self.example)
        starts = row(action_button(self.start), action_button(self.open))
        self.setLayout(
            box := column(
                phases, starts, self.status, row(*self._retries), self.form, example, None
            )
        )
        box.setContentsMargins(8, 4, 8, 4)
        box.setSpacing(4)

    def menu_actions(self) -> list[QAction | None]:
        starts = [self.start, self.example, self.reseed, self.enlarge]
        return [*starts, self.open, self.measure, self.movie]

    def offers(self, pasts: Future[dict[str, Past]]) -> list[Offer]:
        result, contest, found = self.lab.result, self.lab.contest, []
        if result and result.contests:
            found.append(replicas_offer(result, self._outdated()[0]))
        if contest and contest.samples:
            found.append(contest_offer(contest, pasts))
        return found

    def play_prepared(self) -> None:
        """Play and measure the invasion that the commands sent so far put on the lattice."""
        self.form.by_hand.setChecked(False)
        self.lab.play_prepared()
        self.started.emit()

    def _start(self, change: Callable[[Invasion], Invasion] = lambda setup: setup) -> None:
        choices = self.form.choices()

        def describe(run: Run) -> Invasion:
            regions = run.lattice.regions.copy() if choices["layout"] == PAINTED else None
            return change(Invasion(settings=run.settings, regions=regions, **choices))

        self.lab.start(describe, by_hand=self.form.by_hand.isChecked())
        self.started.emit()

    def _start_example(self) -> None:
        by_hand = self.form.by_hand.isChecked()
        self.lab.start(lambda run: Invasion.from_keywords(run.settings.model), by_hand=by_hand)
        self.started.emit()

    def _request_movie(self) -> None:
        contest, result, now = self.lab.contest, self.lab.result, self._controller.snapshot
        if not (contest and now):
            return
        last = now.end - now.zero
        if contest.winner and contest.opened is not None:
            last = contest.opened + contest.mcs - now.zero
        elif result and not (contest.edited or self._outdated()[0]):
            last = max(last, result.replicas[0].mcs)  # replica 0 knows how it will end
        first = max(now.start - now.zero, min(last, 0) - _LEAD_IN)
        self.movie_requested.emit(first, last, "invasion")

    def _outdated(self) -> tuple[str, str]:
        """Why the result is not that of what is on screen, and what to do; empty if it is."""
        result, contest = self.lab.result, self.lab.contest
        if result and (reason := other_choices(result.setup, self.form.choices())):
            return reason, "Start Invasion runs the one that is shown."
        if result and (reason := other_settings(result.setup, self._controller.settings)):
            return reason, "Measure Front Speed runs them again."
        if result and contest and (reason := other_ground(contest)):
            return reason, "The bold curves are that run's."
        return "", ""

    def _mark_result(self) -> None:
        result, contest = self.lab.result, self.lab.contest
        reason, advice = self._outdated()
        notes = [reason, advice, result.interruption if result else ""]
        if result and contest and contest.edited and not reason:
            notes.append("The run on screen was changed on the way, so it is none of the replicas.")
        self.results.show_doubt(" ".join(filter(None, notes)), outdated=bool(reason))

    def _show(self) -> None:
        contest, setup, now = self.lab.contest, self.lab.setup, self._controller.snapshot
        closed = bool(contest and now and now.walls_closed)
        self.open.setEnabled(closed)
        for tool in (self.reseed, self.enlarge):
            tool.setEnabled(bool(contest))
        as_shown = setup and not other_choices(setup, self.form.choices())
        self.measure.setEnabled(bool(contest and as_shown))
        self.example.setEnabled(bool(self._controller.settings.model.example("invasion")))
        self.movie.setEnabled(bool(contest and not contest.lost))
        for offer in self._retries:
            offer.setVisible(bool(contest and contest.lost))
        text = contest.text if contest else _GUIDE
        if closed and now and now.t >= 0 and contest and contest.opened is None:
            text = "The phases have settled. Open the walls, or run on to settle longer."
        elif contest and contest.edited:
            text += " This run was changed on the way."
        self.status.setText(text)
        self._mark_result()


def _reseeded(setup: Invasion) -> Invasion:
    seed = (setup.settings.seed + 1) % SEED.high
    return replace(setup, settings=setup.settings.updated({"seed": seed}))
