"""The Edit menu: undo, the selection, walls, and whole new states."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QWidget

from tolgui.gui.common.form_dialog import accepted
from tolgui.gui.common.widgets import action
from tolgui.gui.lattice.controller import Controller
from tolgui.gui.lattice.messages import Snapshot
from tolgui.gui.lattice.player import Player
from tolgui.gui.lattice.state_dialogs import ResizeDialog, TemplateDialog
from tolgui.lattice.editing.inks import RegionInk
from tolgui.lattice.editing.prepared import resized
from tolgui.lattice.editing.shapes import Box, figure

Key = QKeySequence.StandardKey


class EditActions(QObject):
    """Edits of the whole lattice."""

    def __init__(self, window: QWidget, controller: Controller) -> None:
        super().__init__(window)
        self._window, self._controller = window, controller
        send = partial(controller.send, busy="Restoring the lattice…")
        self.undo = action(
            self, "&Undo", lambda: send(lambda p: p.editor.undo()), icon="undo", key=Key.Undo
        )
        self.redo = action(self, "&Redo", lambda: send(lambda p: p.editor.redo()), icon="redo")
        usual, shifted = QKeySequence.keyBindings(Key.Redo), QKeySequence("Ctrl+Shift+Z")
        self.redo.setShortcuts(usual if shifted in usual else [*usual, shifted])
        self.walls = action(
            self,
            "&Walls Closed",
            self._set_walls,
            icon="gate",
            key="W",
            checkable=True,
            tip="While the walls are closed, nobody copies across them; games still cross",
        )
        self.walls.setIconText("Walls closed")
        self.remove_walls = action(
            self, "Remove All Re&gions", lambda: controller.send(_remove_regions)
        )
        self.templates = action(
            self,
            "Start from &Template…",
            self._use_template,
            icon="view-quilt-outline",
            key="Ctrl+T",
            tip="Start from a band, halves, a disc, a square, stripes or sectors",
        )
        self.templates.setIconText("Template…")
        self.resize = action(self, "Resi&ze Lattice…", self._resize, icon="resize")
        self.keep = action(
            self,
            "Ma&ke This the Prepared State",
            lambda: controller.send(lambda p: p.editor.keep_as_prepared()),
            icon="flag-outline",
        )
        controller.updated.connect(self._show)

    def menu_actions(self) -> list[QAction | None]:
        return [self.templates, self.resize, self.keep, None, self.walls, self.remove_walls]

    def _show(self, snapshot: Snapshot) -> None:
        for step, verb, what in (
            (self.undo, "&Undo", snapshot.undo),
            (self.redo, "&Redo", snapshot.redo),
        ):
            step.setEnabled(bool(what))
            step.setText(f"{verb} {what}".strip())
        self.walls.setChecked(snapshot.walls_closed and snapshot.has_regions)
        self.walls.setEnabled(snapshot.has_regions)
        self.remove_walls.setEnabled(snapshot.has_regions)

    def _set_walls(self) -> None:
        closed = self.walls.isChecked()
        self._controller.send(lambda player: player.editor.set_walls(closed))

    def _prepare(self, work: Callable[[Player], None]) -> None:
        self._controller.send(Player.pause)
        self._controller.send(work, busy="Preparing the lattice…")

    def _use_template(self) -> None:
        snapshot = self._controller.snapshot
        if snapshot and accepted(dialog := TemplateDialog(self._window, snapshot.settings)):
            template = dialog.template()
            self._prepare(lambda p: p.editor.prepare(template.state(p.run.settings), "Template"))

    def _resize(self) -> None:
        snapshot = self._controller.snapshot
        if snapshot and accepted(dialog := ResizeDialog(self._window, snapshot.settings)):
            choice = dialog.choice()
            self._prepare(lambda p: p.editor.prepare(resized(p.run.state(), *choice), "Resize"))


def _remove_regions(player: Player) -> None:
    shape = player.run.settings.shape
    player.editor.draw(
        "Remove Regions", figure(Box(0, 0, *shape), shape, round=False), RegionInk(0)
    )
