"""The Edit menu's actions on the selection."""

from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence

from tolgui.gui.common.widgets import action
from tolgui.gui.lattice.canvas import Canvas
from tolgui.gui.lattice.controller import Controller
from tolgui.gui.lattice.messages import Snapshot
from tolgui.gui.lattice.paint_panel import PaintPanel
from tolgui.gui.lattice.player import Player
from tolgui.gui.lattice.pointer import Pointer
from tolgui.lattice.editing.selection import TRANSFORMS
from tolgui.lattice.editing.shapes import Box

Key = QKeySequence.StandardKey
_LOOKS = (
    ("flip-horizontal", "X"),
    ("flip-vertical", "Y"),
    ("rotate-right", "T"),
    ("rotate-left", "Shift+T"),
)


class SelectionActions(QObject):
    def __init__(
        self, controller: Controller, canvas: Canvas, pointer: Pointer, paint: PaintPanel
    ) -> None:
        super().__init__(canvas)
        self._controller, self._canvas = controller, canvas
        self._pointer, self._paint = pointer, paint
        self.cut = action(self, "Cu&t", self._cut, icon="content-cut", key=Key.Cut)
        self.copy = action(self, "&Copy", self._copy, icon="content-copy", key=Key.Copy)
        self.paste = action(self, "&Paste", self._paste, icon="content-paste", key=Key.Paste)
        self.erase = action(self, "&Fill Selection with Ink", self._erase, key=Key.Delete)
        self.everything = action(self, "Select &All", self._select_all, key=Key.SelectAll)
        self.transforms = [
            action(self, name, partial(self._transform, name), icon=icon, key=key)
            for name, (icon, key) in zip(TRANSFORMS, _LOOKS, strict=True)
        ]
        controller.updated.connect(self._show)

    def menu_actions(self) -> list[QAction | None]:
        return [
            self.cut,
            self.copy,
            self.paste,
            self.erase,
            self.everything,
            None,
            *self.transforms,
        ]

    def _show(self, snapshot: Snapshot) -> None:
        for one in (self.cut, self.copy, self.erase, *self.transforms):
            one.setEnabled(snapshot.selection is not None)
        self.paste.setEnabled(snapshot.can_paste)

    def _copy(self) -> None:
        layer = self._paint.ink().layer

        def copy(player: Player) -> None:
            player.clipboard = player.selection.copy(layer) or player.clipboard

        self._controller.send(copy)

    def _erase(self) -> None:
        ink = self._paint.ink()
        self._controller.send(lambda player: player.selection.erase(ink))

    def _cut(self) -> None:
        self._copy()
        self._erase()

    def _paste(self) -> None:
        """Under the mouse if it is on the lattice, else in the middle of the view."""
        cell, middle = self._pointer.cell, self._canvas.centre_cell

        def paste(player: Player) -> None:
            on_lattice = cell is not None and cell in Box(0, 0, *player.run.settings.shape)
            if player.clipboard:
                player.selection.paste(player.clipboard, cell if cell and on_lattice else middle)

        self._pointer.choose("Select")
        self._controller.send(paste)

    def _select_all(self) -> None:
        self._pointer.choose("Select")
        self._controller.send(lambda p: p.selection.select(Box(0, 0, *p.run.settings.shape)))

    def _transform(self, name: str) -> None:
        ink = self._paint.ink()
        self._controller.send(lambda player: player.selection.transform(name, ink))
