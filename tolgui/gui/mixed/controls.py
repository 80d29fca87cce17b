"""The parameters of the game and the orbit, with sliders."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QSlider, QWidget

from tolgui.base.errors import InputError
from tolgui.gui.common.fields import ParameterForm, explain
from tolgui.gui.common.widgets import column, describe
from tolgui.mixed.outcome import DEFAULT_GAME, TIME
from tolgui.mixed.study import Request
from tolgui.model import parameters as p

_SHOWN_TIME = replace(
    TIME,
    label="Time shown",
    help="How much of the orbit is drawn and exported. The outcome does not depend on it.",
    high=10_000,
)
_TICKS = {"r": 0.01, "gamma": 0.005, "threshold": 1, "sigma": 0.01, "group_size": 1}


def _spans(group_size: int) -> dict[str, tuple[float, float]]:
    """The sliders cover where something happens; the fields take the whole range."""
    return {
        "r": (1, group_size + 1),
        "gamma": (0, 1.2),
        "threshold": (0, group_size),
        "sigma": (0, 3),
        "group_size": (p.GROUP_SIZE.low, p.GROUP_SIZE.high),
    }


class _Slider(QSlider):
    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():  # scrolling the panel must not change what passes under the pointer
            super().wheelEvent(event)
        else:
            event.ignore()


class Controls(QWidget):
    """Owns the request, which is always one that can be computed."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.request = Request(DEFAULT_GAME, p.GROUP_SIZE.default, p.START.default, TIME.default)
        self.form = ParameterForm(
            (p.R, p.GAMMA, p.THRESHOLD, p.SIGMA, p.GROUP_SIZE, p.LONE_RULE, p.START, _SHOWN_TIME)
        )
        self.form.changed.connect(self.change)
        self._widen_start()
        self.sliders = {name: self._add_slider(name) for name in _TICKS}
        self.setLayout(column(self.form))
        for name, slider in self.sliders.items():
            QWidget.setTabOrder(self.form.fields[name], slider)
        self._show()

    def _row_of(self, name: str) -> int:
        position: Any = self.form.rows.getWidgetPosition(self.form.fields[name])
        return int(position[0])

    def _widen_start(self) -> None:
        """Give the start field a whole row, since a clicked mix is long."""
        field, rows = self.form.fields["start"], self.form.rows
        caption, row = rows.labelForField(field), self._row_of("start")
        rows.takeRow(row)
        rows.insertRow(row, field)
        rows.insertRow(row, caption)

    def _add_slider(self, name: str) -> QSlider:
        slider = _Slider(Qt.Orientation.Horizontal)
        field = self.form.fields[name]
        describe(slider, f"{field.accessibleName()} slider", field.accessibleDescription())
        slider.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        slider.setPageStep(1 if _TICKS[name] == 1 else 10)
        slider.valueChanged.connect(lambda tick: self.change(name, round(tick * _TICKS[name], 6)))
        self.form.rows.insertRow(self._row_of(name) + 1, slider)
        return slider

    def set_request(self, request: Request) -> None:
        """Raises `InputError`, and changes nothing, if the threshold exceeds the group size."""
        request.game.check_group_size(request.group_size)
        self.request = request
        self._show()
        self.changed.emit()

    def change(self, name: str, value: Any) -> None:
        request = self.request
        if name == "group_size":  # H comes down with G rather than block its slider
            game = request.game.updated({"threshold": min(request.game.threshold, value)})
            request = replace(request, game=game, group_size=value)
        elif name in ("start", "time"):
            request = replace(request, **{name: value})
        else:
            request = replace(request, game=request.game.updated({name: value}))
        try:
            self.set_request(request)
        except InputError as error:
            self._show()
            explain(self.form.fields[name], str(error))

    def _show(self) -> None:
        values: Mapping[str, Any] = self.request.game.values() | vars(self.request)
        self.form.set_values(values)
        for name, span in _spans(self.request.group_size).items():
            slider, tick = self.sliders[name], _TICKS[name]
            with QSignalBlocker(slider):
                slider.setRange(round(span[0] / tick), round(span[1] / tick))
                slider.setValue(round(values[name] / tick))
