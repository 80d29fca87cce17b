"""Input controls derived from the parameter table."""

from collections.abc import Iterable, Mapping
from typing import Any

import shiboken6
from PySide6.QtCore import QEvent, QSize, Qt, Signal
from PySide6.QtGui import QFocusEvent, QHideEvent, QKeyEvent, QKeySequence, QWheelEvent
from PySide6.QtWidgets import QAbstractSpinBox, QComboBox, QLineEdit, QWidget

from tolgui.base.errors import InputError
from tolgui.gui.common.entries import Entry
from tolgui.gui.common.notices import LABEL, WORD, Bubble, sentence, withdraw_bubbles
from tolgui.gui.common.overlays import Ring
from tolgui.gui.common.widgets import caption, describe, discard, form
from tolgui.model import parameters as p

_BY_TAB = (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason)
_PARTING = (QEvent.Type.Hide, QEvent.Type.FocusOut, QEvent.Type.EnabledChange)


class TypedField(Entry):
    """Text read by its parameter, so the window takes just what the command line takes.

    Enter and Tab replace unusable text by the value in force. Left in any other way it stays,
    ringed in red, and stops every action. A slot of `committed` can refuse too, with `explain`.
    """

    committed = Signal(object)
    _parts: tuple[QWidget, ...] = ()

    def __init__(self, parameter: p.Parameter[Any]) -> None:
        super().__init__()
        self.parameter = parameter
        self.refusal = ""  # why the latest text was not taken
        self._value = parameter.default
        self._edit: QLineEdit = self.lineEdit()
        self._ring = Ring(self, "#e0312b")
        self._parts = self._edit, self._ring
        self.revert()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        if not isinstance(parameter, p.Real | p.Whole):
            self.setButtonSymbols(QAbstractSpinBox.ButtonSymbols.NoButtons)
        name_field(self, parameter)
        self._edit.textChanged.connect(self._note_text)

    def value(self) -> Any:
        """The value in force."""
        return self._value

    @property
    def pending(self) -> bool:
        return self._edit.text() != self.parameter.format(self._value)

    def set_value(self, value: object) -> None:
        """Show a value without signalling. What the user is typing stays if nothing changed."""
        if value != self._value:
            self._value = value
            self.revert()

    def set_parameter(self, parameter: p.Parameter[Any]) -> None:
        """Read text by another parameter, such as a mix of other strategies, from its default."""
        if parameter != self.parameter:
            self.parameter, self._value = parameter, parameter.default
            self.revert()

    def revert(self) -> None:
        self._edit.setText(self.parameter.format(self._value))
        if not self.hasFocus():
            self._edit.setCursorPosition(0)  # a long seed shows its beginning
        self._note_text()

    def _note_text(self) -> None:
        self._ring.hide()
        self.set_pending(self.pending)

    def commit(self) -> bool:
        text = self._edit.text()
        if not self.pending or self._accept(text):
            return True
        self._edit.setText(text)
        self._ring.show_if(True)
        Bubble(self, f"{self.refusal} Esc brings back {self.parameter.format(self._value)}.")
        return False

    def _accept(self, text: object) -> bool:
        """Either way, the field then shows the value in force."""
        before, self.refusal = self._value, ""
        withdraw_bubbles(self)
        try:
            self._value = self.parameter.parse(text)
        except InputError as error:
            blank = not str(text).strip()
            explain(self, f"{self.parameter.word} must not be blank" if blank else str(error))
        self.revert()
        if self._value != before:
            self.committed.emit(self._value)
        if self.refusal:
            self.set_value(before)
        return not self.refusal

    def _enter(self) -> bool:
        return not self.pending or self._accept(self._edit.text())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """A dialog sees neither the Enter that is refused nor the Esc that reverts."""
        if event.key() == Qt.Key.Key_Escape and self.pending:
            self.revert()
            withdraw_bubbles(self)
        elif event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter) or self._enter():
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() in _BY_TAB:
            self._enter()
        else:
            self.commit()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self.revert()  # text that nobody can see must stop nothing

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.EnabledChange and not self.isEnabled():
            self.revert()

    def event(self, event: QEvent) -> bool:
        if not shiboken6.isValid(self) or (event.type() in _PARTING and not self._whole()):
            return False  # its window is being destroyed, and an error in here would crash Qt
        offered = event.type() == QEvent.Type.ShortcutOverride
        if offered and isinstance(event, QKeyEvent) and self._leaves_to_window(event):
            event.ignore()
            return False
        return super().event(event)

    def _whole(self) -> bool:
        return bool(self._parts) and all(map(shiboken6.isValid, self._parts))

    def _leaves_to_window(self, event: QKeyEvent) -> bool:
        """Once a value is entered, Space runs and Undo undoes, though the field keeps the focus."""
        undo = event.matches(QKeySequence.StandardKey.Undo) or event.matches(
            QKeySequence.StandardKey.Redo
        )
        letter = event.text().isalpha() and isinstance(self.parameter, p.Real | p.Whole)
        entered = not (self.pending or self._edit.isModified())
        return entered and (undo or letter or event.key() == Qt.Key.Key_Space)

    def stepEnabled(self) -> QAbstractSpinBox.StepEnabledFlag:
        flag = QAbstractSpinBox.StepEnabledFlag
        return flag.StepUpEnabled | flag.StepDownEnabled

    def stepBy(self, steps: int) -> None:
        one = self.parameter
        if self._enter() and isinstance(one, p.Real | p.Whole):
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
        event.ignore()  # no cursor shows that it has the focus, so a change would come unawares


Field = TypedField | ChoiceField


def field(parameter: p.Parameter[Any]) -> Field:
    made: Field
    if isinstance(parameter, p.Choice):
        made = ChoiceField({choice: choice for choice in parameter.choices})
        made.set_value(parameter.default)
    else:
        made = TypedField(parameter)
    name_field(made, parameter)
    return made


def name_field(widget: QWidget, parameter: p.Parameter[Any]) -> None:
    """Name and explain a parameter's control. Messages then call the parameter by its label."""
    describe(widget, parameter.label, parameter.help)
    widget.setProperty(WORD, parameter.word)
    widget.setProperty(LABEL, parameter.label)


def explain(widget: QWidget, reason: str) -> None:
    """Refuse a control's input, and say why beside it."""
    Bubble(widget, text := sentence(widget, reason))
    if isinstance(widget, TypedField):
        widget.refusal = text


class ParameterForm(QWidget):
    """A labelled field for each parameter."""

    changed = Signal(str, object)  # parameter name, checked value

    def __init__(self, parameters: Iterable[p.Parameter[Any]]) -> None:
        super().__init__()
        self.rows = form()
        self.setLayout(self.rows)
        self.fields: dict[str, Field] = {}
        for one in parameters:
            self.add_field(one)

    def add_field(self, parameter: p.Parameter[Any], row: int = -1) -> None:
        made = self.fields[parameter.name] = field(parameter)
        made.committed.connect(lambda value: self.changed.emit(parameter.name, value))
        self.rows.insertRow(row, name := caption(parameter.label), made)
        name.setToolTip(made.toolTip())

    def remove_field(self, name: str) -> None:
        made = self.fields.pop(name)
        discard(self.rows.labelForField(made))
        discard(made)
        self.rows.takeRow(made)

    def row_of(self, name: str) -> int:
        position: Any = self.rows.getWidgetPosition(self.fields[name])
        return int(position[0])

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
