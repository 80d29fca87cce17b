"""Input controls derived from the parameter table."""

from collections.abc import Iterable, Mapping
from typing import Any

from PySide6.QtCore import QEvent, QPoint, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QWheelEvent
from PySide6.QtWidgets import QAbstractSpinBox, QComboBox, QLabel, QLineEdit, QWidget

from tolgui.base.errors import InputError
from tolgui.gui.common.widgets import describe, form, label
from tolgui.model import parameters as p

REFUSAL = "refusal"  # the object name of the note that `explain` shows
_REFUSAL_SHOWN = 5000  # ms


class TypedField(QAbstractSpinBox):
    """Text read by its parameter, so the window takes just what the command line takes.

    Refused text goes back to the last good value, with the reason beside the field.
    """

    committed = Signal(object)
    refused = Signal()

    def __init__(self, parameter: p.Parameter[Any]) -> None:
        super().__init__()
        self.parameter = parameter
        self._value = parameter.default
        self._edit: QLineEdit = self.lineEdit()
        self._edit.setText(parameter.format(self._value))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        if not isinstance(parameter, p.Real | p.Whole):
            self.setButtonSymbols(QAbstractSpinBox.ButtonSymbols.NoButtons)
        self.editingFinished.connect(self.commit)

    def value(self) -> Any:
        return self._value

    def set_value(self, value: object) -> None:
        """Show a value without signalling. What the user is typing stays if nothing changed."""
        if value != self._value:
            self._value = value
            self._edit.setText(self.parameter.format(value))
            if not self.hasFocus():
                self._edit.setCursorPosition(0)  # a long seed shows its beginning

    def commit(self) -> None:
        self._accept(self._edit.text())

    def _accept(self, text: object) -> None:
        before = self._value
        try:
            self._value = self.parameter.parse(text)
        except InputError as error:
            explain(self, str(error))
            self.refused.emit()
        self._edit.setText(self.parameter.format(self._value))
        if self._value != before:
            _withdraw_refusals(self)
            self.committed.emit(self._value)

    def event(self, event: QEvent) -> bool:
        offered = event.type() == QEvent.Type.ShortcutOverride
        if offered and isinstance(event, QKeyEvent) and self._leaves_to_window(event):
            event.ignore()
            return False
        return super().event(event)

    def _leaves_to_window(self, event: QKeyEvent) -> bool:
        """Once a value is entered, Space runs and Undo undoes, though the field keeps the focus."""
        undo = event.matches(QKeySequence.StandardKey.Undo) or event.matches(
            QKeySequence.StandardKey.Redo
        )
        letter = event.text().isalpha() and isinstance(self.parameter, p.Real | p.Whole)
        entered = (
            self._edit.text() == self.parameter.format(self._value) and not self._edit.isModified()
        )
        return entered and (undo or letter or event.key() == Qt.Key.Key_Space)

    def stepEnabled(self) -> QAbstractSpinBox.StepEnabledFlag:
        flag = QAbstractSpinBox.StepEnabledFlag
        return flag.StepUpEnabled | flag.StepDownEnabled

    def stepBy(self, steps: int) -> None:
        self.commit()
        one = self.parameter
        if isinstance(one, p.Real | p.Whole):
            stride = one.step if isinstance(one, p.Real) else 1
            self._accept(min(max(round(self._value + steps * stride, 10), one.low), one.high))

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():  # scrolling a panel must not change what passes under the pointer
            super().wheelEvent(event)
        else:
            event.ignore()

    def sizeHint(self) -> QSize:
        return QSize(96, super().sizeHint().height())

    def minimumSizeHint(self) -> QSize:
        return QSize(64, self.sizeHint().height())


class ChoiceField(QComboBox):
    """One of a few values, given as {value: text shown}."""

    committed = Signal(object)

    def __init__(self, choices: Mapping[str, str]) -> None:
        super().__init__()
        for value, text in choices.items():
            self.addItem(text, value)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.activated.connect(lambda: self.committed.emit(self.value()))

    def value(self) -> Any:
        return self.currentData()

    def set_value(self, value: object) -> None:
        self.setCurrentIndex(max(self.findData(value), 0))

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()


Field = TypedField | ChoiceField


def field(parameter: p.Parameter[Any]) -> Field:
    made: Field
    if isinstance(parameter, p.Choice):
        made = ChoiceField({choice: choice for choice in parameter.choices})
        made.set_value(parameter.default)
    else:
        made = TypedField(parameter)
    describe(made, parameter.label, parameter.help)
    return made


def explain(widget: QWidget, reason: str) -> None:
    """Say under a control why its input was refused.

    It is no tooltip, which the Tab or click that ended the input would hide at once.
    """
    _withdraw_refusals(widget)
    note = label(reason, wrap=True)
    note.setObjectName(REFUSAL)
    note.setParent(widget.window(), Qt.WindowType.ToolTip)
    note.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
    note.setStyleSheet("background: #fff4d6; color: #1d2126; border: 1px solid #c98a00")
    note.setMargin(6)
    note.move(widget.mapToGlobal(QPoint(0, widget.height())))
    note.show()
    QTimer.singleShot(_REFUSAL_SHOWN, note, note.deleteLater)


def _withdraw_refusals(widget: QWidget) -> None:
    for note in widget.window().findChildren(QLabel, REFUSAL):
        note.hide()


class ParameterForm(QWidget):
    """A labelled field for each parameter."""

    changed = Signal(str, object)  # parameter name, checked value
    refused = Signal()

    def __init__(self, parameters: Iterable[p.Parameter[Any]]) -> None:
        super().__init__()
        self.rows = form()
        self.setLayout(self.rows)
        self.fields: dict[str, Field] = {}
        for one in parameters:
            made = self.fields[one.name] = field(one)
            made.committed.connect(lambda value, name=one.name: self.changed.emit(name, value))
            if isinstance(made, TypedField):
                made.refused.connect(self.refused)
            self.rows.addRow(one.label, made)
            self.rows.labelForField(made).setToolTip(made.toolTip())

    def values(self) -> dict[str, Any]:
        """The current values, including one that is typed but not yet entered."""
        for made in self.fields.values():
            if isinstance(made, TypedField):
                made.commit()
        return {name: made.value() for name, made in self.fields.items()}

    def set_values(self, values: Mapping[str, object]) -> None:
        """Show those of `values` that have a field here, without signalling."""
        for name in values.keys() & self.fields.keys():
            self.fields[name].set_value(values[name])
