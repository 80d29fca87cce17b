"""The phase-diagram tab: puts the controls, the diagram and the readouts together."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QProgressBar, QStackedWidget, QWidget

from tolgui.experiments.estimate import Estimate, estimate
from tolgui.experiments.sweep.plan import Sweep
from tolgui.experiments.sweep.points import game_of
from tolgui.figures.colors import quantity_labels
from tolgui.gui.common import widgets as w
from tolgui.gui.common.dialogs import ask
from tolgui.gui.common.fields import ChoiceField
from tolgui.gui.common.preferences import recall
from tolgui.gui.common.tasks import Task, abandon_tasks
from tolgui.gui.common.theme import set_icon, theme
from tolgui.gui.common.workspace import MenuItems, Workspace
from tolgui.gui.diagram import exports
from tolgui.gui.diagram.controls import Controls
from tolgui.gui.diagram.document import Document
from tolgui.gui.diagram.readouts import Key, Layers
from tolgui.gui.diagram.view import DiagramView
from tolgui.model.model import default_model

QUANTITY_LABELS = quantity_labels(default_model())
_WELCOME = "Give one or two parameters a range, and press Start.\n\nThe diagram fills in here."
_HINT = "Hover over a point for its numbers. Click it to watch it live."
_LONG = 3600  # seconds, above which Start asks first


class DiagramWorkspace(Workspace):
    def __init__(self) -> None:
        super().__init__()
        self.document, self.controls = Document(self), Controls()
        self.view, self.key, self.point = DiagramView(), Key(), w.label(wrap=True)
        self.color, self.layer = ChoiceField(QUANTITY_LABELS), ChoiceField({})
        self._lay_out()
        self._make_actions()
        self._make_toolbar()
        self._connect()
        self._show_state()
        if (last := Path(recall("sweep"))).is_file():
            self.open_store(last)

    def open_store(self, path: Path) -> None:
        """Show a stored sweep and its settings. Start then completes it."""
        self.document.open(path, lambda sweep: self.controls.show_settings(sweep.to_json()))

    def menu_items(self) -> MenuItems:
        return {
            "File": [self._open, *self._exports],
            "View": [*self._colors.actions(), None, *self._layer_steps, self._dots, self._fit],
            "Run": [self.start, self.watch],
        }

    def may_close(self) -> bool:
        question = "A sweep is running. Its finished runs are kept, and Start goes on from them."
        return not self.document.running or bool(ask(self, question, "Stop and Close"))

    def shut_down(self) -> None:
        self.controls.stop()
        self.document.shut_down()
        abandon_tasks(self)

    def _lay_out(self) -> None:
        welcome = w.label(_WELCOME, muted=True)
        welcome.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._pages = QStackedWidget()
        for page in (welcome, self.view):
            self._pages.addWidget(page)
        self.setCentralWidget(self._pages)
        self.point.setAccessibleName("The point under the cursor")
        self.point.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.point.setMinimumSize(210, 12 * self.fontMetrics().lineSpacing())
        side = QWidget()
        side.setLayout(w.column(self.point, w.heading("Key"), self.key))
        left = self.add_dock("Sweep", self.controls, Qt.DockWidgetArea.LeftDockWidgetArea)
        right = self.add_dock("Point", side, Qt.DockWidgetArea.RightDockWidgetArea)
        self.resizeDocks([left, right], [310, 230], Qt.Orientation.Horizontal)
        self._bar = QProgressBar(maximum=1000, textVisible=False)
        self._bar.setAccessibleName("Progress of the sweep")
        self._bar.setFixedSize(140, 12)
        self._caption = w.label(muted=True)
        self._caption.setMaximumWidth(760)
        self._caption.setContentsMargins(6, 0, 6, 0)
        for widget in (self._bar, self._caption):
            self.statusBar().addPermanentWidget(widget)

    def _make_actions(self) -> None:
        def export(text: str, icon: str, save: Callable[[Path], None], key: str = "") -> QAction:
            def chosen() -> None:
                if self.document.path:
                    save(self.document.path)

            return w.action(self, text, chosen, icon=icon, key=key)

        self.start = w.action(self, "&Start", self._start_or_stop, icon="play", key="Ctrl+R")
        self.watch = w.action(
            self, "&Watch This Point Live", self._watch, icon="eye-outline", key="Ctrl+L"
        )
        self._open = w.action(self, "Open S&weep…", self._choose_store, icon="folder-open-outline")
        self._exports = [
            export(
                "Save a &Copy of the Sweep…",
                "content-save-outline",
                lambda s: exports.save_copy(self, s),
            ),
            export("Export &Table…", "table", lambda s: exports.export_table(self, s)),
            export(
                "Export &Diagram…",
                "image-outline",
                lambda s: exports.export_diagram(self, s, self.view.color),
                "Ctrl+E",
            ),
        ]
        self._colors = QActionGroup(self)
        for name, text in QUANTITY_LABELS.items():
            title = f"Colour by {text}"
            self._colors.addAction(
                w.action(self, title, partial(self._color_by, name), checkable=True)
            )
        self._colors.actions()[0].setChecked(True)
        self._layer_steps = [
            w.action(self, "Previous Layer", lambda: self._step_layer(-1), key="PgUp"),
            w.action(self, "Next Layer", lambda: self._step_layer(1), key="PgDown"),
        ]
        self._dots = w.action(self, "Mark Computed &Points", self._show_dots, checkable=True)
        self._dots.setChecked(self.view.dots)
        self._fit = w.action(
            self, "&Fit Diagram", self.view.fit, icon="fit-to-screen-outline", key="Ctrl+0"
        )

    def _make_toolbar(self) -> None:
        bar = w.toolbar("Phase diagram")
        w.add_tool(bar, self.start, text=True)
        bar.addSeparator()
        w.describe(self.color, "Colour by", "What the diagram shows.")
        w.describe(self.layer, "Layer", "The values of the swept parameters that are not axes.")
        for field, letters in ((self.color, 13), (self.layer, 16)):
            field.setMinimumContentsLength(letters)
        bar.addWidget(w.label("  Colour by  "))
        bar.addWidget(self.color)
        self._layer_tools = [bar.addWidget(w.label("  Layer  ")), bar.addWidget(self.layer)]
        w.add_tool(bar, self._fit)
        bar.addSeparator()
        for tool in (self._open, *self._exports[1:]):
            w.add_tool(bar, tool, text=True)
        self.addToolBar(bar)

    def _connect(self) -> None:
        document = self.document
        document.opened.connect(self._show_sweep)
        document.charted.connect(self._show_chart)
        document.running_changed.connect(self._show_state)
        document.progressed.connect(self._show_progress)
        self.color.committed.connect(self._color_by)
        self.layer.activated.connect(document.show_layer)
        self.view.pointed.connect(self._show_point)
        self.view.open_requested.connect(self._watch)
        theme().changed.connect(self._show_key)

    def _start_or_stop(self) -> None:
        if self.document.running:
            self.document.stop()
            return
        settings, how = self.controls.settings(), self.controls.workers.choice()

        def plan(_: object) -> tuple[Sweep, Estimate]:
            sweep = Sweep(**settings)
            return sweep, estimate(sweep, workers=how["workers"])

        def begin(planned: tuple[Sweep, Estimate]) -> None:
            sweep, guess = planned
            brief = guess.least < _LONG or how["scheduler"]
            if (brief or ask(self, f"{guess}. Start?", "Start")) and not self.document.running:
                self.document.start(sweep, how)

        Task(self, plan).then(begin)

    def _choose_store(self) -> None:
        if path := exports.choose_store(self):
            self.open_store(path)

    def _show_state(self) -> None:
        running, sweep = self.document.running, self.document.sweep
        self.start.setText("&Stop" if running else "&Start")
        self.start.setToolTip("Start, resume or stop the sweep (Ctrl+R)")
        set_icon(self.start, "stop" if running else "play")
        self._open.setEnabled(not running)
        self._bar.setVisible(running)
        for one in (*self._exports, self._fit):
            one.setEnabled(sweep is not None)
        for one in self._layer_tools:
            one.setVisible(bool(sweep and sweep.layered))
        for one in self._layer_steps:
            one.setEnabled(bool(sweep and sweep.layered))
        self.status.setText("" if running else self.document.ending)
        self._show_point()

    def _show_progress(self, share: float, text: str) -> None:
        self._bar.setValue(int(1000 * share))
        self.status.setText(text)

    def _show_sweep(self) -> None:
        if sweep := self.document.sweep:
            self.layer.setModel(Layers(sweep, self.layer))
            self._caption.setText(sweep.caption())
        self._show_state()

    def _show_chart(self) -> None:
        if chart := self.document.chart:
            self._pages.setCurrentWidget(self.view)
            self.view.show_chart(chart)
            self._show_key()

    def _show_key(self) -> None:
        if self.view.chart:
            self.key.show_chart(self.view.chart, self.view.color)

    def _show_point(self) -> None:
        chart, row = self.view.chart, self.view.row
        lines = chart.diagram.summary(chart.diagram.rows[row]) if chart and row >= 0 else [_HINT]
        self.point.setText("\n".join(lines))
        self.watch.setEnabled(row >= 0)

    def _color_by(self, name: str) -> None:
        self.color.set_value(name)
        self._colors.actions()[self.color.currentIndex()].setChecked(True)
        self.view.color_by(name)
        self._show_key()

    def _show_dots(self) -> None:
        self.view.dots = self._dots.isChecked()
        self.view.redraw()

    def _step_layer(self, step: int) -> None:
        self.layer.setCurrentIndex((self.layer.currentIndex() + step) % self.layer.count())
        self.document.show_layer(self.layer.currentIndex())

    def _watch(self) -> None:
        if not self.view.chart or self.view.row < 0:
            return
        diagram = self.view.chart.diagram
        row = diagram.rows[self.view.row]
        if diagram.sweep.population == "lattice":
            self.lattice_requested.emit(diagram.settings(row))
        else:
            values = diagram.sweep.point(row.point)
            self.mixed_requested.emit(game_of(diagram.sweep.model, values), values["group_size"])
