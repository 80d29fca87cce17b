"""The File menu of the Lattice workspace."""

import json
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from tolgui.base.errors import InputError
from tolgui.files.grids.formats import kind_of
from tolgui.gui.common.dialogs import choose_to_open, show_error
from tolgui.gui.common.form_dialog import accepted
from tolgui.gui.common.preferences import recall, remember
from tolgui.gui.common.widgets import action
from tolgui.gui.common.workspace import Workspace
from tolgui.gui.lattice.controller import Controller
from tolgui.gui.sessions.browser import SessionBrowser
from tolgui.gui.sessions.document import SESSION_KIND, Document
from tolgui.gui.sessions.exchange import Exchange
from tolgui.lattice.record import Record
from tolgui.model.settings import Settings

Key = QKeySequence.StandardKey
_MOST_RECENT = 8


def _recent_files() -> dict[str, str]:
    """Names by path, newest first."""
    try:
        return {str(path): str(name) for path, name in json.loads(recall("recent", "[]"))}
    except (ValueError, TypeError):
        return {}


class FileActions(QObject):
    def __init__(self, workspace: Workspace, controller: Controller, document: Document) -> None:
        super().__init__(workspace)
        self._workspace, self._document = workspace, document
        self._documents = [document]  # of all tabs
        self.exchange = Exchange(workspace, controller)
        self.new = action(self, "&New", self._new, icon="file-outline", key=Key.New)
        self.open = action(self, "&Open…", self._choose, icon="folder-open-outline", key=Key.Open)
        self.browse = action(
            self, "My Se&ssions…", self._browse, icon="view-list-outline", key="Ctrl+B"
        )
        self.save = action(self, "&Save", document.save, icon="content-save-outline", key=Key.Save)
        self.save_by_name = action(self, "Save under a New Na&me…", document.save_by_name)
        self.save_as = action(self, "Save &As File…", document.save_as, key="Ctrl+Shift+S")
        self.recent = QMenu("Open &Recent", workspace)
        document.filed.connect(self._add_recent)
        self._list_recent()

    def menu_actions(self) -> list[QAction | None]:
        opening = [self.new, self.browse, self.open, self.recent.menuAction()]
        saving = [self.save, self.save_by_name, self.save_as]
        return [*opening, None, *saving, None, *self.exchange.menu_actions()]

    def share_with(self, other: "FileActions") -> None:
        """Keep the recent files and the library's names alike in two tabs."""
        for one, another in ((self, other), (other, self)):
            one._documents.append(another._document)
            another._document.filed.connect(one._list_recent)

    def open_path(self, path: Path) -> None:
        """Open a session, or import any other file."""
        try:
            if kind_of(path) == "session":
                self._document.open(path)
            elif self._document.several:
                self._document.misplaced.emit(path)
            else:
                self.exchange.import_file(path)
        except InputError as error:
            show_error(self._workspace, error)

    def _new(self) -> None:
        if self._document.may_discard():
            self._document.start(lambda: Record.random(Settings()), play=False)

    def _choose(self) -> None:
        if path := choose_to_open(self._workspace, "Open Session", SESSION_KIND):
            self.open_path(path)

    def _browse(self) -> None:
        browser = SessionBrowser(self._workspace)
        for document in self._documents:
            browser.library_changed.connect(document.notice_library_change)
        if accepted(browser) and browser.chosen:
            self.open_path(browser.chosen.path)

    def _add_recent(self, path: Path) -> None:
        others = [item for item in _recent_files().items() if item[0] != str(path)]
        remember("recent", json.dumps([(str(path), self._document.name), *others][:_MOST_RECENT]))
        self._list_recent()

    def _list_recent(self) -> None:
        for old in self.recent.actions():
            self.recent.removeAction(old)
            old.deleteLater()
        for path, name in _recent_files().items():
            self.recent.addAction(
                action(self, name.replace("&", "&&"), partial(self.open_path, Path(path)))
            )
        self.recent.setEnabled(not self.recent.isEmpty())
