"""Asks which parameter to compare, at which values, and from where."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from PySide6.QtWidgets import QDialog, QLineEdit, QWidget

from tolgui.base.errors import InputError
from tolgui.experiments.compare import FEWEST, MOST, OF_THE_START, Variants, suggested
from tolgui.gui.common.fields import ChoiceField
from tolgui.gui.common.form_dialog import dialog_buttons
from tolgui.gui.common.notices import sentence
from tolgui.gui.common.preferences import recall, remember
from tolgui.gui.common.widgets import column, describe, form, label
from tolgui.lattice.events import Paint
from tolgui.lattice.lockstep import labels_of
from tolgui.lattice.record import Record
from tolgui.model.parameters import SEED, Parameter


@dataclass(frozen=True)
class Request:
    title: str
    records: Callable[[], list[Record]]  # slow for large lattices


class CompareDialog(QDialog):
    def __init__(self, parent: QWidget, record: Record) -> None:
        super().__init__(parent)
        self.setWindowTitle("Compare")
        self.setMinimumWidth(440)
        self._record, self._settings = record, record.now.settings
        known = self._settings.parameters
        self.parameter = ChoiceField({name: one.label for name, one in known.items()})
        self.values = QLineEdit()
        present = f"The present lattice, at t = {record.now.mcs - record.zero:,}"
        self.source = ChoiceField({"present": present, "start": "The start, as after Reset"})
        describe(self.parameter, "Parameter", "All others stay as they are in the Lattice tab.")
        describe(self.values, "Values", f"{FEWEST} to {MOST}, as in 1, 2, 3 or first:last:step.")
        describe(self.source, "Start from")
        self.summary = label(wrap=True)
        self.summary.setMinimumHeight(4 * self.fontMetrics().lineSpacing())
        buttons, self.go = dialog_buttons(self, "Compare")
        rows = form()
        for field in (self.parameter, self.values, self.source):
            rows.addRow(field.accessibleName(), field)
        self.setLayout(column(rows, self.summary, None, buttons))
        self.parameter.set_value(recall("compare/parameter"))
        self.parameter.currentIndexChanged.connect(self._suggest)
        self.values.textChanged.connect(self._check)
        self.source.currentIndexChanged.connect(self._check)
        self._suggest()

    @property
    def _chosen(self) -> Parameter[Any]:
        return self._settings.parameter(self.parameter.value())

    def _suggest(self) -> None:
        if anew := self._chosen.name in OF_THE_START:
            self.source.set_value("start")
        self.source.setEnabled(not anew)
        self.values.setText(suggested(self._chosen, self._settings))
        self._check()

    def _restarts(self) -> bool:
        """An untouched random start is its seed's own, so another seed has another."""
        record = self._record
        painted = record.prepared or any(isinstance(event, Paint) for event in record.events)
        return self.source.value() == "start" or not (record.now.mcs or painted)

    def _check(self) -> None:
        try:
            variants = Variants.parse(self._chosen, self.values.text())
            labels = labels_of(variants.settings(self._settings))
        except InputError as error:
            self.summary.setText(sentence(self, str(error)))
            self.go.setEnabled(False)
        else:
            self.summary.setText(f"{len(labels)} lattices: {';  '.join(labels)}.\n{self._start()}")
            self.go.setEnabled(True)

    def _start(self) -> str:
        name, random = self._chosen.name, self._restarts() and self._record.prepared is None
        if name in OF_THE_START or (random and name == SEED.name):
            return "Each has a random start of its own."
        return "All start from the same cells."

    def request(self) -> Request:
        remember("compare/parameter", self._chosen.name)
        variants = Variants.parse(self._chosen, self.values.text())
        make = variants.restarted if self._restarts() else variants.continued
        values = ", ".join(map(self._chosen.format, variants.values))
        return Request(f"{self._chosen.symbol} = {values}", partial(make, self._record))
