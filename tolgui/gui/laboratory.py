"""The first tab: the lattice's workspace, with everything that builds on it plugged in."""

from tolgui.experiments.invasion.setup import Invasion
from tolgui.gui.common.widgets import scrolling
from tolgui.gui.export.offer import Offer, exportable
from tolgui.gui.export.runs import Past, payoff_offer, run_offers
from tolgui.gui.invasion.panel import InvasionPanel
from tolgui.gui.lattice.workspace import RESTARTED, LatticeWorkspace
from tolgui.gui.map.panel import MapPanel
from tolgui.gui.movie.actions import MovieActions
from tolgui.gui.sessions.autosave import Autosave
from tolgui.gui.sessions.document import Document
from tolgui.gui.sessions.file_actions import FileActions
from tolgui.lattice.record import Record
from tolgui.model.settings import Settings


class Laboratory(LatticeWorkspace):
    def __init__(self) -> None:
        super().__init__()
        self._add_sessions()
        self._add_movies()
        self._add_invasions()
        self._add_map()
        self._add_figures()

    def _add_sessions(self) -> None:
        self.document = Document(self, self.controller)
        self.files = FileActions(self, self.controller, self.document)
        self.autosave = Autosave(self, self.controller, self.document)
        self.document.replaced.connect(self.notes.reload)
        self.add_items("File", self.files.menu_actions())

    def _add_movies(self) -> None:
        self.movies = MovieActions(self.controller, self)
        self.movies.notified.connect(self.notify)
        self.add_items("File", [self.movies.record, self.movies.render])
        self.add_main_tool(self.movies.record)

    def _add_invasions(self) -> None:
        self.invasion = InvasionPanel(self.controller)
        self.add_panel("Invasion", scrolling(self.invasion), beside="Paint")
        self.add_panel("Fronts", scrolling(self.invasion.results), beside="Plots")
        self.add_items("Run", self.invasion.menu_actions())
        self.invasion.started.connect(lambda: self.raise_panels("Invasion", "Fronts"))
        self.invasion.movie_requested.connect(self.movies.render_stretch)

    def _add_map(self) -> None:
        self.map = MapPanel(self.controller)
        self.add_panel("Map", self.map, beside="Cell inspector").raise_()
        self.map.restarted.connect(lambda why: self.notify(f"{why} {RESTARTED}"))

    def _add_figures(self) -> None:
        exportable(self.stage.canvas, "")
        for plot in (self.charts.fractions, self.charts.payoff):
            exportable(plot, "series")

    def figures(self) -> list[Offer]:
        if not (now := self.controller.snapshot):
            return []
        pasts = self.controller.request(lambda player: {"": Past.of(player.run)})
        inside = now.selection and now.selection.clipped(now.settings.shape)
        box = (inside.left, inside.top, inside.width, inside.height) if inside else None
        log_time, invasion = self.charts.log_time.isChecked(), "invasion" in now.experiment
        offers = run_offers(pasts, log_time=log_time, invasion=invasion, selection=box)
        offers.insert(0 if self.payoff_map.isChecked() else len(offers), payoff_offer(pasts, box))
        return [*offers, *self.invasion.offers(pasts), *self.map.offers()]

    def show_settings(self, settings: Settings, note: str = "") -> None:
        """Start a new, running document, after asking about unsaved work."""
        if self.document.may_discard():
            self.document.start(lambda: Record.random(settings), play=True)
            self.stage.show_note(note)
            self.docks["Plots"].raise_()  # an invasion's fronts may have covered them

    def show_record(self, record: Record) -> None:
        """Open a run as a new document, after asking about unsaved work."""
        if self.document.may_discard():
            self.document.start(lambda: record, play=False)

    def show_invasion(self, invasion: Invasion, note: str) -> None:
        """A document of its own, like any preset: saving it must not replace the user's."""
        if self.document.may_discard():
            self.document.start(invasion.record, play=False)
            self.invasion.play_prepared()
            self.stage.show_note(note)

    def may_close(self) -> bool:
        return self.document.may_discard()

    def shut_down(self) -> None:
        self.autosave.shut_down()
        super().shut_down()
