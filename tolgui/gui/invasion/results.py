"""The verdict, the front speed and the two plots."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QProgressBar, QWidget

from tolgui.experiments.invasion.looks import INNER_COLOR, OUTER_COLOR
from tolgui.experiments.invasion.result import InvasionResult
from tolgui.gui.common.stale import StaleMark
from tolgui.gui.common.theme import swatch
from tolgui.gui.common.widgets import action_button, button, column, describe, heading, label, row
from tolgui.gui.export.offer import export_figure, exportable
from tolgui.gui.invasion.lab import Lab
from tolgui.gui.invasion.plots import SpaceTimePlot, TerritoryPlot
from tolgui.gui.lattice.controller import Controller

_REDRAW_MS = 120  # the plots need not follow every frame of the lattice


class ResultsView(QWidget):
    def __init__(self, controller: Controller, lab: Lab, measure: QAction, movie: QAction) -> None:
        super().__init__()
        self._controller, self._lab = controller, lab
        self.headline, self.speed = heading(""), label(wrap=True)
        self.headline.setWordWrap(True)
        self.details = label(wrap=True, muted=True)
        for text in (self.headline, self.speed, self.details):
            text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.mark = StaleMark(self.headline, self.speed, self.details)
        self.bar = QProgressBar(format="%v of %m replicas")
        self.stop = button("Stop", lab.stop, tip="Keep the replicas that are done.", always=True)
        describe(self.bar, "Replicas done")
        self._measure = action_button(measure)
        self.territory, self.space_time = TerritoryPlot(), SpaceTimePlot()
        self._keys = label(wrap=True), label(wrap=True)
        self.export = button("Export Figure…", self._export, icon="image-outline")
        for plot in (self.territory, self.space_time):
            exportable(plot, self._figure)
        self._lay_out(movie)
        self._outdated = False
        self._drawn: InvasionResult | None = None
        self._undrawn = True
        self._timer = QTimer(self, interval=_REDRAW_MS, singleShot=True)
        self._timer.timeout.connect(self._draw)
        lab.changed.connect(self._show_text)
        lab.progressed.connect(self._show_progress)
        controller.updated.connect(self._draw_soon)
        self._show_text()

    def _lay_out(self, movie: QAction) -> None:
        chips = label(), label()
        for chip, color in zip(chips, (INNER_COLOR, OUTER_COLOR), strict=True):
            chip.setPixmap(swatch(color).pixmap(11))
        box = column(
            self.mark,
            self.headline,
            self.speed,
            self.details,
            row(self.bar, self.stop, self._measure),
            keys := row(chips[0], self._keys[0], chips[1], self._keys[1]),
            self.territory,
            self.space_time,
            row(action_button(movie), self.export),
        )
        for key in self._keys:
            keys.setStretchFactor(key, 1)
        for plot in (self.territory, self.space_time):
            box.setStretchFactor(plot, 1)
        box.setContentsMargins(8, 6, 8, 6)
        box.setSpacing(4)
        self.setLayout(box)

    def _figure(self) -> str:
        result = self._lab.result
        return "fronts" if result and result.contests else "front"

    def _export(self) -> None:
        export_figure(self, self._figure())

    def show_doubt(self, text: str, *, outdated: bool) -> None:
        """Mark the result. An `outdated` one says nothing of what is on screen."""
        if (text, outdated) != (self.mark.reason, self._outdated):
            self._outdated = outdated
            self.mark.set_reason(text, fade=outdated)
            self._show_text()

    def _show_progress(self, done: float, total: float) -> None:
        self.bar.setMaximum(int(total))
        self.bar.setValue(int(done))

    def _show_text(self) -> None:
        lab = self._lab
        result, contest = lab.result, lab.contest
        waiting = (
            "Measuring…" if lab.measuring else "Not measured" if contest else "No invasion yet"
        )
        earlier = "Out of date: " * self._outdated
        self.headline.setText(earlier + result.headline if result else waiting)
        self.speed.setText(f"Front speed {result.speed_text}" if result else "")
        self.speed.setVisible(bool(result and result.speed_text))
        hint = contest.setup.title if contest else "Choose two phases and press Start Invasion."
        self.details.setText(_details(result) if result else hint)
        self.bar.setVisible(lab.measuring)
        self.stop.setVisible(lab.measuring)
        unmeasured = contest is not None and (result is None or bool(self.mark.reason))
        self._measure.setVisible(unmeasured and not lab.measuring)
        self.export.setEnabled(bool((contest and contest.samples) or (result and result.contests)))
        for key, side in zip(self._keys, ("inner", "outer"), strict=True):
            key.setText(f"{contest.setup.phases[side]} ({side})" if contest else side)
        self._undrawn = True
        self._draw_soon()

    def _draw_soon(self) -> None:
        if self.isVisible() and not self._timer.isActive():
            self._timer.start()

    def showEvent(self, event: QShowEvent) -> None:
        self._draw_soon()

    def _draw(self) -> None:
        result, contest, now = self._lab.result, self._lab.contest, self._controller.snapshot
        replicas = result.contests if result else []
        if result is not self._drawn:
            self._drawn = result
            self.territory.show_replicas(replicas)
        end = max([100, *(one.mcs for one in (*replicas, contest) if one)])
        for plot in (self.territory, self.space_time):
            if self._undrawn:
                plot.show_contest(contest)
                plot.setXRange(0, end, 0)
            if now and contest and contest.opened is not None:
                plot.now.setValue(now.mcs - contest.opened)
            plot.now.setVisible(bool(contest and contest.samples))
        self._undrawn = False


def _details(result: InvasionResult) -> str:
    return " ".join([*result.details(), f"At {result.setup.settings.caption()}."])
