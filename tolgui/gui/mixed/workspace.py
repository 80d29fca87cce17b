"""The well-mixed tab: puts the controls, the pictures and the readouts together."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QProgressBar, QWidget

from tolgui.gui.common.widgets import action, add_tool, column, label, scrolling, toolbar
from tolgui.gui.common.workspace import MenuItems, Workspace
from tolgui.gui.mixed import exports
from tolgui.gui.mixed.controls import Controls
from tolgui.gui.mixed.follower import Follower
from tolgui.gui.mixed.readouts import OutcomePanel, PointList
from tolgui.gui.mixed.series import SeriesPlot
from tolgui.gui.mixed.views import NetView, SolidView
from tolgui.mixed.outcome import DEFAULT_GAME
from tolgui.mixed.study import Study
from tolgui.model import parameters as p
from tolgui.model.settings import Game
from tolgui.model.strategies import Mix

_FIRST_GAME = DEFAULT_GAME.updated({"r": 3.5, "gamma": 0.6})  # Fig. 1a, which has most to see
_SIDE_WIDTH = 390
_HINT = "Click or drag on a face to launch an orbit. With Shift, 1% of the absent strategy joins."


class MixedWorkspace(Workspace):
    def __init__(self) -> None:
        super().__init__()
        self.controls, self.outcome, self.points = Controls(), OutcomePanel(), PointList()
        self.net, self.solid, self.series = NetView(), SolidView(), SeriesPlot()
        self.follower = Follower(self)
        self.net.placeholder = "Preparing the flow…\nThe first time, this takes some seconds."
        self._lay_out()
        self._make_actions()
        self._make_toolbar()
        self._make_busy_sign()
        self._connect()
        self.show_game(_FIRST_GAME, p.GROUP_SIZE.default)

    def show_game(self, game: Game, group_size: int, start: Mix | None = None) -> None:
        """Show a game's flow, and the orbit from `start` or else from the equal mix."""
        request = replace(
            self.controls.request,
            game=game.game,
            group_size=p.GROUP_SIZE.parse(group_size),
            start=start or p.START.default,
        )
        self.controls.set_request(request)

    def menu_items(self) -> MenuItems:
        return {
            "File": self._exports,
            "View": [self._logarithmic, self._reset_view],
            "Run": [self._equal_start, self._type_start],
        }

    def shut_down(self) -> None:
        self.follower.stop()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._side.width() == _SIDE_WIDTH:  # not yet the user's choice: use a wide window
            width = max(round(0.3 * self.width()), _SIDE_WIDTH)
            self.resizeDocks([self._side], [width], Qt.Orientation.Horizontal)

    def _lay_out(self) -> None:
        panel = QWidget()
        panel.setLayout(column(self.controls, self.outcome, None))
        left, right = Qt.DockWidgetArea.LeftDockWidgetArea, Qt.DockWidgetArea.RightDockWidgetArea
        self.setCentralWidget(self.net)
        self._panel = self.add_dock("Parameters", scrolling(panel), left)
        solid = self._side = self.add_dock("Tetrahedron", self.solid, right)
        series = self.add_dock("Time series", self.series, right)
        self.tabifyDockWidget(solid, self.add_dock("Fixed points", self.points, right))
        solid.raise_()
        self.resizeDocks([self._panel, solid], [290, _SIDE_WIDTH], Qt.Orientation.Horizontal)
        self.resizeDocks([solid, series], [350, 230], Qt.Orientation.Vertical)

    def _make_actions(self) -> None:
        def export(text: str, icon: str, save: Callable[[Study], None], key: str = "") -> QAction:
            made = action(self, text, lambda: self._with_study(save), icon=icon, key=key)
            made.setEnabled(False)
            return made

        self._exports = [
            export("Export &Simplex…", "image-outline", self._export_net, "Ctrl+Shift+E"),
            export("Export &Tetrahedron…", "pyramid", self._export_solid),
            export("Export O&rbit…", "chart-line", lambda s: exports.export_orbit(self, s)),
            export("Export &Fixed Points…", "table", lambda s: exports.export_points(self, s)),
        ]
        self._equal_start = action(
            self,
            "Launch from the &Equal Mix",
            lambda: self.controls.change("start", p.START.default),
            icon="rocket-launch-outline",
            key="Ctrl+R",
        )
        self._type_start = action(self, "Type a &Start…", self._focus_start, key="Ctrl+T")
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

    def _make_toolbar(self) -> None:
        bar = toolbar("Well-mixed")
        for tool in (self._equal_start, self._logarithmic, self._reset_view):
            add_tool(bar, tool, text=True)
        bar.addSeparator()
        for tool in self._exports[::2]:
            add_tool(bar, tool, text=True)
        self.addToolBar(bar)

    def _make_busy_sign(self) -> None:
        self.caption = label(muted=True)
        self.caption.setContentsMargins(6, 0, 6, 0)
        self._busy = QProgressBar(maximum=0)
        self._busy.setAccessibleName("Computing")
        self._busy.setFixedSize(80, 12)
        self.statusBar().addPermanentWidget(self._busy)
        self.statusBar().addPermanentWidget(self.caption)
        self._busy.hide()
        self._busy_delay = QTimer(self, interval=400, singleShot=True)  # or it would flicker
        self._busy_delay.timeout.connect(self._busy.show)

    def _connect(self) -> None:
        self.controls.changed.connect(lambda: self.follower.ask(self.controls.request))
        self.follower.studied.connect(lambda: self._with_study(self._show_study))
        self.follower.busy_changed.connect(self._show_busy)
        self._logarithmic.toggled.connect(self.series.set_logarithmic)
        self.net.pointed_at.connect(lambda text: self.status.setText(text or _HINT))
        self.status.setText(_HINT)
        for view in (self.net, self.solid, self.points):
            view.launch_requested.connect(lambda mix: self.controls.change("start", mix))

    def _with_study(self, use: Callable[[Study], None]) -> None:
        if self.follower.study:
            use(self.follower.study)

    def _show_study(self, study: Study) -> None:
        self.net.show_study(study)
        self.solid.show_study(study)
        self.series.show_orbit(study.orbit)
        self.points.show_points(study.portrait.points)
        self.outcome.show_outcome(study.outcome)
        self.caption.setText(study.flow.caption())
        for export in self._exports:
            export.setEnabled(True)

    def _show_busy(self) -> None:
        if self.follower.busy:
            self._busy_delay.start()
        else:
            self._busy_delay.stop()
            self._busy.hide()

    def _focus_start(self) -> None:
        self._panel.show()
        self.controls.form.fields["start"].setFocus(Qt.FocusReason.TabFocusReason)

    def _export_net(self, study: Study) -> None:
        exports.export_picture(self, "simplex", study, study.net)

    def _export_solid(self, study: Study) -> None:
        picture = study.solid(self.solid.turn, self.solid.tilt)
        exports.export_picture(self, "tetrahedron", study, picture)
