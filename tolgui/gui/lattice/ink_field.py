"""Chooses a strategy ink in one row, for dialogs."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from tolgui.gui.common.fields import TypedField
from tolgui.gui.common.widgets import checkbox, describe, row
from tolgui.lattice.editing.inks import StrategyInk
from tolgui.model.parameters import START, Shares

MIX = Shares(
    "mix",
    "Mix",
    "mix",
    START.default,
    "A letter for one strategy (C), letters for equal shares (DCL), or shares (D=0.1,M=0.9).",
)
SETTLED_TIP = "Use the phase that this mix evolves into at the current parameters."


class InkField(QWidget):
    changed = Signal()

    def __init__(self, name: str, mix: str) -> None:
        super().__init__()
        self.mix, self.settled = TypedField(MIX), checkbox("Settled")
        self.mix.set_value(MIX.parse(mix))
        describe(self.mix, name, MIX.help)
        describe(self.settled, f"{name} settled", SETTLED_TIP)
        self.setLayout(line := row(self.mix, self.settled))
        line.setContentsMargins(0, 0, 0, 0)
        line.setStretch(0, 1)
        self.mix.committed.connect(self.changed)
        self.settled.toggled.connect(self.changed)

    def ink(self) -> StrategyInk:
        self.mix.commit()
        return StrategyInk(self.mix.value(), self.settled.isChecked())
