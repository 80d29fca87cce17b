"""The lattice with its own panels, tools and menus. `gui.laboratory` plugs in the rest."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QTabWidget, QWidget

from tolgui.gui.common.dialogs import show_error
from tolgui.gui.common.widgets import action, add_tool, scrolling, toolbar
from tolgui.gui.common.workspace import Workspace
from tolgui.gui.lattice.canvas import zoom_actions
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
from tolgui.lattice.record import Record
from tolgui.model.model import Model, default_model
from tolgui.model.parameters import LATTICE_PARAMETERS, MUTATION
from tolgui.model.settings import Settings

LEFT, RIGHT = Qt.DockWidgetArea.LeftDockWidgetArea, Qt.DockWidgetArea.RightDockWidgetArea
RESTARTED = "Started again. Undo brings back the run that was here."


def example_of(model: Model) -> Settings:
    """What its file suggests to watch."""
    example = model.example("lattice")
    known = {one.name for one in (*model.parameters, MUTATION, *LATTICE_PARAMETERS)}
    return Settings(model, **{name: v for name, v in example.items() if name in known})


class LatticeWorkspace(Workspace):
    def __init__(self) -> None:
        super().__init__()
        controller = self.controller = Controller(self, example_of(default_model()))
        self.stage = Stage(controller)
        self.transport, self.edits = Transport(self, controller), EditActions(self, controller)
        self.parameters, self.charts = ParameterPanel(controller), Charts(controller)
        self.inspector, self.notes = Inspector(controller), Notes(controller)
        self.paint = PaintPanel(controller.settings.model, self.edits.walls, self.edits.templates)
        self.pointer = Pointer(self.stage.canvas, controller, self.paint)
        self.selection = SelectionActions(controller, self.stage.canvas, self.pointer, self.paint)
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
        self._add_menus()
        self._show_inks(controller.settings.model)
        controller.model_changed.connect(self._show_inks)
        controller.updated.connect(lambda snapshot: self.status.setText(status_text(snapshot)))
        controller.failed.connect(lambda error: show_error(self, error))
        self.pointer.pinned.connect(self.docks["Cell inspector"].raise_)
        self.parameters.restarted.connect(lambda: self.notify(RESTARTED))
        self.edits.undo.triggered.connect(self.statusBar().clearMessage)
        refit = QTimer(self, singleShot=True)  # once the new rows are laid out
        refit.timeout.connect(self._fit_parameters)
        for signal in (self.parameters.rebuilt, self.parameters.variations.toggled):
            signal.connect(lambda: refit.start(0))
        self.stage.canvas.setFocus()

    def _add_docks(self) -> None:
        self.setTabPosition(LEFT | RIGHT, QTabWidget.TabPosition.North)
        self.add_dock("Parameters", scrolling(self.parameters), LEFT)
        self.add_dock("Paint", scrolling(self.paint), LEFT)
        self.add_dock("Plots", self.charts, RIGHT)
        self.add_dock("Cell inspector", scrolling(self.inspector), RIGHT)
        self.add_panel("Notes", self.notes, beside="Cell inspector")

    def arrange(self) -> None:
        plots, inspector = self.docks["Plots"], self.docks["Cell inspector"]
        wide = min(max(self.width() - self.height() - 250, 330), 560)
        self.resizeDocks([self.docks["Parameters"], plots], [270, wide], Qt.Orientation.Horizontal)
        room = self.height() - 90
        low = max(room // 4, 165)
        self.resizeDocks([plots, inspector], [room - low, low], Qt.Orientation.Vertical)
        self._fit_parameters(room)

    def _fit_parameters(self, room: int = 0) -> None:
        """As tall as their rows, unless that leaves too little of `room` for the inks below."""
        docks = [self.docks["Parameters"], self.docks["Paint"]]
        room = room or sum(dock.height() for dock in docks)
        top = min(self.parameters.sizeHint().height() + 8, room - self.paint.sizeHint().height())
        if top > 100 and len({self.dockWidgetArea(dock) for dock in docks}) == 1:
            self.resizeDocks(docks, [top, room - top], Qt.Orientation.Vertical)

    def _add_toolbar(self) -> None:
        bar = self._bar = toolbar("Lattice tools")
        self.transport.add_to(bar)
        bar.addSeparator()
        groups = (
            list(self.pointer.actions.values()),
            [self.edits.undo, self.edits.redo],
            [self.payoff_map, self.charts.log_time],
        )
        separators = []
        for group in groups:
            separators.append(bar.addSeparator())
            for tool in group:
                add_tool(bar, tool)
        self._after_main_tools = separators[0]
        self.addToolBar(bar)

    def add_main_tool(self, tool: QAction) -> None:
        """Add a button with its text, between the transport and the drawing tools."""
        add_tool(self._bar, tool, text=True, before=self._after_main_tools)

    def _submenu(self, title: str, items: list[QAction]) -> QAction:
        menu = QMenu(title, self)
        menu.addActions(items)
        return menu.menuAction()

    def _add_menus(self) -> None:
        canvas, edits, paint = self.stage.canvas, self.edits, self.paint
        tools = self._submenu(
            "T&ool", [*self.pointer.actions.values(), paint.larger, paint.smaller]
        )
        seed = action(self, "&New Seed", self.parameters.new_seed, icon="dice-5-outline")
        self.add_items("Edit", [edits.undo, edits.redo, None, tools, paint.menu.menuAction()])
        self.add_items("Edit", [*self.selection.menu_actions(), None, *edits.menu_actions()])
        self.add_items("View", zoom_actions(self, canvas))
        self.add_items("View", [self.payoff_map, self.charts.log_time, self.parameters.variations])
        self.add_items("Run", [*self.transport.menu_actions(), None, seed])

    def _show_inks(self, model: Model) -> None:
        others = set(self.findChildren(QAction)) - set(self.paint.findChildren(QAction))
        taken = {key.toString() for one in others for key in one.shortcuts()}
        self.paint.show_model(model, lambda key: key not in taken)

    @property
    def model(self) -> Model:
        return self.controller.settings.model

    def open_model(self, model: Model) -> None:
        """Run its example, as one undo step. `InputError` if its payoffs are not finite there."""
        settings = example_of(model)

        def start(player: Player) -> None:
            player.editor.replace(Record.random(settings), "New model")
            player.notice_new_run()
            player.play()

        self.controller.send_change(settings, start)
        self.stage.show_note(model.about)
        self.notify(RESTARTED)

    def apply_model(self, model: Model) -> None:
        """Go on under an edited model. `InputError`, and no change, if it fails at these settings.

        With the same strategies it is an event on the timeline; with others, a new start.
        """
        before = self.controller.settings
        settings = before.updated({"model": model})
        same = model.strategies == before.model.strategies

        def apply(player: Player) -> None:
            (player.editor.update if same else player.editor.reset)({"model": model})

        self.controller.send_change(settings, apply)
        if not same:
            self.notify(RESTARTED)

    def home(self) -> QWidget:
        return self.stage.canvas

    def _switch_map(self) -> None:
        self.controller.look_at(payoffs=self.payoff_map.isChecked())

    def start(self, *, play: bool) -> None:
        if play:
            self.controller.send(Player.play)
        self.controller.start()

    def shut_down(self) -> None:
        self.controller.shut_down()
