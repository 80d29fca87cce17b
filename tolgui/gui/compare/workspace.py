"""The Compare tab. It is a document of its own, with the Lattice tab's worker and writers."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QTabWidget, QWidget

from tolgui.gui.common.dialogs import show_error
from tolgui.gui.common.widgets import action, add_tool, scrolling, toolbar
from tolgui.gui.common.workspace import Workspace
from tolgui.gui.compare.curves import Curves
from tolgui.gui.compare.stage import CompareStage
from tolgui.gui.export.offer import Offer
from tolgui.gui.export.runs import Past, run_offers
from tolgui.gui.lattice.canvas import zoom_actions
from tolgui.gui.lattice.controller import Controller
from tolgui.gui.lattice.messages import Snapshot
from tolgui.gui.lattice.notes import Notes
from tolgui.gui.lattice.player import Player
from tolgui.gui.lattice.status import motion_text
from tolgui.gui.lattice.transport import Transport
from tolgui.gui.movie.actions import MovieActions
from tolgui.gui.sessions.autosave import Autosave
from tolgui.gui.sessions.document import Document
from tolgui.gui.sessions.file_actions import FileActions
from tolgui.lattice.lockstep import labels_of
from tolgui.lattice.record import Record
from tolgui.model.model import Model
from tolgui.model.parameters import MIN_SIDE
from tolgui.model.settings import Settings

RIGHT = Qt.DockWidgetArea.RightDockWidgetArea


class CompareWorkspace(Workspace):
    comparison_requested = Signal()  # of the lattice in the Lattice tab
    example_requested = Signal()
    run_requested = Signal(object)  # a Record to open in the Lattice tab

    def __init__(self) -> None:
        super().__init__()
        # Until there is a comparison, the worker holds a tiny run that is never shown.
        controller = self.controller = Controller(self, Settings(size=MIN_SIDE))
        self.choose = action(
            self, "C&ompare…", self.comparison_requested.emit, icon="compare", key="Ctrl+K"
        )
        example = action(self, "Compare Tolerances", self.example_requested.emit)
        self.stage, self.curves = (
            CompareStage(controller, [self.choose, example]),
            Curves(controller),
        )
        self.transport, self.notes = Transport(self, controller), Notes(controller)
        self.document = Document(self, controller, several=True)
        self.files = FileActions(self, controller, self.document)
        self.autosave = Autosave(self, controller, self.document)
        self.movies = MovieActions(controller, self)
        self.setCentralWidget(self.stage)
        self.setTabPosition(RIGHT, QTabWidget.TabPosition.North)
        self.add_dock("Curves", scrolling(self.curves), RIGHT)
        self.add_panel("Notes", self.notes, beside="Curves")
        self._add_toolbar()
        self._idle = self._add_menus()
        self._enable(False)
        self._connect()
        controller.start()

    def _connect(self) -> None:
        self.controller.updated.connect(self._show)
        self.controller.model_changed.connect(lambda _: self.model_changed.emit())
        self.controller.failed.connect(lambda error: show_error(self, error))
        self.movies.notified.connect(self.notify)
        self.document.replaced.connect(self.notes.reload)
        self.document.replaced.connect(self._show_note)
        self._note = ""  # for the comparison that is being started
        for place, tile in enumerate(self.stage.tiles.all):
            tile.open_requested.connect(partial(self._open, place))

    def _add_toolbar(self) -> None:
        bar = toolbar("Compare tools")
        self.transport.add_to(bar)
        self.transport.reset.setToolTip("Return to where the runs start (Ctrl+R)")
        bar.addSeparator()
        for tool in (self.movies.record, self.choose):
            add_tool(bar, tool, text=True)
        bar.addSeparator()
        add_tool(bar, self.curves.log_time)
        self.addToolBar(bar)

    def _add_menus(self) -> list[QAction]:
        """Returns the actions that need a comparison."""
        files, tiles = self.files, self.stage.tiles.all
        saving = [files.save, files.save_by_name, files.save_as]
        exports = [self.movies.record, self.movies.render]
        views = [*zoom_actions(self, tiles[0].canvas), self.curves.log_time]
        moves, opens = self.transport.menu_actions(), [tile.open for tile in tiles]
        new = action(self, "&New Comparison…", self.choose.trigger, icon="file-outline")
        new.setShortcut(QKeySequence.StandardKey.New)
        self.add_items("File", [new, files.browse, files.open, files.recent.menuAction()])
        self.add_items("File", [*saving, None, *exports])
        self.add_items("View", views)
        self.add_items("Run", [*moves, None, self.choose, None, *opens])
        return [*saving, *exports, *views, *filter(None, moves)]

    def _enable(self, enabled: bool) -> None:
        for item in self._idle:
            item.setEnabled(enabled)
        self.notes.setEnabled(enabled)

    def arrange(self) -> None:
        wide = min(max(self.width() // 3, 300), 560)
        self.resizeDocks([self.docks["Curves"]], [wide], Qt.Orientation.Horizontal)

    def start(
        self, make: Callable[[], Sequence[Record]], name: str, *, note: str = "", own: bool = True
    ) -> None:
        """Run a comparison, after asking about unsaved work. The user's `own` is worth saving."""
        if self.document.may_discard():
            self._note = note
            self.document.start(make, play=True, name=name, unsaved=own)

    def _show_note(self) -> None:
        self.stage.show_note(self._note)
        self._note = ""

    def _show(self, now: Snapshot) -> None:
        if now.labels:
            if not self.notes.isEnabled():
                self._enable(True)
            engines = " and ".join(dict.fromkeys(one.engine for one in now.abreast))
            parts = f"t = {now.t:,} MCS", motion_text(now), f"{engines} engine"
            self.status.setText("  ·  ".join(parts))

    def _open(self, place: int) -> None:
        def take(player: Player) -> Record:
            player.pause()  # unseen, the comparison would only slow the Lattice tab
            return player.run.abreast[min(place, len(player.run.followers))].record()

        self.controller.send(take, self.run_requested.emit)

    def figures(self) -> list[Offer]:
        if not ((now := self.controller.snapshot) and now.labels):
            return []
        pasts, log_time = self.controller.request(_pasts), self.curves.log_time.isChecked()
        offers = {offer.key: offer for offer in run_offers(pasts, log_time=log_time)}
        present = replace(offers["lattice"], title="The lattices")
        return [offers["snapshots"], present, offers["series"]]

    @property
    def model(self) -> Model:
        return self.controller.settings.model

    def home(self) -> QWidget:
        stage = self.stage
        return stage.tiles.all[0].canvas if stage.pages.currentIndex() else stage.starters[0]

    def may_close(self) -> bool:
        return self.document.may_discard()

    def shut_down(self) -> None:
        self.autosave.shut_down()
        self.controller.shut_down()


def _pasts(player: Player) -> dict[str, Past]:
    runs = player.run.abreast
    return dict(zip(labels_of([run.settings for run in runs]), map(Past.of, runs), strict=True))
