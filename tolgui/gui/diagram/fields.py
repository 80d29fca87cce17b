"""Inputs of a sweep: values that may be lists or ranges, and where to compute."""

import contextlib
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QWidget

from tolgui.base.errors import InputError
from tolgui.base.numbers import format_real, parse_real
from tolgui.experiments.sweep.points import AUTOMATIC
from tolgui.gui.common.fields import ParameterForm, name_field
from tolgui.gui.common.form_dialog import FormDialog
from tolgui.gui.common.preferences import recall, remember
from tolgui.gui.common.widgets import action, describe
from tolgui.model import parameters as p

_HOW = "One value, a list (1,2,3) or a range (first:last:step)."


class ValuesField(QLineEdit):
    """Takes just what the flag of the same name takes."""

    def __init__(self, parameter: p.Parameter[Any]) -> None:
        super().__init__(placeholderText=AUTOMATIC.get(parameter.name, ""))
        self._parameter = parameter
        name_field(self, parameter)
        describe(self, parameter.label, f"{parameter.help} {_HOW}")
        if isinstance(parameter, p.Real):
            ask = action(self, "Choose a range", self.ask_range, icon="arrow-expand-horizontal")
            ask.setShortcut("Alt+Down")
            ask.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            ask.setToolTip("Choose a range (Alt+Down)")
            self.addAction(ask, QLineEdit.ActionPosition.TrailingPosition)
            for made in self.findChildren(QWidget):
                made.setAccessibleName(f"Choose a range of {parameter.label}")

    def set_value(self, value: object) -> None:
        self.setText(str(value))
        self.setCursorPosition(0)

    def ask_range(self) -> None:
        one = self._parameter
        assert isinstance(one, p.Real)
        names = {"first": "From", "last": "To", "step": "Step"}
        parts = [replace(one, name=name, label=text) for name, text in names.items()]
        dialog = FormDialog(self, one.label, parts, "OK")
        form = dialog.form
        form.set_values(dict(zip(names, self._range(one), strict=True)))
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.accepted.connect(
            lambda: self.set_value(":".join(map(format_real, form.values().values())))
        )
        dialog.open()

    def _range(self, one: p.Real) -> list[float]:
        """The range that is typed, or else one that starts at the value."""
        try:
            numbers = [parse_real(part, one.word) for part in self.text().split(":")]
        except InputError:
            numbers = [one.default]
        step = round(4 * one.step, 10)
        return (
            numbers if len(numbers) == 3 else [numbers[0], round(numbers[0] + 5 * step, 10), step]
        )


class WorkersForm(ParameterForm):
    """Local cores, or a dask scheduler. Both are remembered between starts."""

    def __init__(self) -> None:
        super().__init__([p.WORKERS])
        self.scheduler = QLineEdit(recall("scheduler"), placeholderText="none: this computer")
        describe(
            self.scheduler,
            "Scheduler",
            "To compute on a cluster: the address of a dask scheduler (tcp://HOST:8786), or its "
            "scheduler file.",
        )
        self.rows.addRow("Scheduler", self.scheduler)
        with contextlib.suppress(InputError):
            self.set_values({"workers": p.WORKERS.parse(recall("workers", "0"))})
        self.changed.connect(lambda name, value: remember(name, str(value)))

    @property
    def cores(self) -> int:
        """To estimate for. A cluster's are not known beforehand, so that counts as one."""
        return 1 if self.scheduler.text().strip() else int(self.fields["workers"].value())

    def choice(self) -> dict[str, Any]:
        """The keywords `workers` and `scheduler`."""
        scheduler = self.scheduler.text().strip()
        remember("scheduler", scheduler)
        return self.values() | {"scheduler": scheduler}
