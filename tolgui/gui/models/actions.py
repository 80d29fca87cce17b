"""The Model menu, its chooser and its editor."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QWidget

from tolgui.base.errors import InputError
from tolgui.files.models import Source, source_at, source_of
from tolgui.gui.common.dialogs import choose_to_open, show_error
from tolgui.gui.common.widgets import action
from tolgui.gui.models.chooser import ModelChooser
from tolgui.gui.models.editor import ModelEditor
from tolgui.model import catalog
from tolgui.model.errors import ModelError
from tolgui.model.model import Model, default_model
from tolgui.model.settings import Settings

Use = Callable[[Model], object]  # raises InputError, and changes nothing, if it cannot


class ModelActions(QObject):
    def __init__(
        self, window: QWidget, settings: Callable[[], Settings], choose: Use, apply: Use
    ) -> None:
        super().__init__(window)
        self._window, self._settings, self._choose, self._apply = window, settings, choose, apply
        self._model = default_model()
        self.editor: ModelEditor | None = None
        self.chooser = ModelChooser(window)
        self.chooser.chosen.connect(self._open)
        self.edit = action(
            self,
            "&Edit…",
            lambda: self._edit(source_of(self._model)),
            icon="file-edit-outline",
            key="F4",
            tip="Change the strategies and their payoffs",
        )
        self.items = [
            self.chooser.menu.menuAction(),
            self.edit,
            action(self, "&Open a File…", self._choose_file, icon="folder-open-outline"),
            action(self, "Show Models &Folder", self._show_folder),
        ]

    def show_model(self, model: Model) -> None:
        """The one on screen."""
        self._model = model
        self.chooser.show_model(model)

    def note_settings(self) -> None:
        if self.editor and self.editor.isVisible():
            self.editor.check_soon()

    def open_path(self, path: Path) -> None:
        try:
            self._open(source_at(path))
        except InputError as error:
            show_error(self._window, error)

    def may_close(self) -> bool:
        return not self.editor or self.editor.close()

    def _open(self, source: Source) -> None:
        """A file with a mistake opens in the editor, at that line."""
        try:
            self._choose(source.model())
        except ModelError as error:
            self._edit(source).show_mistake(error)
        except InputError as error:
            show_error(self._window, error)
        else:
            if self.editor and self.editor.isVisible() and not self.editor.edited:
                self.editor.load(source)

    def _edit(self, source: Source) -> ModelEditor:
        if not self.editor:
            self.editor = ModelEditor(self._window, self._settings, self._apply)
            self.editor.saved.connect(self.chooser.refresh)
        self.editor.show()
        self.editor.load(source)
        self.editor.raise_()
        self.editor.activateWindow()
        return self.editor

    def _choose_file(self) -> None:
        if path := choose_to_open(self._window, "Open Model", {"Model": [catalog.SUFFIX]}):
            self.open_path(path)

    def _show_folder(self) -> None:
        try:
            catalog.user_folder().mkdir(parents=True, exist_ok=True)
        except OSError as error:
            show_error(self._window, InputError(f"cannot make {error.filename}: {error.strerror}"))
        else:
            QDesktopServices.openUrl(QUrl.fromLocalFile(catalog.user_folder()))
