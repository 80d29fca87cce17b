"""The controls that describe an invasion."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSizePolicy, QToolButton, QWidget

from tolgui.experiments.invasion import setup as s
from tolgui.gui.common.fields import ParameterForm
from tolgui.gui.common.theme import swatch, theme
from tolgui.gui.common.widgets import checkbox, describe, row
from tolgui.model.parameters import Shares
from tolgui.model.strategies import LETTERS, NAMES, PHASE_ORDER, Mix

_LAYOUT = replace(s.LAYOUT, help=f"{s.LAYOUT.help} painted uses the regions now on the lattice.")


class PhaseField(QWidget):
    """A button for each strategy. The last one that is down stays down."""

    def __init__(self, parameter: Shares) -> None:
        super().__init__()
        self.buttons = {strategy: QToolButton() for strategy in PHASE_ORDER}
        for strategy, made in self.buttons.items():
            made.setText(strategy.name)
            made.setCheckable(True)
            made.setAutoRaise(True)
            made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            made.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
            name = f"{NAMES[strategy]} players in the {parameter.name} phase"
            describe(made, name, f"{name}: click to add or remove them.")
            made.clicked.connect(self._choose)
        self.setLayout(line := row(*self.buttons.values()))
        line.setContentsMargins(0, 0, 0, 0)
        line.setSpacing(2)
        self.set_value(parameter.default)
        theme().changed.connect(self._redraw)

    def value(self) -> Mix:
        return self._mix

    def set_value(self, mix: Mix) -> None:
        self._mix = mix
        self._redraw()

    def _choose(self) -> None:
        letters = "".join(LETTERS[code] for code, made in self.buttons.items() if made.isChecked())
        self.set_value(Mix.parse(letters) if letters else self._mix)

    def _redraw(self) -> None:
        for strategy, made in self.buttons.items():
            chosen = self._mix.weights[strategy] > 0
            made.setChecked(chosen)
            made.setIcon(swatch(theme().palette.colors[strategy] if chosen else "#30808080", 11))


class SetupForm(ParameterForm):
    """The phases come first, then room for the buttons, then the details."""

    def __init__(self) -> None:
        super().__init__([_LAYOUT, s.EXTENT, s.SETTLE, s.CAP, s.REPLICAS])
        self.inner, self.outer = PhaseField(s.INNER), PhaseField(s.OUTER)
        self.by_hand = checkbox("Open the walls by hand")
        describe(self.by_hand, self.by_hand.text(), "The run pauses once the phases have settled.")
        self.rows.addRow(self.by_hand)
        self.fields["layout"].committed.connect(self._enable_extent)

    def _enable_extent(self) -> None:
        sized = self.fields["layout"].value() in ("band", "disc", "square")
        self.fields["extent"].setEnabled(sized)

    def choices(self) -> dict[str, Any]:
        """Keywords of `Invasion`, but for its settings and regions."""
        values = self.values() | {"inner": self.inner.value(), "outer": self.outer.value()}
        del values["replicas"]
        return values

    def show_setup(self, setup: s.Invasion) -> None:
        self.set_values(vars(setup))
        self.inner.set_value(setup.inner)
        self.outer.set_value(setup.outer)
        self._enable_extent()
