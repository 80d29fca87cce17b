"""The menu bar: the items of the workspace in front, then those that are always there."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial

from PySide6.QtCore import QObject, QUrl
from PySide6.QtGui import QAction, QActionGroup, QDesktopServices, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QMenuBar, QTabBar, QWidget

from tolgui.base.folders import log_folder
from tolgui.gui.common.theme import APPEARANCES, theme
from tolgui.gui.common.widgets import action, label, row
from tolgui.gui.common.workspace import Workspace
from tolgui.gui.export.offer import export_figure
from tolgui.gui.help import show_about, show_help
from tolgui.gui.models.actions import ModelActions
from tolgui.model.palette import PALETTE_LABELS

Items = Iterable[QAction | None]
_OF_WORKSPACES = ("File", "Edit", "View", "Model", "Run")


def _fill(menu: QMenu, items: Items) -> None:
    for old in menu.actions():  # `clear` would destroy the submenus' actions
        menu.removeAction(old)
        if old.isSeparator():
            old.deleteLater()
    for item in items:
        if item:
            menu.addAction(item)
        else:
            menu.addSeparator()
    menu.menuAction().setEnabled(not menu.isEmpty())


class Menus(QObject):
    def __init__(
        self, window: QMainWindow, tabs: QTabBar, paper: Items, models: ModelActions
    ) -> None:
        super().__init__(window)
        self._window, self._tabs, self.bar = window, tabs, QMenuBar()
        top = QWidget()  # the tabs are not in the menu bar, which some desktops move elsewhere
        top.setLayout(line := row(self.bar, label("Model", muted=True), models.chooser, tabs))
        line.insertSpacing(3, 12)
        line.setStretch(0, 1)
        line.setContentsMargins(0, 2, 6, 0)
        window.setMenuWidget(top)
        names = (*_OF_WORKSPACES, "Paper", "Help")
        self.menus = {name: self.bar.addMenu(f"&{name}") for name in names}
        self.menus["Paper"].setToolTipsVisible(True)
        _fill(self.menus["Paper"], paper)
        _fill(self.menus["Help"], self._help_items())
        leave = action(self, "&Quit", window.close, key="Ctrl+Q")
        leave.setMenuRole(QAction.MenuRole.QuitRole)
        self._panels = QMenu("Pane&ls", window)
        self._reset_layout = action(self, "&Reset Layout", lambda: self._workspace.reset_layout())
        self.export = action(
            self,
            "Export &Figure…",
            lambda: export_figure(self._workspace),
            icon="image-outline",
            key="Ctrl+E",
        )
        self._shared: Mapping[str, Items] = {
            "File": [None, self.export, None, leave],
            "View": self._view_items(),
            "Model": [None, *models.items],
        }

    def _help_items(self) -> Items:
        window = self._window
        about = action(
            self, "&About tolgui", lambda: show_about(window), icon="information-outline"
        )
        about.setMenuRole(QAction.MenuRole.AboutRole)
        return [
            action(
                self,
                "The &Game in a Minute",
                lambda: show_help(window, self._workspace.model),
                icon="help-circle-outline",
                key=QKeySequence.StandardKey.HelpContents,
            ),
            action(
                self,
                "Show &Log Folder",
                lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(log_folder())),
            ),
            about,
        ]

    def _view_items(self) -> Items:
        tabs, look = self._tabs, theme()
        switches = [
            action(self, tabs.tabText(i), partial(tabs.setCurrentIndex, i), key=f"Ctrl+{i + 1}")
            for i in range(tabs.count())
        ]
        colors = self._choice("&Colours", PALETTE_LABELS, look.palette_name, look.set_palette)
        appearance = self._choice("&Appearance", APPEARANCES, look.appearance, look.set_appearance)
        return [None, *switches, None, self._panels.menuAction(), colors, appearance]

    def _choice(
        self, title: str, options: Mapping[str, str], chosen: str, choose: Callable[[str], None]
    ) -> QAction:
        menu, group = QMenu(title, self._window), QActionGroup(self)
        for name, text in options.items():
            menu.addAction(
                option := group.addAction(action(self, text, partial(choose, name), checkable=True))
            )
            option.setChecked(name == chosen)
        return menu.menuAction()

    def show_workspace(self, workspace: Workspace) -> None:
        self._workspace, own = workspace, workspace.menu_items()
        for name in _OF_WORKSPACES:
            _fill(self.menus[name], [*own.get(name, ()), *self._shared.get(name, ())])
        docks = [dock.toggleViewAction() for dock in workspace.docks.values()]
        _fill(self._panels, [*docks, None, self._reset_layout])
