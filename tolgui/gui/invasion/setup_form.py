"""The controls that describe an invasion."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QToolButton, QWidget

from tolgui.experiments.invasion import setup as s
from tolgui.gui.common.fields import ParameterForm
from tolgui.gui.common.theme import swatch, theme
from tolgui.gui.common.widgets import checkbox, clear, column, describe, label
from tolgui.model.model import Model
from tolgui.model.strategies import Mix

_LAYOUT = replace(s.LAYOUT, help=f"{s.LAYOUT.help} painted uses the regions now on the lattice.")
_ROW_LETTERS = 16  # that fit in a row of buttons, each of which takes two besides its name


class PhaseField(QWidget):
    """A button for each strategy. The last one that is down stays down."""

    changed = Signal()

    def __init__(self, side: str) -> None:
        super().__init__()
        self._side, self._grid = side, QGridLayout()
        self.buttons: dict[int, QToolButton] = {}  # by code
        self._shares = label(wrap=True, muted=True)  # of an unequal mix, which a session may bring
        self.setLayout(box := column(self._grid, self._shares))
        box.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(2)
        theme().changed.connect(self._redraw)

    def show_model(self, model: Model, mix: Mix) -> None:
        clear(self._grid)
        self._model, self.buttons = model, {code: QToolButton() for code in model.order}
        columns = max(min(_ROW_LETTERS // (2 + max(map(len, model.strategies))), 4), 1)
        for place, (code, made) in enumerate(self.buttons.items()):
            made.setText(model.strategies[code])
            made.setCheckable(True)
            made.setAutoRaise(True)
            made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            made.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            name = f"{model.labels[code]} in the {self._side} phase"
            describe(made, name, f"{name}: click to add or remove.")
            made.clicked.connect(self._choose)
            self._grid.addWidget(made, *divmod(place, columns))
        self.set_value(mix)

    def value(self) -> Mix:
        return self._mix

    def set_value(self, mix: Mix) -> None:
        self._mix = mix
        self._redraw()

    def _choose(self) -> None:
        names = self._model.strategies
        chosen = {names[code]: 1 for code, made in self.buttons.items() if made.isChecked()}
        self.set_value(self._model.mix(chosen) if chosen else self._mix)
        self.changed.emit()

    def _redraw(self) -> None:
        colors = theme().colors(self._model).colors
        for code, made in self.buttons.items():
            made.setChecked(chosen := self._mix.weights[code] > 0)
            made.setIcon(swatch(colors[code] if chosen else "#30808080", 11))
        self._shares.setText(str(self._mix).replace(",", ", "))
        self._shares.setVisible("=" in str(self._mix))


class SetupForm(ParameterForm):
    """The phases come first, then room for the buttons, then the details."""

    def __init__(self, model: Model) -> None:
        super().__init__([_LAYOUT, s.EXTENT, s.SETTLE, s.CAP, s.REPLICAS])
        self.inner, self.outer = PhaseField("inner"), PhaseField("outer")
        self.by_hand = checkbox("Open the walls by hand")
        describe(self.by_hand, self.by_hand.text(), "The run pauses once the phases have settled.")
        self.rows.addRow(self.by_hand)
        self.fields["layout"].committed.connect(self._enable_extent)
        self._show(model, s.example_choices(model))

    def _enable_extent(self) -> None:
        sized = self.fields["layout"].value() in ("band", "disc", "square")
        self.fields["extent"].setEnabled(sized)

    def choices(self) -> dict[str, Any]:
        """The keywords of `Invasion` that are in force here: all but its settings and regions."""
        values = {name: one.value() for name, one in self.fields.items() if name != "replicas"}
        return values | {"inner": self.inner.value(), "outer": self.outer.value()}

    def show_model(self, model: Model) -> None:
        """An edited model keeps the choices. One with other strategies brings its example's."""
        edited = model.strategies == self._model.strategies
        self._show(model, self.choices() if edited else s.example_choices(model))

    def show_setup(self, setup: s.Invasion) -> None:
        self._show(setup.model, vars(setup))

    def _show(self, model: Model, choices: Mapping[str, Any]) -> None:
        for side, phase in (("inner", self.inner), ("outer", self.outer)):
            if phase.buttons and model == self._model:
                phase.set_value(choices[side])
            else:
                phase.show_model(model, choices[side])
        self._model: Model = model
        self.set_values(choices)
        self._enable_extent()
