"""The phase-diagram tab: puts the controls, the diagram and the readouts together."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QMenu, QProgressBar

from tolgui.base.errors import InputError
from tolgui.experiments.trace.found import XY
from tolgui.gui.common import widgets as w
from tolgui.gui.common.dialogs import ask, show_error
from tolgui.gui.common.preferences import recall
from tolgui.gui.common.tasks import abandon_tasks
from tolgui.gui.common.theme import set_icon
from tolgui.gui.common.workspace import Workspace
from tolgui.gui.diagram import exports
from tolgui.gui.diagram.controls import Controls
from tolgui.gui.diagram.locate_dialog import ask_stretch
from tolgui.gui.diagram.point_panel import PointPanel
from tolgui.gui.diagram.stage import LINES, Stage
from tolgui.gui.diagram.work import Work
from tolgui.gui.export.offer import Offer, export_figure, exportable
from tolgui.model.model import Model

_NO_AXIS = "Nothing lies between these points. Give a number that varies continuously a range."


class DiagramWorkspace(Workspace):
    def __init__(self) -> None:
        super().__init__()
        self.controls = Controls()
        self.work = Work(self, self.controls)
        self.document, self.searches = self.work.document, self.work.searches
        self.stage = Stage(self.document, self.searches)
        self.point = PointPanel(self.stage)
        self._lay_out()
        self._make_actions()
        self._make_toolbar()
        self._connect()
        self._show_state()
        if last := [path for kind in ("sweep", "trace") if (path := Path(recall(kind))).is_file()]:
            self.work.open(*last, wanted=lambda plan: plan.model == self.model)

    @property
    def model(self) -> Model:
        return self.controls.model

    def show_model(self, model: Model) -> None:
        self.controls.show_model(model)

    def open_store(self, path: Path) -> None:
        """Show what is stored, and its settings. Start or Trace Lines then completes it."""
        self.work.open(path)

    def figures(self) -> list[Offer]:
        document, searches, stage, offers = self.document, self.searches, self.stage, []
        if document.path and document.sweep:
            color = stage.sweep.color if stage.view is stage.sweep else "phase"
            offers.append(exports.sweep_offer(document.path, document.sweep, color, document.layer))
        if searches.traced:
            offers.insert(stage.view is not stage.lines, exports.trace_offer(searches.traced))
        if located := searches.located:
            mark = stage.view and stage.view.mark
            own = (one for one in located if mark and mark.transition in one[1].transitions)
            offers.append(exports.evidence_offer(*next(own, located[-1])))
        return offers

    def may_close(self) -> bool:
        question = "Runs are being computed. Finished ones are kept, and are not computed again."
        return not self.work.running or bool(ask(self, question, "Stop and Close"))

    def shut_down(self) -> None:
        self.controls.stop()
        self.document.shut_down()
        abandon_tasks(self)

    def _lay_out(self) -> None:
        self.setCentralWidget(self.stage)
        left = self.add_dock("Sweep", self.controls, Qt.DockWidgetArea.LeftDockWidgetArea)
        right = self.add_dock("Point", self.point, Qt.DockWidgetArea.RightDockWidgetArea)
        self.resizeDocks([left, right], [310, 270], Qt.Orientation.Horizontal)
        self._bar = QProgressBar(maximum=1000, textVisible=False)
        self._bar.setAccessibleName("Progress")
        self._bar.setFixedSize(140, 12)
        self._caption = w.label(muted=True)
        self._caption.setMinimumWidth(1)
        self._caption.setMaximumWidth(780)
        self._caption.setContentsMargins(6, 0, 6, 0)
        for widget in (self._bar, self._caption):
            self.statusBar().addPermanentWidget(widget)

    def _make_actions(self) -> None:
        stage, action = self.stage, partial(w.action, self)
        tip = "Start or resume the sweep, or stop what is being computed"
        self.start = action("&Start", self._start_or_stop, icon="play", key="Ctrl+R", tip=tip)
        tip = "Find the boundaries in these ranges, and follow them with error bars"
        self.trace = action("&Trace Lines", self._trace, icon="vector-curve", key="Ctrl+T", tip=tip)
        tip = "Find the transitions in an interval. Or drag across a boundary"
        self.locate = action("&Locate…", self._ask_stretch, icon="target", key="Ctrl+F", tip=tip)
        self.watch = action("&Watch This Point Live", self._watch, icon="eye-outline", key="Ctrl+L")
        self._forget = action("&Clear Located Transitions", self.searches.clear_located)
        self._open = action("&Open…", self._choose_store, icon="folder-open-outline", key="Ctrl+O")
        self.save = action("Save a &Copy…", self._save, icon="content-save-outline", key="Ctrl+S")
        self._export = action("Export Figure…", lambda: export_figure(self), icon="image-outline")
        self.colors, self._color_group = QMenu("&Show", self), QActionGroup(self)
        self.layer_steps = [
            action("Previous Layer", partial(stage.step_layer, -1), key="PgUp"),
            action("Next Layer", partial(stage.step_layer, 1), key="PgDown"),
        ]
        self._mark_steps = [
            action("Previous Transition", partial(self._step_mark, -1), key="Ctrl+Left"),
            action("Next Transition", partial(self._step_mark, 1), key="Ctrl+Right"),
        ]
        self._dots = action("Mark Computed &Points", self._show_dots, checkable=True)
        self._dots.setChecked(stage.sweep.dots)
        self._fit = action("&Fit Diagram", self._refit, icon="fit-to-screen-outline", key="Ctrl+0")
        self.add_items("File", [self._open, self.save])
        self.add_items("View", [self.colors.menuAction(), self._dots, self._fit])
        self.add_items("View", [*self.layer_steps, *self._mark_steps])
        self.add_items("Run", [self.start, self.trace, self.locate, self._forget, None, self.watch])

    def _make_toolbar(self) -> None:
        bar = w.toolbar("Phase diagram")
        for tool in (self.start, self.trace, self.locate):
            w.add_tool(bar, tool, text=True)
        bar.addSeparator()
        bar.addWidget(w.label("  Show  "))
        bar.addWidget(self.stage.color)
        self._layer_tools = [bar.addWidget(w.label("  Layer  ")), bar.addWidget(self.stage.layer)]
        w.add_tool(bar, self._fit)
        bar.addSeparator()
        for tool in (self._open, self._export):
            w.add_tool(bar, tool, text=True)
        self.addToolBar(bar)

    def _connect(self) -> None:
        stage = self.stage
        for source in (self.document, self.searches):
            source.running_changed.connect(self._show_state)
            source.running_changed.connect(lambda one=source: self.status.setText(one.ending))
            source.progressed.connect(self._show_progress)
        for view, key in ((stage.sweep, exports.SWEEP), (stage.lines, exports.TRACE)):
            view.pointed.connect(self._show_cursor)
            view.open_requested.connect(self._watch)
            view.dragged.connect(self._locate)
            exportable(view, key)
        exportable(self.point.evidence, exports.EVIDENCE)
        stage.changed.connect(self._show_state)
        self.work.began.connect(self._show_kind)
        self.controls.checked.connect(self._show_state)
        self.controls.model_changed.connect(self.model_changed)

    def _start_or_stop(self) -> None:
        self.work.stop() if self.work.running else self.work.sweep()

    def _trace(self) -> None:
        self.work.trace(self.document.layer)

    def _ask_stretch(self) -> None:
        view = self.stage.view
        if view and view.section and (stretch := ask_stretch(self, view.section, view.place)):
            self._locate(*stretch)

    def _locate(self, start: XY, end: XY, along: int) -> None:
        if section := self.stage.view and self.stage.view.section:
            self.work.locate(section, start, end, along)
        else:
            show_error(self, InputError(_NO_AXIS))

    def _watch(self) -> None:
        if found := self.point.to_watch():
            self.watch_requested.emit(*found)

    def _choose_store(self) -> None:
        if path := exports.choose_store(self):
            self.open_store(path)

    def _save(self) -> None:
        traced = self.stage.view is self.stage.lines
        if path := self.searches.trace_path if traced else self.document.path:
            exports.save_copy(self, path, "trace" if traced else "sweep")

    def _show_kind(self, kind: str) -> None:
        if not self.work.running:
            self.status.clear()
        if kind == "locate":  # it may lie in no open diagram
            export_figure(self, exports.EVIDENCE)
        elif kind == "trace" or self.stage.color.value() == LINES:
            self.stage.show_color(LINES if kind == "trace" else "")
        self._show_state()

    def _show_state(self) -> None:
        stage, running, view = self.stage, self.work.running, self.stage.view
        stage.outdated = self.controls.differ_from(self.work.subject)
        stage.warn()
        self.start.setText("&Stop" if running else "&Start")
        set_icon(self.start, "stop" if running else "play")
        self._bar.setVisible(running)
        self._caption.setText(stage.caption())
        for one in (self._open, self.trace):
            one.setEnabled(not running)
        self.locate.setEnabled(bool(view and view.section) and not running)
        self._forget.setEnabled(bool(self.searches.located) and not running)
        for one in (self.save, self._fit, self.colors.menuAction(), *self._mark_steps):
            one.setEnabled(view is not None)
        stage.color.setEnabled(view is not None)
        for one in self._layer_tools:
            one.setVisible(stage.layer.count() > 1)
        for one in self.layer_steps:
            one.setEnabled(stage.layer.count() > 1)
        self._list_colors()
        self._show_cursor()

    def _list_colors(self) -> None:
        colors = self.stage.colors()
        if list(colors) != [one.data() for one in self.colors.actions()]:
            for old in self.colors.actions():
                self.colors.removeAction(old)
                old.deleteLater()
            for name, text in colors.items():
                choice = w.action(self, text, partial(self.stage.show_color, name), checkable=True)
                choice.setData(name)
                self.colors.addAction(self._color_group.addAction(choice))
        for one in self.colors.actions():
            one.setChecked(one.data() == self.stage.color.value())

    def _show_cursor(self) -> None:
        self.watch.setEnabled(bool(self.stage.view and self.stage.view.place))

    def _show_progress(self, share: float, text: str) -> None:
        self._bar.setValue(int(1000 * share))
        self.status.setText(text)

    def _show_dots(self) -> None:
        self.stage.sweep.dots = self._dots.isChecked()
        self.stage.sweep.redraw()

    def _step_mark(self, step: int) -> None:
        if self.stage.view:
            self.stage.view.step_mark(step)

    def _refit(self) -> None:
        self.stage.sweep.fit()
        self.stage.lines.fit()
