"""Dialogs with an accepting button and Cancel."""

from collections.abc import Iterable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPushButton, QWidget

from tolgui.gui.common.fields import ParameterForm
from tolgui.gui.common.widgets import column
from tolgui.model.parameters import Parameter


def dialog_buttons(dialog: QDialog, verb: str) -> tuple[QDialogButtonBox, QPushButton]:
    """The row of buttons, and the one in it that accepts."""
    box = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, dialog)
    box.button(QDialogButtonBox.StandardButton.Cancel).setIcon(QIcon())
    accept = box.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
    accept.setDefault(True)
    box.accepted.connect(dialog.accept)
    box.rejected.connect(dialog.reject)
    return box, accept


def accepted(dialog: QDialog) -> bool:
    """Show a dialog once. It can be read until control returns to the event loop."""
    result = dialog.exec()
    dialog.deleteLater()
    return result == QDialog.DialogCode.Accepted


class FormDialog(QDialog):
    """Asks for the values of a few parameters."""

    def __init__(
        self, parent: QWidget, title: str, parameters: Iterable[Parameter[Any]], verb: str
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(320)
        self.form = ParameterForm(parameters)
        self.setLayout(column(self.form, dialog_buttons(self, verb)[0]))
        self._refused = False
        next(iter(self.form.fields.values())).setFocus(Qt.FocusReason.TabFocusReason)
        self.form.refused.connect(self._refuse)

    def _refuse(self) -> None:
        self._refused = any(field.hasFocus() for field in self.form.fields.values())

    def accept(self) -> None:
        """Stay open if Enter was pressed on text that is refused."""
        refused, self._refused = self._refused, False
        if not refused:
            super().accept()

    def answer(self) -> dict[str, Any] | None:
        return self.form.values() if accepted(self) else None
