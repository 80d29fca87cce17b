"""Dialogs with an accepting button and Cancel."""

from collections.abc import Iterable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPushButton, QWidget

from tolgui.gui.common.entries import commit_entries
from tolgui.gui.common.fields import ParameterForm
from tolgui.gui.common.widgets import column
from tolgui.model.parameters import Parameter


def dialog_buttons(dialog: QDialog, verb: str) -> tuple[QDialogButtonBox, QPushButton]:
    """The row of buttons, and the one in it that accepts once all that is typed is in force."""
    box = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, dialog)
    box.button(QDialogButtonBox.StandardButton.Cancel).setIcon(QIcon())
    accept = box.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
    accept.setDefault(True)

    def accept_if_usable() -> None:
        if commit_entries(dialog) and accept.isEnabled():
            dialog.accept()

    box.accepted.connect(accept_if_usable)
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
        next(iter(self.form.fields.values())).setFocus(Qt.FocusReason.TabFocusReason)

    def answer(self) -> dict[str, Any] | None:
        return self.form.values() if accepted(self) else None
