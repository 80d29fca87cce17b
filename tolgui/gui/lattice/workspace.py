"""Assembles the Lattice workspace from its parts."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QDockWidget, QMenu, QTabWidget, QWidget

from tolgui.experiments.invasion.setup import Invasion
from tolgui.gui.common.dialogs import show_error
from tolgui.gui.common.widgets import action, add_tool, scrolling, toolbar
from tolgui.gui.common.workspace import MenuItems, Workspace
from tolgui.gui.invasion.panel import InvasionPanel
from tolgui.gui.lattice.charts import Charts
from tolgui.gui.lattice.controller import Controller
from tolgui.gui.lattice.edit_actions import EditActions
from tolgui.gui.lattice.inspector import Inspector
from tolgui.gui.lattice.notes import Notes
from tolgui.gui.lattice.paint_panel import PaintPanel
from tolgui.gui.lattice.parameter_panel import ParameterPanel
from tolgui.gui.lattice.player import Player
from tolgui.gui.lattice.pointer import Pointer
from tolgui.gui.lattice.selection_actions import SelectionActions
from tolgui.gui.lattice.stage import Stage
from tolgui.gui.lattice.status import status_text
from tolgui.gui.lattice.transport import Transport
from tolgui.gui.movie.actions import MovieActions
from tolgui.gui.sessions.autosave import Autosave
from tolgui.gui.sessions.document import Document
from tolgui.gui.sessions.file_actions import FileActions
from tolgui.lattice.record import Record
from tolgui.model.settings import Settings

Key = QKeySequence.StandardKey
LEFT, RIGHT = Qt.DockWidgetArea.LeftDockWidgetArea, Qt.DockWidgetArea.RightDockWidgetArea
_RESTARTED = "Started again. Undo brings back the run that was here."


class LatticeWorkspace(Workspace):
    def __init__(self) -> None:
        super().__init__()
        controller = self.controller = Controller(self, Settings())
        self.stage = Stage(controller)
        self.transport, self.edits = Transport(self, controller), EditActions(self, controller)
        self.parameters, self.charts = ParameterPanel(controller), Charts(controller)
        self.inspector, self.notes = Inspector(controller), Notes(controller)
        self.paint = PaintPanel(self.edits.walls, self.edits.templates)
        self.pointer = Pointer(self.stage.canvas, controller, self.paint)
        self.selection = SelectionActions(controller, self.stage.canvas, self.pointer, self.paint)
        self.invasion, self.movies = InvasionPanel(controller), MovieActions(controller, self)
        self.document = Document(self, controller)
        self.files = FileActions(self, controller, self.document)
        self.autosave = Autosave(self, controller, self.document)
        self.payoff_map = action(
            self,
            "&Payoff Map",
            self._switch_map,
            icon="thermometer",
            key="P",
            checkable=True,
            tip="Colour the cells by payoff",
        )
        self.setCentralWidget(self.stage)
        self._add_docks()
        self._add_toolbar()
        self._menus = self._make_menus()
        controller.updated.connect(lambda snapshot: self.status.setText(status_text(snapshot)))
        controller.failed.connect(lambda error: show_error(self, error))
        self.document.replaced.connect(self.notes.reload)
        self.parameters.restarted.connect(lambda: self.notify(_RESTARTED))
        self.edits.undo.triggered.connect(self.statusBar().clearMessage)
        self.invasion.started.connect(lambda: self._raise("Invasion", "Fronts"))
        self.invasion.movie_requested.connect(self.movies.render_stretch)
        self.invasion.notified.connect(self.notify)
        self.movies.notified.connect(self.notify)
        self.stage.canvas.setFocus()

    def _add_docks(self) -> None:
        self.setTabPosition(LEFT | RIGHT, QTabWidget.TabPosition.North)
        parameters = self.add_dock("Parameters", scrolling(self.parameters), LEFT)
        paint = self._add_tabs(
            LEFT, {"Paint": scrolling(self.paint), "Invasion": scrolling(self.invasion)}
        )
        plots = self._add_tabs(
            RIGHT, {"Plots": self.charts, "Fronts": scrolling(self.invasion.results)}
        )
        inspector = self._add_tabs(
            RIGHT, {"Cell inspector": scrolling(self.inspector), "Notes": self.notes}
        )
        self._docks = parameters, paint, plots, inspector

    def _add_tabs(self, area: Qt.DockWidgetArea, panels: dict[str, QWidget]) -> QDockWidget:
        first, *others = (self.add_dock(title, panel, area) for title, panel in panels.items())
        for dock in others:
            self.tabifyDockWidget(first, dock)
        for dock in (first, *others):
            dock.setTitleBarWidget(QWidget())  # its tab names it
        first.raise_()
        return first

    def _raise(self, *titles: str) -> None:
        for dock in self.findChildren(QDockWidget):
            if dock.objectName() in titles:
                dock.show()
                dock.raise_()

    def arrange(self) -> None:
        parameters, paint, plots, inspector = self._docks
        wide = min(max(self.width() - self.height() - 250, 330), 560)
        self.resizeDocks([parameters, plots], [270, wide], Qt.Orientation.Horizontal)
        room, top = self.height() - 90, self.parameters.sizeHint().height() + 20
        self.resizeDocks([parameters, paint], [top, room - top], Qt.Orientation.Vertical)
        low = max(room // 4, 165)
        self.resizeDocks([plots, inspector], [room - low, low], Qt.Orientation.Vertical)

    def _add_toolbar(self) -> None:
        bar = toolbar("Lattice tools")
        self.transport.add_to(bar)
        bar.addSeparator()
        add_tool(bar, self.movies.record, text=True)
        groups = (
            list(self.pointer.actions.values()),
            [self.edits.undo, self.edits.redo],
            [self.payoff_map, self.charts.log_time],
        )
        for group in groups:
            bar.addSeparator()
            for tool in group:
                add_tool(bar, tool)
        self.addToolBar(bar)

    def _submenu(self, title: str, items: list[QAction]) -> QAction:
        menu = QMenu(title, self)
        menu.addActions(items)
        return menu.menuAction()

    def _make_menus(self) -> MenuItems:
        canvas, edits, paint = self.stage.canvas, self.edits, self.paint
        zoom_in = action(self, "Zoom &In", lambda: canvas.zoom(2), icon="magnify-plus-outline")
        zoom_in.setShortcuts([QKeySequence(Key.ZoomIn), QKeySequence("Ctrl+=")])
        zoom_out = action(
            self,
            "Zoom &Out",
            lambda: canvas.zoom(0.5),
            icon="magnify-minus-outline",
            key=Key.ZoomOut,
        )
        fit = action(self, "&Fit Lattice", canvas.fit, icon="fit-to-screen-outline", key="Ctrl+0")
        tools = self._submenu(
            "T&ool", [*self.pointer.actions.values(), paint.larger, paint.smaller]
        )
        inks = self._submenu("&Ink", list(paint.inks.values()))
        seed = action(self, "&New Seed", self.parameters.new_seed, icon="dice-5-outline")
        return {
            "File": [*self.files.menu_actions(), None, self.movies.record, self.movies.render],
            "Edit": [
                edits.undo,
                edits.redo,
                None,
                tools,
                inks,
                None,
                *self.selection.menu_actions(),
                None,
                *edits.menu_actions(),
            ],
            "View": [zoom_in, zoom_out, fit, None, self.payoff_map, self.charts.log_time],
            "Run": [
                *self.transport.menu_actions(),
                None,
                seed,
                None,
                *self.invasion.menu_actions(),
            ],
        }

    def menu_items(self) -> MenuItems:
        return self._menus

    def _switch_map(self) -> None:
        self.controller.look_at(payoffs=self.payoff_map.isChecked())

    def start(self, *, play: bool) -> None:
        if play:
            self.controller.send(Player.play)
        self.controller.start()

    def show_settings(self, settings: Settings, note: str = "") -> None:
        """Start a new, running document, after asking about unsaved work."""
        if self.document.may_discard():
            self.document.start(lambda: Record.random(settings), play=True)
            self.stage.show_note(note)
            self._docks[2].raise_()  # the plots, which an invasion's fronts may have covered

    def show_figure_5(self, note: str) -> None:
        """A document of its own, like any preset: saving it must not replace the user's."""
        if self.document.may_discard():
            self.document.start(Invasion().record, play=False)
            self.invasion.play_prepared()
            self.stage.show_note(note)

    def may_close(self) -> bool:
        return self.document.may_discard()

    def shut_down(self) -> None:
        self.autosave.shut_down()
        self.controller.shut_down()
