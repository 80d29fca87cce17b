"""A slider for any numeric parameter of a model."""

import math
import re

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QSlider

from tolgui.gui.common.gestures import GestureGuard
from tolgui.gui.common.widgets import describe
from tolgui.model import parameters as p
from tolgui.model.model import Model

_MOST_TICKS = 5000


def usual_span(model: Model, parameter: p.Real | p.Whole) -> tuple[float, float]:
    """Where something is likely to happen: round the default, and over the model's own sweep."""
    swept = str(model.example("sweep").get(parameter.name, ""))
    ends = [float(number) for number in re.findall(r"-?\d+\.?\d*", swept)[:2]]
    ends += [0, 3 * parameter.default or 1]
    return max(min(ends), parameter.low), min(max(ends), parameter.high)


class ParameterSlider(QSlider):
    """Its field takes the parameter's whole range; the slider grows to hold what is typed there."""

    moved = Signal(object)  # the parameter's value

    def __init__(self, parameter: p.Real | p.Whole, span: tuple[float, float]) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._parameter, self.span, self._tick = parameter, span, 1.0
        describe(self, f"{parameter.label} slider", parameter.help)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setPageStep(10 if isinstance(parameter, p.Real) else 1)
        self.valueChanged.connect(self._report)
        GestureGuard(self, lambda: self.setSliderDown(False))

    def show_value(self, value: float) -> None:
        one, (low, high) = self._parameter, self.span
        if not low <= value <= high:
            further = min(max(1.5 * value, one.low), one.high)
            low, high = self.span = min(low, further), max(high, further)
        finest = one.step / 5 if isinstance(one, p.Real) else 1
        fewest = (high - low) / _MOST_TICKS
        self._tick = finest if finest >= fewest else 10.0 ** math.ceil(math.log10(fewest))
        with QSignalBlocker(self):
            self.setRange(round(low / self._tick), round(high / self._tick))
            self.setValue(round(value / self._tick))

    def _report(self, tick: int) -> None:
        one = self._parameter
        value = min(max(float(f"{tick * self._tick:.12g}"), one.low), one.high)
        self.moved.emit(one.parse(value))

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():  # scrolling the panel must not change what passes under the pointer
            super().wheelEvent(event)
        else:
            event.ignore()
