"""The parameters of the game and the orbit, with sliders."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from tolgui.base.errors import InputError
from tolgui.gui.common.fields import ParameterForm, explain
from tolgui.gui.common.widgets import column
from tolgui.gui.mixed.sliders import ParameterSlider, usual_span
from tolgui.mixed.faces import MOST_UNFOLDED, default_face, faces_of, name_of, parse_face
from tolgui.mixed.outcome import TIME
from tolgui.mixed.study import Request
from tolgui.mixed.table import largest_group
from tolgui.model import parameters as p
from tolgui.model.model import Model

_SHOWN_TIME = replace(
    TIME,
    label="Time shown",
    help="How much of the orbit is drawn and exported. The outcome does not depend on it.",
    high=10_000,
)


def _bounded(model: Model) -> list[str]:
    """The parameters that cannot exceed the group size."""
    return [name for name, one in model.definition.declarations.items() if one.up_to_group_size]


class _Form(ParameterForm):
    """The fields and sliders of one model."""

    def __init__(self, model: Model) -> None:
        size = replace(p.GROUP_SIZE, high=largest_group(len(model.strategies)))
        faces = tuple(name_of(model, face) for face in sorted(faces_of(model)))
        face = p.Choice("face", "Face", "face", faces[0], "The three strategies drawn.", faces)
        rest: list[p.Parameter[Any]] = [p.MUTATION, model.shares(p.START), _SHOWN_TIME]
        rest += [face] * (len(model.strategies) > MOST_UNFOLDED)
        super().__init__((*model.parameters, size, *rest))
        self.model = model
        self.sliders: dict[str, ParameterSlider] = {}
        for one in model.parameters:
            if isinstance(one, p.Real | p.Whole):
                self._add_slider(one, usual_span(model, one))
        self._add_slider(size, (size.low, size.high))
        self._widen("start")

    def _row_of(self, name: str) -> int:
        position: Any = self.rows.getWidgetPosition(self.fields[name])
        return int(position[0])

    def _widen(self, name: str) -> None:
        """Give a field a whole row, since a clicked mix is long."""
        field, row = self.fields[name], self._row_of(name)
        caption = self.rows.labelForField(field)
        self.rows.takeRow(row)
        self.rows.insertRow(row, field)
        self.rows.insertRow(row, caption)

    def _add_slider(self, one: p.Real | p.Whole, span: tuple[float, float]) -> None:
        slider = self.sliders[one.name] = ParameterSlider(one, span)
        slider.moved.connect(partial(self.changed.emit, one.name))
        self.rows.insertRow(self._row_of(one.name) + 1, slider)
        QWidget.setTabOrder(self.fields[one.name], slider)

    def show_request(self, request: Request) -> None:
        face = name_of(self.model, request.face or ())
        values = request.game.values() | vars(request) | {"face": face}
        self.set_values(values)
        for name in self.sliders.keys() & _bounded(self.model):
            self.sliders[name].span = self.sliders[name].span[0], request.group_size
        for name, slider in self.sliders.items():
            slider.show_value(float(values[name]))


class Controls(QWidget):
    """Owns the request, which is always one that can be computed."""

    changed = Signal()

    def __init__(self, request: Request) -> None:
        super().__init__()
        self.request, self._column = request, column()
        self.setLayout(self._column)
        self.form = self._new_form()
        self.form.show_request(request)

    def _new_form(self) -> _Form:
        form = _Form(self.request.game.model)
        form.changed.connect(self.change)
        self._column.addWidget(form)
        return form

    def set_request(self, request: Request) -> None:
        """Raises `InputError`, and changes nothing, if the game cannot be played in such groups."""
        request.check()
        self.request = request
        if request.game.model != self.form.model:
            self.form.hide()
            self.form.deleteLater()
            self.form = self._new_form()
        self.form.show_request(request)
        self.changed.emit()

    def change(self, name: str, value: Any) -> None:
        try:
            self.set_request(self._with(name, value))
        except InputError as error:
            self.form.show_request(self.request)
            explain(self.form.fields[name], str(error))

    def _with(self, name: str, value: Any) -> Request:
        request = self.request
        game, model = request.game, request.game.model
        if name == "group_size":  # what it bounds comes down with it, rather than block its slider
            lowered = {bounded: min(game[bounded], value) for bounded in _bounded(model)}
            return replace(request, game=game.updated(lowered), group_size=value)
        if name == "face":
            return replace(request, face=parse_face(model, value))
        if name == "start" and request.face and len(value.present) == len(request.face):
            return replace(request, start=value, face=default_face(model, value))  # to see it
        if name in ("start", "time"):
            return replace(request, **{name: value})
        return replace(request, game=game.updated({name: value}))
