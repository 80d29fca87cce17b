"""Importing and exporting lattices, and copying the run as a command."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QGuiApplication

from tolgui.base.arrays import Bytes
from tolgui.base.errors import InputError
from tolgui.base.progress import Progress
from tolgui.files.command import reproducing_command
from tolgui.files.grids.exchange import KINDS, SUFFIXES, read_sheet, write_grid
from tolgui.files.grids.meaning import Meaning, meaning_of
from tolgui.files.grids.sheet import Sheet
from tolgui.gui.common.dialogs import choose_to_open, choose_to_save
from tolgui.gui.common.form_dialog import accepted
from tolgui.gui.common.tasks import run_with_dialog
from tolgui.gui.common.theme import theme
from tolgui.gui.common.widgets import action
from tolgui.gui.common.workspace import Workspace
from tolgui.gui.lattice.controller import Controller
from tolgui.gui.lattice.player import Player
from tolgui.gui.sessions.import_dialog import ImportDialog, needs_review
from tolgui.lattice.record import Record
from tolgui.lattice.state import State
from tolgui.model.model import Model

T = TypeVar("T")


class Exchange(QObject):
    def __init__(self, workspace: Workspace, controller: Controller) -> None:
        super().__init__(workspace)
        self._workspace, self._controller = workspace, controller
        self.import_lattice = action(
            self, "&Import Lattice…", self._choose_import, icon="import", key="Ctrl+Shift+I"
        )
        self.export_lattice = action(
            self, "&Export Lattice…", self._export_lattice, icon="export", key="Ctrl+Shift+E"
        )
        self.copy_command = action(
            self, "&Copy as Command", self._copy_command, icon="console-line", key="Ctrl+Shift+C"
        )

    def menu_actions(self) -> list[QAction | None]:
        return [self.import_lattice, self.export_lattice, self.copy_command]

    def _choose_import(self) -> None:
        if path := choose_to_open(self._workspace, "Import Lattice", {"Lattice": SUFFIXES} | KINDS):
            self.import_file(path)

    def import_file(self, path: Path) -> None:
        """The cells become the prepared state, as one undo step."""
        model = self._controller.settings.model

        def read(_: Progress) -> tuple[Sheet, Meaning, Model]:
            sheet = read_sheet(path, model, {})
            return sheet, meaning_of(sheet, model, {}), model

        run_with_dialog(self._workspace, "Importing", read, lambda found: self._review(*found))

    def _review(self, sheet: Sheet, meaning: Meaning, model: Model) -> None:
        if not needs_review(sheet, meaning):
            self._start_from(sheet.cells(meaning.codes), model)
        elif accepted(dialog := ImportDialog(self._workspace, sheet, meaning, model)):
            self._start_from(dialog.cells(), model)

    def _start_from(self, cells: Bytes, model: Model) -> None:
        def start(player: Player) -> None:
            if player.run.settings.model.strategies != model.strategies:
                raise InputError("the model changed while the file was read; import it again")
            player.pause()
            player.editor.prepare(State.of(player.run.settings, cells), "Import")

        self._controller.send(start, busy="Preparing the lattice…")

    def _with_record(
        self, title: str, work: Callable[[Record], T], use: Callable[[T], object]
    ) -> None:
        taken = self._controller.request(lambda player: player.run.record())
        run_with_dialog(self._workspace, title, lambda _: work(taken.result()), use)

    def _export(self, path: Path, write: Callable[[Record], None]) -> None:
        self._with_record("Exporting", write, lambda _: self._workspace.notify(f"Wrote {path}"))

    def _export_lattice(self) -> None:
        palette = theme().palette_name
        if path := choose_to_save(self._workspace, "Export Lattice", "lattice", KINDS):
            self._export(
                path, lambda at: write_grid(path, at.now.cells(), at.now.settings.model, palette)
            )

    def _copy_command(self) -> None:
        def copy(command: str) -> None:
            QGuiApplication.clipboard().setText(command)
            self._workspace.notify(f"Copied: {command}")

        self._with_record("Copying", reproducing_command, copy)
