"""Beside the diagram: what is under the cursor with its evidence, and the key."""

from collections.abc import Iterable, Mapping

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPen, QPixmap
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem

from tolgui.experiments.locate.found import Transition
from tolgui.experiments.sweep.chart import Chart
from tolgui.experiments.sweep.verdict import NO_PHASE
from tolgui.experiments.trace.found import Panel
from tolgui.experiments.trace.plan import Traced
from tolgui.figures.colors import SERIES, phase_colors
from tolgui.gui.common.plots import ThemedPlot
from tolgui.gui.common.theme import swatch, theme
from tolgui.gui.common.widgets import label
from tolgui.gui.diagram.plane import DASHES, LOCATED
from tolgui.gui.diagram.trace_view import phases_of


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
        diagram, model, fills = chart.diagram, chart.diagram.sweep.model, {}
        if color == "phase" and diagram.flat:
            inks = zip(theme().colors(model).colors, model.labels, model.strategies, strict=True)
            fills = {f"{label} ({name})": ink for ink, label, name in inks}
        elif color == "phase":
            fills = phase_colors(model, diagram.phases, theme().palette_name)
        unsure = diagram.unsure.sum()
        doubt = f"unsure ({unsure:,} of {len(diagram.rows):,})" if unsure else ""
        self._fill(fills, (line.kind for line in chart.lines), doubt)

    def show_panel(self, traced: Traced, panel: Panel) -> None:
        fills = phase_colors(traced.plan.model, phases_of(traced, panel), theme().palette_name)
        here = {one.phase for one in panel.regions} or {one.phase for one in panel.looks}
        kinds = (one.kind for line in panel.lines for one in line.strokes)
        doubt = "" if all(one.resolved for one in panel.marks()) else "unresolved point"
        self._fill({phase: fills[phase] for phase in fills if phase in here}, kinds, doubt)

    def _fill(self, fills: Mapping[str, str], kinds: Iterable[str], doubt: str) -> None:
        drawn = set(kinds)
        entries = [
            (swatch(v), "?  no phase found" if k == NO_PHASE else k) for k, v in fills.items()
        ]
        entries += [(_mark(dash), kind) for kind, dash in DASHES.items() if kind in drawn]
        entries += [(_mark(None), doubt)] if doubt else []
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


class EvidenceView(ThemedPlot):
    """What was measured along the parameter, with the transition marked."""

    def __init__(self) -> None:
        super().__init__("Evidence for the transition", "", " ")
        self.setMouseEnabled(False, False)
        self.getPlotItem().hideButtons()
        self.setFixedHeight(190)
        self.title = label(wrap=True, muted=True)  # too long to stand along the axis
        self._shown: Transition | None = None
        self.show_transition(None)

    def show_transition(self, found: Transition | None) -> None:
        part = next((one for one in found.evidence if one.along), None) if found else None
        self.setVisible(part is not None)
        self.title.setText(part.y_label if part else "")
        if not (found and part) or found is self._shown:
            return
        self._shown = found
        self.clear()
        self.name_axes(part.x_label, "")
        for number, curve in enumerate(part.curves):
            x, y = np.array(curve.x), np.array(curve.y)
            ink = "gray" if curve.guide else SERIES[number % len(SERIES)]
            if curve.errors is None:
                self.plot(x, y, pen=pg.mkPen(ink, width=1.5), antialias=True)
            else:
                self.addItem(pg.ErrorBarItem(x=x, y=y, height=2 * np.array(curve.errors), pen=ink))
                self.addItem(pg.ScatterPlotItem(x, y, size=6, pen=None, brush=ink))
        if part.level is not None:
            self.addItem(pg.InfiniteLine(part.level, angle=0, pen=pg.mkPen("gray")))
        pen = pg.mkPen(LOCATED, width=2, style=DASHES[found.kind])
        self.addItem(pg.InfiniteLine(found.value, pen=pen))
        self.enableAutoRange()
