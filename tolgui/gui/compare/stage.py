"""The lattices with their caption, legend and timeline; before there are any, an invitation."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QGridLayout, QStackedWidget, QWidget

from tolgui.gui.common.legend import Legend
from tolgui.gui.common.widgets import button, column, heading, label, row
from tolgui.gui.compare.tiles import Tiles
from tolgui.gui.lattice.controller import Controller
from tolgui.gui.lattice.messages import Snapshot
from tolgui.gui.lattice.stage import BusyCard
from tolgui.gui.lattice.timeline import Timeline
from tolgui.lattice.lockstep import compared_names
from tolgui.model.model import default_model
from tolgui.model.strategies import MOST_STRATEGIES

_INVITATION = (
    "Choose a parameter and a few values, or a few seeds. The lattices start from the one in the "
    "Lattice tab, painted or not, and run in step."
)
_REFRESH = 200  # ms, for numbers that would flicker


def shared_caption(now: Snapshot) -> str:
    """The settings that all runs have."""
    settings, differing = now.settings, compared_names([one.settings for one in now.abreast])
    names = (*settings.caption_names(), "noise", "size", "seed")
    model = {} if settings.model == default_model() else {"model": settings.model}
    return settings.describe(model | {n: settings[n] for n in names if n not in differing})


class CompareStage(QWidget):
    def __init__(self, controller: Controller, ways_in: list[QAction]) -> None:
        super().__init__()
        self._controller = controller
        self.tiles, self.timeline = Tiles(controller), Timeline(controller)
        self.timeline.slider.setToolTip("Drag back to any earlier step of all the runs.")
        self.caption, self.note = label(), label(wrap=True, muted=True)
        self.caption.setMinimumWidth(1)
        self.legend = Legend(controller.settings.model, MOST_STRATEGIES + 1)
        self.starters = [button(way.iconText(), way.trigger) for way in ways_in]
        self.pages = QStackedWidget()
        self.pages.addWidget(self._invitation())
        self.pages.addWidget(self._lattices())
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(self.pages, 0, 0)
        grid.addWidget(BusyCard(controller), 0, 0, Qt.AlignmentFlag.AlignCenter)
        self._shown_run = 0
        self._timer = QTimer(self, interval=_REFRESH, singleShot=True)
        self._timer.timeout.connect(self._show_shares)
        controller.updated.connect(self._show)

    def _invitation(self) -> QWidget:
        title, text = heading("Runs side by side"), label(_INVITATION, wrap=True)
        for words in (title, text):
            words.setAlignment(Qt.AlignmentFlag.AlignCenter)
        text.setFixedWidth(420)
        lines = column(None, title, row(None, text, None), row(None, *self.starters, None), None)
        lines.setSpacing(12)
        (page := QWidget()).setLayout(lines)
        return page

    def _lattices(self) -> QWidget:
        top = column(line := row(self.caption, self.legend), self.note)
        line.setStretch(0, 1)
        top.setContentsMargins(6, 4, 0, 2)
        (page := QWidget()).setLayout(box := column(top, self.tiles, self.timeline))
        box.setContentsMargins(4, 0, 0, 0)
        box.setSpacing(0)
        box.setStretch(1, 1)
        return page

    def show_note(self, text: str) -> None:
        self.note.setText(text)
        self.note.setVisible(bool(text))

    def _show(self, now: Snapshot) -> None:
        if not now.labels:
            return
        self.tiles.show_runs(now)
        if now.run_number != self._shown_run:
            self._shown_run = now.run_number
            self.caption.setText(shared_caption(now))
            self.legend.show_shares(now.settings.model)
            self.pages.setCurrentIndex(1)
            self.tiles.all[0].canvas.setFocus()
        if not now.running:
            self._show_shares()
        elif not self._timer.isActive():
            self._timer.start()

    def _show_shares(self) -> None:
        if now := self._controller.snapshot:
            self.tiles.show_shares(now)
