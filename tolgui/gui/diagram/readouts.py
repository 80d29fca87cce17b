"""Beside the diagram: the numbers of one point, the key, and the choice of layer."""

from typing import Any

from PySide6.QtCore import QAbstractListModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPen, QPixmap
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem

from tolgui.experiments.sweep.chart import Chart
from tolgui.experiments.sweep.plan import Sweep
from tolgui.experiments.sweep.verdict import NO_PHASE
from tolgui.figures.colors import phase_colors
from tolgui.gui.common.theme import swatch, theme
from tolgui.gui.diagram.view import DASHES
from tolgui.model.strategies import LETTERS, NAMES

_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()


class Key(QListWidget):
    """What the colours, lines and marks of the diagram on show mean."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Key")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.viewport().setAutoFillBackground(False)

    def show_chart(self, chart: Chart, color: str) -> None:
        diagram, palette, entries = chart.diagram, theme().palette, []
        if color == "phase" and diagram.flat:
            inks = zip(palette.colors, NAMES, LETTERS, strict=True)
            entries += [(swatch(ink), f"{name} ({letter})") for ink, name, letter in inks]
        elif color == "phase":
            for phase in diagram.phases:
                name = "?  no phase found" if phase == NO_PHASE else phase
                entries.append(
                    (swatch(phase_colors(diagram.sweep.model, diagram.phases)[phase]), name)
                )
        kinds = {line.kind for line in chart.lines}
        entries += [(_mark(dash), kind) for kind, dash in DASHES.items() if kind in kinds]
        if diagram.unsure.any():
            entries.append(
                (_mark(None), f"unsure ({diagram.unsure.sum():,} of {len(diagram.rows):,})")
            )
        self.clear()
        for icon, text in entries:
            self.addItem(QListWidgetItem(icon, text))


def _mark(dash: Qt.PenStyle | None) -> QIcon:
    pixmap = QPixmap(32, 32)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(theme().foreground, 3, dash or Qt.PenStyle.SolidLine))
        if dash:
            painter.drawLine(0, 16, 32, 16)
        else:
            painter.setBrush(QColor("white"))
            painter.drawEllipse(9, 9, 14, 14)
    return QIcon(pixmap)


class Layers(QAbstractListModel):
    """Named on demand, since a sweep over seeds can have very many."""

    def __init__(self, sweep: Sweep, parent: Any) -> None:
        super().__init__(parent)
        self._sweep = sweep

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else self._sweep.layers

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> str | None:
        shown = role == Qt.ItemDataRole.DisplayRole
        return self._sweep.describe(self._sweep.layer_values(index.row())) if shown else None
