"""The well-mixed tab: puts the controls, the pictures and the readouts together."""

import contextlib
from dataclasses import replace

from PySide6.QtCore import QByteArray, Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QGridLayout, QProgressBar, QWidget

from tolgui.base.errors import InputError
from tolgui.gui.common.stale import StaleMark
from tolgui.gui.common.widgets import action, add_tool, column, label, scrolling, toolbar
from tolgui.gui.common.workspace import Workspace
from tolgui.gui.export.offer import Offer, export_figure, exportable
from tolgui.gui.mixed import offers
from tolgui.gui.mixed.controls import Controls
from tolgui.gui.mixed.follower import Follower
from tolgui.gui.mixed.readouts import OutcomePanel, PointList
from tolgui.gui.mixed.series import SeriesPlot
from tolgui.gui.mixed.views import NetView, SolidView
from tolgui.mixed.faces import MOST_UNFOLDED
from tolgui.mixed.study import Request
from tolgui.model.model import Model, default_model
from tolgui.model.parameters import GROUP_SIZE
from tolgui.model.settings import Game
from tolgui.model.strategies import Mix

_SIDE_WIDTH = 390
_FLICKER = 400  # ms: a computation that ends sooner is not announced
_HINT = "Click or drag in the picture to launch an orbit."
_SHIFT_HINT = " With Shift, 1% of each absent strategy joins."


class MixedWorkspace(Workspace):
    def __init__(self) -> None:
        super().__init__()
        self.controls = Controls(Request.example(default_model()))
        self.outcome, self.points = OutcomePanel(), PointList()
        self.net, self.solid, self.series = NetView(), SolidView(), SeriesPlot()
        self.stale = StaleMark(self.net, self.solid, self.series, self.outcome, self.points)
        self.follower = Follower(self)
        self._has_solid, self._model = True, self.model
        self.net.placeholder = "Preparing the flow…\nThe first time, this takes some seconds."
        self._lay_out()
        self._make_actions()
        self._make_busy_sign()
        self._connect()
        self._ask()

    @property
    def model(self) -> Model:
        return self.controls.request.game.model

    def show_model(self, model: Model) -> None:
        """An edit that keeps the strategies keeps the settings too, if it can."""
        request = self.controls.request
        if model.strategies == self.model.strategies:
            with contextlib.suppress(InputError):
                edited = request.game.updated({"model": model})
                self.controls.set_request(replace(request, game=edited))
                return
        self.controls.set_request(Request.example(model))

    def show_game(
        self, game: Game, group_size: int = GROUP_SIZE.default, start: Mix | None = None
    ) -> None:
        """Show a game's flow, and the orbit from `start` or else from the equal mix."""
        request = Request.of(game, group_size, start or "all")
        self.controls.set_request(replace(request, time=self.controls.request.time))

    def figures(self) -> list[Offer]:
        view, logarithmic = (self.solid.turn, self.solid.tilt), self._logarithmic.isChecked()
        return offers.offers(self.controls.request, self.follower.study, view, logarithmic)

    def shut_down(self) -> None:
        self.follower.stop()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._side.width() == _SIDE_WIDTH:  # not yet the user's choice: use a wide window
            width = max(round(0.3 * self.width()), _SIDE_WIDTH)
            self.resizeDocks([self._side], [width], Qt.Orientation.Horizontal)

    def layout_state(self) -> QByteArray:
        """A tetrahedron that only this model lacks is there at the next start."""
        had = self._has_solid
        self._offer_solid(True)
        state = super().layout_state()
        self._offer_solid(had)
        return state

    def restore_layout(self, state: QByteArray) -> None:
        had = self._has_solid
        self._offer_solid(True)
        super().restore_layout(state)
        self._offer_solid(had)

    def _offer_solid(self, offered: bool) -> None:
        if offered != self._has_solid:
            self._has_solid = offered
            dock = self.docks["Tetrahedron"]
            for part in (dock, dock.toggleViewAction(), self._reset_view):
                part.setVisible(offered)
            dock.raise_()

    def _lay_out(self) -> None:
        panel, middle = QWidget(), QWidget()
        panel.setLayout(column(self.controls, self.outcome, None))
        layers = QGridLayout(middle)  # the mark lies over the picture, which a drag needs still
        layers.setContentsMargins(0, 0, 0, 0)
        layers.addWidget(self.net, 0, 0)
        layers.addWidget(self.stale, 0, 0, Qt.AlignmentFlag.AlignBottom)
        left, right = Qt.DockWidgetArea.LeftDockWidgetArea, Qt.DockWidgetArea.RightDockWidgetArea
        self.setCentralWidget(middle)
        self._panel = self.add_dock("Parameters", scrolling(panel), left)
        solid = self.add_dock("Tetrahedron", self.solid, right)
        series = self._side = self.add_dock("Time series", self.series, right)
        self.tabifyDockWidget(solid, self.add_dock("Fixed points", self.points, right))
        solid.raise_()
        self.resizeDocks([self._panel, solid], [290, _SIDE_WIDTH], Qt.Orientation.Horizontal)
        self.resizeDocks([solid, series], [350, 230], Qt.Orientation.Vertical)

    def _make_actions(self) -> None:
        equal_start = action(
            self,
            "Launch from the &Equal Mix",
            lambda: self._launch(self.model.mix("all")),
            icon="rocket-launch-outline",
            key="Ctrl+R",
        )
        self._reset_view = action(
            self, "&Reset the Tetrahedron", self.solid.reset_view, icon="rotate-3d-variant"
        )
        self._logarithmic = action(
            self,
            "&Logarithmic Fractions",
            icon="math-log",
            key="Ctrl+L",
            tip="Show in the time series how rare a strategy gets",
            checkable=True,
        )
        export = action(self, "Export Figure…", lambda: export_figure(self), icon="image-outline")
        type_start = action(self, "Type a &Start…", self._focus_start, key="Ctrl+T")
        self.add_items("View", [self._logarithmic, self._reset_view])
        self.add_items("Run", [equal_start, type_start])
        bar = toolbar("Well-mixed")
        for tool in (equal_start, self._logarithmic, self._reset_view, export):
            add_tool(bar, tool, text=True)
        bar.insertSeparator(export)
        self.addToolBar(bar)

    def _make_busy_sign(self) -> None:
        self.caption = label(muted=True)
        self.caption.setContentsMargins(6, 0, 6, 0)
        self.caption.setMinimumWidth(1)  # many parameters must not widen the window
        self._busy = QProgressBar(maximum=0)
        self._busy.setAccessibleName("Computing")
        self._busy.setFixedSize(80, 12)
        self.statusBar().addPermanentWidget(self._busy)
        self.statusBar().addPermanentWidget(self.caption)
        self._busy.hide()
        self._delay = QTimer(self, interval=_FLICKER, singleShot=True)
        self._delay.timeout.connect(self._show_state)

    def _connect(self) -> None:
        self.controls.changed.connect(self._ask)
        self.follower.studied.connect(self._show_study)
        self.follower.busy_changed.connect(self._note_busy)
        self._logarithmic.toggled.connect(self.series.set_logarithmic)
        self.net.pointed_at.connect(self._show_hint)
        for view in (self.net, self.solid, self.points):
            view.launch_requested.connect(self._launch)
        exportable(self.net, offers.SIMPLEX)
        exportable(self.solid, offers.SOLID)
        exportable(self.series, offers.ORBIT)

    def _launch(self, start: Mix) -> None:
        if start.names == self.model.strategies:  # not from the fading picture of another model
            self.controls.change("start", start)

    def _ask(self) -> None:
        self.follower.ask(self.controls.request)
        self._offer_solid(len(self.model.strategies) == MOST_UNFOLDED)
        self._show_hint()
        self._note_busy()
        if self.model != self._model:
            self._model = self.model
            self._show_state()
            self.model_changed.emit()

    def _show_hint(self, text: str = "") -> None:
        absent = len(self.model.strategies) >= MOST_UNFOLDED
        self.status.setText(text or _HINT + _SHIFT_HINT * absent)

    def _show_study(self) -> None:
        study = self.follower.study
        assert study
        self.net.show_study(study)
        if study.flow.size == MOST_UNFOLDED:
            self.solid.show_study(study)
        self.series.show_study(study)
        self.points.show_points(study.portrait.points)
        self.outcome.show_outcome(study.flow.model, study.outcome)
        self.caption.setText(study.flow.caption())
        if self.stale.reason:
            self._show_state()
        self._delay.start()

    def _note_busy(self) -> None:
        if not self.follower.busy:
            self._delay.stop()
            self._show_state()
        elif not self._delay.isActive():
            self._delay.start()

    def _show_state(self) -> None:
        study, busy = self.follower.study, self.follower.busy
        self._busy.setVisible(busy)
        behind = study is not None and study.request != self.controls.request
        why = "The present ones are being computed." if busy else "The present ones failed."
        self.stale.set_reason(f"This is the result of earlier settings. {why}" if behind else "")

    def _focus_start(self) -> None:
        self._panel.show()
        self.controls.form.fields["start"].setFocus(Qt.FocusReason.TabFocusReason)
