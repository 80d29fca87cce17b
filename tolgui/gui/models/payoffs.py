"""What each strategy earns in each group, as a table."""

from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QHeaderView, QTableView, QWidget

from tolgui.gui.common.fields import TypedField
from tolgui.gui.common.theme import swatch, theme
from tolgui.gui.common.widgets import column, heading, label, row, tooltip
from tolgui.model import parameters as p
from tolgui.model.payoff import payoff_table
from tolgui.model.settings import Settings

Index = QModelIndex | QPersistentModelIndex
_Role, _Align = Qt.ItemDataRole, Qt.AlignmentFlag
_ROOT = QModelIndex()
_AMONG = p.Shares(
    "among", "Groups of", "among", p.START.default, "List only groups of these strategies."
)


class _Table(QAbstractTableModel):
    """A row for each group, and a column for each strategy in `codes`."""

    def __init__(self, parent: QWidget, settings: Settings, codes: list[int]) -> None:
        super().__init__(parent)
        groups, payoffs = payoff_table(settings, settings.group_size)
        kept = np.flatnonzero(groups[:, codes].sum(axis=1) == settings.group_size)
        kept = kept[np.lexsort(-groups[kept][:, codes[::-1]].T)]
        self._groups, self._payoffs = groups[kept][:, codes], payoffs[kept][:, codes]
        self._model, self._codes = settings.model, codes

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self._groups)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self._codes)

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        at = index.row(), index.column()
        if role == _Role.DisplayRole and self._groups[at]:
            return f"{self._payoffs[at] + 0:.4g}".replace("-", "−")
        return _Align.AlignCenter if role == _Role.TextAlignmentRole else None

    def headerData(self, n: int, side: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        model = self._model
        if side == Qt.Orientation.Vertical:
            if role != _Role.DisplayRole:
                return None
            members = zip(self._codes, self._groups[n], strict=True)
            return ", ".join(
                f"{count} {model.strategies[code]}" for code, count in members if count
            )
        code = self._codes[n]
        if role == _Role.DecorationRole:
            return swatch(theme().colors(model).colors[code], 10)
        texts: dict[int, str] = {
            _Role.DisplayRole: model.strategies[code],
            _Role.ToolTipRole: tooltip(model.labels[code]),
        }
        return texts.get(role)


class Payoffs(QWidget):
    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self._settings = settings
        self.among = TypedField(settings.model.shares(_AMONG))
        self.among.committed.connect(self._fill)
        self.values = label(wrap=True, muted=True)
        self.view = QTableView()
        self.view.setAlternatingRowColors(True)
        self.view.setTabKeyNavigation(False)
        self.view.setAccessibleName("Payoffs by group")
        self.view.setCornerButtonEnabled(False)
        self.view.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.view.horizontalHeader().setMinimumSectionSize(52)
        self.view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        line = row(label(_AMONG.label), self.among)
        line.setStretch(1, 1)
        self.setLayout(box := column(heading("Payoff of one game"), self.values, line, self.view))
        box.setContentsMargins(6, 0, 0, 0)
        self._fill()

    def show_settings(self, settings: Settings) -> None:
        before, self._settings = self._settings.model, settings
        if settings.model.strategies != before.strategies:
            self.among.set_parameter(settings.model.shares(_AMONG))
        self._fill()

    def _fill(self) -> None:
        settings, model = self._settings, self._settings.model
        values = settings.describe({one.name: settings[one.name] for one in model.parameters})
        parts = f"At the lattice's G = {settings.group_size}", values
        self.values.setText(", ".join(filter(None, parts)))
        codes = [code for code in model.order if self.among.value().weights[code]]
        old, selection = self.view.model(), self.view.selectionModel()
        scrolled = self.view.verticalScrollBar().value()
        self.view.setModel(_Table(self, settings, codes))
        self.view.verticalScrollBar().setValue(scrolled)
        if old is not None:
            old.deleteLater()
            selection.deleteLater()
