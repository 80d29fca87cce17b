"""The window: the workspaces under one menu bar."""

import importlib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication, QPalette
from PySide6.QtWidgets import QMainWindow, QStackedWidget, QTabBar

from tolgui.experiments.invasion.setup import Invasion
from tolgui.gui.common.entries import commit_entries
from tolgui.gui.common.focus import move_focus
from tolgui.gui.common.preferences import recall_bytes, remember
from tolgui.gui.common.tasks import abandon_tasks, run_with_dialog
from tolgui.gui.common.theme import theme
from tolgui.gui.common.workspace import Workspace
from tolgui.gui.comparing import Comparing
from tolgui.gui.laboratory import Laboratory
from tolgui.gui.menus import Menus
from tolgui.gui.model_sync import ModelSync
from tolgui.gui.paper import paper_actions
from tolgui.model import catalog
from tolgui.model.settings import Game, Settings

if TYPE_CHECKING:
    from tolgui.mixed.study import Request

LATTICE, MIXED, DIAGRAM, COMPARE = ("Lattice", "Well-mixed", "Phase diagram", "Compare")
_Role = QPalette.ColorRole
_FIRST_SIZE, _FRAME = QSize(1600, 940), QSize(4, 32)
# These load on first use and off the GUI thread, which keeps the start quick.
_LATER = {
    MIXED: ("tolgui.gui.mixed.workspace", "MixedWorkspace"),
    DIAGRAM: ("tolgui.gui.diagram.workspace", "DiagramWorkspace"),
    COMPARE: ("tolgui.gui.compare.workspace", "CompareWorkspace"),
}
TABS = (LATTICE, *_LATER)


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.setWindowTitle("tolgui[*]")
        self.workspaces: dict[str, Workspace] = {}
        self._stack, self.tabs = QStackedWidget(), QTabBar(drawBase=False, expanding=False)
        self.setCentralWidget(self._stack)
        self.tabs.setAccessibleName("Workspace")
        self.tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        for name in TABS:
            self.tabs.addTab(name)
        self.tabs.currentChanged.connect(lambda index: self.switch_to(TABS[index]))
        theme().changed.connect(self._mark_tab)
        self.lattice = Laboratory()
        self._documents = {LATTICE: self.lattice.document}
        self.lattice.document.title_changed.connect(self._show_title)
        self.models = ModelSync(self, self.lattice)
        switches = (partial(self.switch_to, name) for name in (LATTICE, COMPARE))
        self.comparing = Comparing(self.lattice, *switches)
        paper = paper_actions(self, self.show_game, self.comparing.show_tolerances)
        self.menus = Menus(self, self.tabs, paper, self.models.actions)
        if not self.restoreGeometry(recall_bytes("geometry")):
            self._take_first_size()
        self._add(LATTICE, self.lattice)
        self.switch_to(LATTICE)

    def _take_first_size(self) -> None:
        room = QGuiApplication.primaryScreen().availableSize() - _FRAME
        self.resize(room.boundedTo(_FIRST_SIZE))
        if self.size() != _FIRST_SIZE:
            self.setWindowState(Qt.WindowState.WindowMaximized)

    def start(self, path: Path | None = None) -> None:
        """Show the window, with a file in it or else the default lattice evolving."""
        self.show()
        self._restore_layout(LATTICE)
        self.lattice.start(play=path is None)
        if path:
            self.open_path(path)
        else:
            self.lattice.autosave.offer_recovery()

    def _add(self, name: str, workspace: Workspace) -> None:
        self.workspaces[name] = workspace
        self._stack.addWidget(workspace)
        self.models.add(workspace)

    def _restore_layout(self, name: str) -> None:
        workspace = self.workspaces[name]
        workspace.arrange()
        workspace.first_layout = workspace.layout_state()
        workspace.restore_layout(recall_bytes(f"layout/{name}"))

    def switch_to(self, name: str, then: Callable[[Any], object] = lambda workspace: None) -> None:
        with QSignalBlocker(self.tabs):
            self.tabs.setCurrentIndex(TABS.index(name))
        self._mark_tab()
        if name in self.workspaces:
            self._bring_forward(self.workspaces[name])
            self.models.bring_forward(self.workspaces[name])
            self.menus.show_workspace(self.workspaces[name])
            self._show_title()
            then(self.workspaces[name])
            return

        def build(module: object) -> None:
            if name not in self.workspaces:
                self._add(name, workspace := getattr(module, _LATER[name][1])())
                workspace.watch_requested.connect(self.show_game)
                if name == COMPARE:
                    self._documents[name] = workspace.document
                    workspace.document.title_changed.connect(self._show_title)
                    self.comparing.attach(workspace)
                workspace.resize(self._stack.size())
                self._restore_layout(name)
            if TABS[self.tabs.currentIndex()] == name:
                self.switch_to(name, then)

        run_with_dialog(
            self, f"Opening {name}", lambda _: importlib.import_module(_LATER[name][0]), build
        )

    def _bring_forward(self, workspace: Workspace) -> None:
        """Qt would hand the focus to the first control there, with nothing to show it."""
        if workspace is not self._stack.currentWidget():
            by_tab_bar = self.tabs.hasFocus()
            self.tabs.setFocus()
            self._stack.setCurrentWidget(workspace)
            if not by_tab_bar:
                workspace.home().setFocus()

    def focusNextPrevChild(self, forward: bool) -> bool:
        front = self._stack.currentWidget()
        return move_focus(self, forward, front.home() if isinstance(front, Workspace) else self)

    def _mark_tab(self) -> None:
        for index in range(len(TABS)):
            role = _Role.Link if index == self.tabs.currentIndex() else _Role.WindowText
            self.tabs.setTabTextColor(index, theme().color(role))

    def show_game(self, shown: "Game | Invasion | Request", note: str = "") -> None:
        """In the tab that it belongs to."""
        if isinstance(shown, Settings):
            self.switch_to(LATTICE, lambda lattice: lattice.show_settings(shown, note))
        elif isinstance(shown, Invasion):
            self.switch_to(LATTICE, lambda lattice: lattice.show_invasion(shown, note))
        else:
            how = (
                (shown,) if isinstance(shown, Game) else (shown.game, shown.group_size, shown.start)
            )
            self.switch_to(MIXED, lambda mixed: (mixed.show_game(*how), mixed.notify(note)))

    def open_path(self, path: Path) -> None:
        if path.suffix.lower() == catalog.SUFFIX:
            self.models.actions.open_path(path)
            return
        self.switch_to(LATTICE)
        self.lattice.files.open_path(path)

    def _show_title(self) -> None:
        """Of the document in front, or else of the Lattice tab's."""
        document = self._documents.get(TABS[self.tabs.currentIndex()], self.lattice.document)
        name, unsaved = document.name or "Untitled", document.unsaved
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] – tolgui")
        self.setWindowModified(unsaved)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_file(event):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if (path := _dropped_file(event)) and commit_entries(self):
            event.acceptProposedAction()
            self.open_path(path)

    def closeEvent(self, event: QCloseEvent) -> None:
        keepers = [self.models.actions.may_close, *(w.may_close for w in self.workspaces.values())]
        if not (commit_entries(self) and all(may_close() for may_close in keepers)):
            event.ignore()
            return
        remember("geometry", self.saveGeometry())
        for name, workspace in self.workspaces.items():
            remember(f"layout/{name}", workspace.layout_state())
        self.hide()  # at once, though a large lattice first ends its step
        self.shut_down()

    def shut_down(self) -> None:
        abandon_tasks(self)
        for workspace in self.workspaces.values():
            workspace.shut_down()


def _dropped_file(event: QDropEvent) -> Path | None:
    urls = event.mimeData().urls()
    return Path(urls[0].toLocalFile()) if urls and urls[0].isLocalFile() else None
