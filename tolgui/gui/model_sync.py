"""Keeps the tabs on one model: that of the lattice, whose timeline and sessions carry it."""

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from tolgui.base.errors import InputError
from tolgui.gui.common.dialogs import show_error
from tolgui.gui.common.workspace import Workspace
from tolgui.gui.lattice.workspace import LatticeWorkspace
from tolgui.gui.models.actions import ModelActions
from tolgui.model.model import Model


class ModelSync(QObject):
    """A tab follows when it is in front. It may then open something of another model."""

    def __init__(self, window: QWidget, lattice: LatticeWorkspace) -> None:
        super().__init__(window)
        self._lattice, controller = lattice, lattice.controller
        self._front: Workspace = lattice
        self._followed: set[Workspace] = set()
        self.actions = ModelActions(window, lambda: controller.settings, self._choose, self._apply)
        controller.model_changed.connect(self._spread)
        controller.settings_changed.connect(self.actions.note_settings)

    def add(self, workspace: Workspace) -> None:
        workspace.model_changed.connect(self._show)

    def bring_forward(self, workspace: Workspace) -> None:
        self._front, model = workspace, self._lattice.model
        if workspace not in self._followed and workspace.model != model:
            try:
                workspace.show_model(model)
            except InputError as error:
                show_error(workspace, error)
        self._followed.add(workspace)
        self._show()

    def _show(self) -> None:
        self.actions.show_model(self._front.model)

    def _spread(self) -> None:
        self._followed.clear()
        self.bring_forward(self._front)

    def _choose(self, model: Model) -> None:
        if model != self._lattice.model:
            self._lattice.open_model(model)
            if self._front is not self._lattice:
                self._lattice.controller.send(lambda player: player.pause())
        else:
            self._spread()

    def _apply(self, model: Model) -> None:
        if model != self._lattice.model:
            self._lattice.apply_model(model)
        else:
            self._spread()
