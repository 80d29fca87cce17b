"""Model ▸ Edit. It asks no question: what is not applied is kept as a draft, even over a crash."""

import json
import re
from collections.abc import Callable

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QSplitter, QWidget

from tolgui.base.errors import InputError
from tolgui.files.models import Source
from tolgui.gui.common.stale import StaleMark
from tolgui.gui.common.widgets import action, button, column, describe, label, row
from tolgui.gui.models.payoffs import Payoffs
from tolgui.gui.models.text import ModelText
from tolgui.model import catalog
from tolgui.model.errors import ModelError
from tolgui.model.model import Model
from tolgui.model.settings import Settings

_PAUSE = 200  # ms after a key


def _named_apart(model: Model) -> str:
    """Its text. An edit must not pass in captions for the built-in model that it came from."""
    if model.key or model.name not in (Model.load(name).name for name in catalog.BUILT_IN):
        return model.text
    line = f"name = {json.dumps(f'{model.name} (edited)')}"
    return re.sub(r"""(?m)^name *= *("[^"\n]+"|'[^'\n]+')""", line, model.text, count=1)


class ModelEditor(QDialog):
    saved = Signal()

    def __init__(
        self, parent: QWidget, settings: Callable[[], Settings], use: Callable[[Model], object]
    ) -> None:
        """`settings` are those that an edit would meet. `use` may raise `InputError`."""
        super().__init__(parent)
        self._settings, self._use = settings, use
        self.source = Source("", "")
        self._unkept = ""  # why the draft could not be written
        self._make_controls()
        self._lay_out()
        self._pause = QTimer(self, interval=_PAUSE, singleShot=True)
        self._pause.timeout.connect(self.check)
        self.text.textChanged.connect(self.check_soon)

    def _make_controls(self) -> None:
        self.text, self.payoffs = ModelText(), Payoffs(self._settings())
        self.mistake, self.state = StaleMark(self.payoffs), label(muted=True)
        self.state.setMinimumWidth(1)
        self.name = QLineEdit()
        self.name.setMaximumWidth(190)
        tip = f"Apply saves it under this name in {catalog.user_folder()}. Another makes a copy."
        describe(self.name, "File name", tip)
        tip = "Save the file, and go on under it in every tab (Ctrl+Enter)."
        self.apply = button("&Apply", self._apply, icon="check", tip=tip)
        self.revert = button("&Revert", self._revert, tip="Back to the text as it was last saved.")
        self.find_mistake = button(
            "&Go to Line", lambda: self.text.go_to(self.text.wrong_line or 1)
        )
        for key in ("Ctrl+Return", "Ctrl+Enter", "Ctrl+S"):
            self.addAction(action(self, "Apply", self._apply, key=key))

    def _lay_out(self) -> None:
        halves = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False)
        halves.addWidget(self.text)
        halves.addWidget(self.payoffs)
        halves.setSizes([600, 380])
        close = QDialogButtonBox()
        leave = button("Close", self.reject, tip="Edits are kept for next time.", always=True)
        close.addButton(leave, QDialogButtonBox.ButtonRole.RejectRole)
        mistake = row(self.mistake, self.find_mistake)
        mistake.setStretch(0, 1)
        last = row(label("File"), self.name, self.state, self.revert, close, self.apply)
        last.setStretch(2, 1)
        self.setLayout(whole := column(halves, mistake, last))
        whole.setStretch(0, 1)
        self.resize(self.screen().availableSize().boundedTo(QSize(1040, 660)) - QSize(40, 60))

    @property
    def edited(self) -> bool:
        return self.text.text() != self.source.text

    def load(self, source: Source) -> None:
        """Turn to another file, and to any draft of it."""
        if source != self.source and self.keep():
            self.source = source
            self.text.setPlainText(source.draft())
            self.name.setText(source.saving_name())
            self.name.setCursorPosition(0)
        self.check()
        if self.text.wrong_line:
            self.text.go_to(self.text.wrong_line)

    def keep(self) -> bool:
        """Write the draft. If that fails, the editor shows itself and says so."""
        self._write_draft()
        if self._unkept:
            self.check()
            self.show()
        return not self._unkept

    def _write_draft(self) -> None:
        self._unkept = ""
        try:
            self.source.keep_draft(self.text.text())
        except InputError as error:
            self._unkept = f"Your edits cannot be kept ({error}). Copy them elsewhere, then Revert."

    def check_soon(self) -> None:
        self._pause.start()

    def check(self) -> Model | None:
        """Mark the first mistake, or else show the payoffs."""
        self._pause.stop()
        self._write_draft()
        self.revert.setEnabled(self.edited)
        self.setWindowTitle(f"Edit Model: {self.source.name}".replace("[*]", "[*][*]"))
        running = self.text.text() == self._settings().model.text
        kept = "Not applied. Your edits are kept until you apply or revert them."
        unchanged = "This is what the lattice runs." if running else "Not applied."
        self.state.setText(kept if self.edited and not running else unchanged)
        try:
            model = Model.parse(self.text.text())
            self.payoffs.show_settings(self._settings().updated({"model": model}))
        except InputError as error:
            self.show_mistake(error, fade=True)
            return None
        self.show_mistake(None)
        return model

    def show_mistake(self, error: InputError | None, *, fade: bool = False) -> None:
        line = error.line if isinstance(error, ModelError) else None
        problem = error.problem if isinstance(error, ModelError) else str(error or "")
        said = f"Line {line}: {problem}" if line else problem
        self.text.mark(line)
        self.mistake.set_reason(self._unkept or said, fade=fade)
        self.find_mistake.setVisible(bool(line))

    def _revert(self) -> None:
        self.text.replace_all(self.source.text)
        self.check()

    def _apply(self) -> None:
        if not (model := self.check()):
            self.text.go_to(self.text.wrong_line or 1)
            return
        try:
            if (text := _named_apart(model)) != model.text:
                self.text.replace_all(text)
            self.source = self.source.save(text, self.name.text())
            self.saved.emit()
            self._use(self.source.model())
        except InputError as error:
            self.check()
            self.show_mistake(error)
        else:
            self.check()

    def reject(self) -> None:
        if self.keep():
            self._pause.stop()
            super().reject()
