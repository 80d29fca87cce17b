"""The key to a model's colours, with each strategy's share."""

from collections.abc import Sequence

from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from tolgui.gui.common.theme import swatch, theme
from tolgui.gui.common.widgets import clear, label, row, tooltip
from tolgui.model.model import Model


def percent(fraction: float) -> str:
    """Only an extinct strategy shows 0%, and only a lone survivor 100%."""
    if fraction in (0, 1):
        return f"{fraction:.0%}"
    return "<0.1%" if fraction < 0.0005 else f"{min(fraction, 0.999):.1%}"


class Legend(QWidget):
    def __init__(self, model: Model, columns: int = 4) -> None:
        super().__init__()
        self.setAccessibleName("Legend")
        self._columns, self._grid = columns, QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(2)
        self._build(model)
        theme().changed.connect(self._recolor)

    def show_shares(self, model: Model, fractions: Sequence[float] | None = None) -> None:
        """`fractions` are in code order. Without them, only the names show."""
        if model != self._model:
            self._build(model)
        for code, name in enumerate(model.strategies):
            share = "" if fractions is None else f" {percent(fractions[code])}"
            self.entries[code].setText(name + share)

    def _build(self, model: Model) -> None:
        clear(self._grid)
        self._model = model
        self._swatches = [QLabel() for _ in model.strategies]
        self.entries = [label(name) for name in model.strategies]  # in code order
        advance = self.fontMetrics().horizontalAdvance
        # Names of several letters are wide, so fewer go in a row.
        columns = self._columns - (self._columns > 2 and max(map(len, model.strategies)) > 2)
        for place, code in enumerate(model.order):
            entry = self.entries[code]
            entry.setToolTip(tooltip(model.labels[code]))
            entry.setFixedWidth(advance(f"{model.strategies[code]} <0.1%") + 2)
            pair = row(self._swatches[code], entry, None)
            pair.setSpacing(3)
            self._grid.addLayout(pair, *divmod(place, columns))
        self._recolor()

    def _recolor(self) -> None:
        for patch, color in zip(self._swatches, theme().colors(self._model).colors, strict=True):
            patch.setPixmap(swatch(color).pixmap(11))
