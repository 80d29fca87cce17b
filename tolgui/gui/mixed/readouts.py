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
from tolgui.mixed.faces import MOST_UNFOLDED
from tolgui.mixed.fixed_points import FixedPoint, Stability
from tolgui.mixed.outcome import Outcome
from tolgui.model.model import Model, default_model
from tolgui.model.strategies import MOST_STRATEGIES

_NUDGE = 0.01  # the share of each strategy added to a fixed point to test it


class OutcomePanel(QWidget):
    """Also the legend of the time series."""

    def __init__(self) -> None:
        super().__init__()
        self.headline = heading("")
        self.headline.setWordWrap(True)
        self.meaning = label(wrap=True, muted=True)
        self._model = default_model()
        grid = QGridLayout()
        grid.setVerticalSpacing(1)
        grid.setColumnStretch(1, 1)
        # A swatch, a name and a mean for each strategy, and for the payoff.
        self._rows = [(label(), label(), label()) for _ in range(MOST_STRATEGIES + 1)]
        for n, (patch, name, mean) in enumerate(self._rows):
            name.setMinimumWidth(1)  # a long label must not widen the panel
            mean.setToolTip("The mean over time")
            grid.addWidget(patch, n, 0)
            grid.addWidget(name, n, 1)
            grid.addWidget(mean, n, 2, Qt.AlignmentFlag.AlignRight)
        self.setLayout(column(self.headline, grid, self.meaning))
        theme().changed.connect(self._recolor)

    def _recolor(self) -> None:
        colors = theme().colors(self._model).colors
        for (patch, _, _), color in zip(self._rows, colors, strict=False):
            patch.setPixmap(swatch(color).pixmap(12))

    def show_outcome(self, model: Model, outcome: Outcome | None) -> None:
        self._model = model
        self.headline.setText(outcome.headline if outcome else "Following the orbit…")
        self.meaning.setText(outcome.meaning if outcome else "")
        labelled = zip(model.strategies, model.labels, strict=True)
        names = [
            *(name if name == long else f"{name}  {long}" for name, long in labelled),
            "Payoff",
        ]
        means = [*outcome.mean_fractions.values(), outcome.mean_payoff] if outcome else []
        for n, (patch, name, mean) in enumerate(self._rows):
            patch.setVisible(n < len(model.strategies))
            name.setVisible(n < len(names))
            mean.setVisible(n < len(names))
            name.setText(names[n] if n < len(names) else "")
            mean.setText(f"mean {means[n]:.4f}" if n < len(means) else "")
        self._recolor()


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
        self._listed = self._points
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
        self._points = self._listed = points
        if points and len(points[0].fractions) > MOST_UNFOLDED:  # there can be hundreds
            self._listed = sorted(points, key=lambda one: list(Stability).index(one.stability))
        self.clear()
        for point in self._listed:
            texts = [point.place.replace("  ", "\n"), point.shape, point.verdict]
            texts[2] = texts[2].replace("; ", "\n")
            item = QTreeWidgetItem(self, texts)
            rates = ", ".join(f"{name} {rate:+.4g}" for name, rate in point.invasion.items())
            growth = f"; growth when rare: {rates}" if rates else ""
            item.setToolTip(2, f"Payoff {point.payoff:.4g}{growth}")

    def _launch(self, item: QTreeWidgetItem) -> None:
        point = self._listed[self.indexOfTopLevelItem(item)]
        beside = {name: round(x + _NUDGE, 4) for name, x in point.fractions.items()}
        self.launch_requested.emit(point.model.mix(beside))
