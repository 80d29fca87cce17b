"""The outcome and the fixed points, in words and numbers."""

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QSize, Qt, Signal
from PySide6.QtWidgets import (
    QGridLayout,
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from tolgui.gui.common.theme import swatch, theme
from tolgui.gui.common.widgets import column, describe, heading, label
from tolgui.mixed.fixed_points import FixedPoint
from tolgui.mixed.outcome import Outcome
from tolgui.model.strategies import LETTERS, NAMES, Mix

_NUDGE = 0.01  # the share of each strategy added to a fixed point to test it


class OutcomePanel(QWidget):
    """Also the legend of the time series."""

    def __init__(self) -> None:
        super().__init__()
        self.headline = heading("")
        self.headline.setWordWrap(True)
        self.meaning = label(wrap=True, muted=True)
        self.means = [label() for _ in range(len(LETTERS) + 1)]
        self._swatches = [label() for _ in LETTERS]
        grid = QGridLayout()
        grid.setVerticalSpacing(1)
        grid.setColumnStretch(1, 1)
        names = [f"{letter}  {name}" for letter, name in zip(LETTERS, NAMES, strict=True)]
        for n, (name, mean) in enumerate(zip([*names, "Payoff"], self.means, strict=True)):
            mean.setToolTip("The mean over time")
            grid.addWidget(label(name), n, 1)
            grid.addWidget(mean, n, 2, Qt.AlignmentFlag.AlignRight)
        for n, patch in enumerate(self._swatches):
            grid.addWidget(patch, n, 0)
        self.setLayout(column(self.headline, grid, self.meaning))
        self._recolor()
        theme().changed.connect(self._recolor)

    def _recolor(self) -> None:
        for patch, color in zip(self._swatches, theme().palette.colors, strict=True):
            patch.setPixmap(swatch(color).pixmap(12))

    def show_outcome(self, outcome: Outcome | None) -> None:
        self.headline.setText(outcome.headline if outcome else "Following the orbit…")
        self.meaning.setText(outcome.meaning if outcome else "")
        values = [*outcome.mean_fractions.values(), outcome.mean_payoff] if outcome else []
        for n, mean in enumerate(self.means):
            mean.setText(f"mean {values[n]:.4f}" if values else "")


class _Padded(QStyledItemDelegate):
    def sizeHint(
        self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> QSize:
        return super().sizeHint(option, index) + QSize(14, 6)


class PointList(QTreeWidget):
    launch_requested = Signal(object)  # a Mix

    def __init__(self) -> None:
        super().__init__()
        self._points: list[FixedPoint] = []
        tip = "Double-click a point, or press Enter on it, to launch an orbit from next to it."
        describe(self, "Fixed points", tip)
        self.setHeaderLabels(["Where", "Type", "Stability"])
        self.setRootIsDecorated(False)
        self.setAlternatingRowColors(True)
        self.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.setItemDelegate(_Padded(self))
        self.itemActivated.connect(self._launch)

    def show_points(self, points: list[FixedPoint]) -> None:
        if points is self._points:
            return  # the selection stays while only the orbit changes
        self._points = points
        self.clear()
        for point in points:
            texts = [point.place.replace("  ", "\n"), point.shape, point.verdict]
            texts[2] = texts[2].replace("; ", "\n")
            item = QTreeWidgetItem(self, texts)
            rates = ", ".join(f"{letter} {rate:+.4g}" for letter, rate in point.invasion.items())
            growth = f"; growth when rare: {rates}" if rates else ""
            item.setToolTip(2, f"Payoff {point.payoff:.4g}{growth}")

    def _launch(self, item: QTreeWidgetItem) -> None:
        point = self._points[self.indexOfTopLevelItem(item)]
        self.launch_requested.emit(Mix(tuple(round(x + _NUDGE, 4) for x in point.vector.tolist())))
