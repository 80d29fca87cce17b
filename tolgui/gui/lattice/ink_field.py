"""Chooses a strategy ink in one row, for dialogs."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from tolgui.gui.common.fields import TypedField
from tolgui.gui.common.widgets import checkbox, describe, row
from tolgui.lattice.editing.inks import StrategyInk
from tolgui.model.model import Model
from tolgui.model.parameters import Shares

SETTLED_TIP = "Use the phase that this mix evolves into at the current parameters."


def mix_parameter(model: Model, default: object) -> Shares:
    first, second = (model.strategies[code] for code in model.order[:2])
    pair = model.phase_name(model.mix({first: 1, second: 1}).weights)
    text = f"One strategy ({first}), equal shares ({pair}), or shares ({first}=0.1,{second}=0.9)."
    return Shares("mix", "Mix", "mix", model.mix(default), text)


class InkField(QWidget):
    changed = Signal()

    def __init__(self, name: str, model: Model, mix: str) -> None:
        super().__init__()
        self.mix, self.settled = TypedField(mix_parameter(model, mix)), checkbox("Settled")
        describe(self.mix, name, self.mix.parameter.help)
        describe(self.settled, f"{name} settled", SETTLED_TIP)
        self.setLayout(line := row(self.mix, self.settled))
        line.setContentsMargins(0, 0, 0, 0)
        line.setStretch(0, 1)
        self.mix.committed.connect(self.changed)
        self.settled.toggled.connect(self.changed)

    def ink(self) -> StrategyInk:
        self.mix.commit()
        return StrategyInk(self.mix.value(), self.settled.isChecked())
