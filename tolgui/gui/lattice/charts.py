"""The live plots of strategy fractions and mean payoff."""

import pyqtgraph as pg
from PySide6.QtCore import Qt

from tolgui.base.arrays import Floats
from tolgui.gui.common.legend import Legend
from tolgui.gui.common.theme import theme
from tolgui.gui.common.widgets import column, heading, label, row
from tolgui.gui.lattice.controller import Controller
from tolgui.gui.lattice.messages import Snapshot
from tolgui.gui.lattice.time_charts import TimeCharts, payoff_range
from tolgui.gui.lattice.time_plot import TimePlot, thinned
from tolgui.lattice.history import FRACTIONS, PAYOFF, TIME
from tolgui.model.model import Model

_LABELS = 4  # of the latest marks
_REFRESH = 100  # ms


class Charts(TimeCharts):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller, _REFRESH)
        self._model = controller.settings.model
        self.legend = Legend(self._model)
        self.fractions = self._add_plot("Strategy fractions", len(self._model.strategies))
        self.payoff = self._add_plot("Mean payoff", 1)
        self.payoff.setLabel("bottom", "t (MCS)")
        self._mean = label()
        self.levels: dict[str, pg.InfiniteLine] = {}  # the model's reference lines, by label
        self._labels = [pg.TextItem() for _ in range(_LABELS)]
        for item in self._labels:
            item.setZValue(1)
            self.fractions.addItem(item, ignoreBounds=True)
        self._lay_out()
        self._recolor()
        theme().changed.connect(self._recolor)

    def _lay_out(self) -> None:
        self._mean.setFixedWidth(self._mean.fontMetrics().horizontalAdvance("−888.888"))
        self._mean.setAlignment(Qt.AlignmentFlag.AlignRight)
        payoff_title = row(heading("Mean payoff per game"), None, self._mean)
        self.setLayout(
            box := column(
                heading("Strategy fractions"),
                self.legend,
                self.fractions,
                payoff_title,
                self.payoff,
            )
        )
        box.setContentsMargins(8, 2, 8, 4)
        box.setSpacing(3)

    def _follow(self, model: Model, levels: list[str]) -> None:
        self._model = model
        self.fractions.set_curve_count(len(model.strategies))
        while self.levels:
            self.payoff.removeItem(self.levels.popitem()[1])
        for index, text in enumerate(levels):
            place = {"position": 0.95 - 0.12 * (index % 7)}
            literal = text.replace("{", "{{").replace("}", "}}")  # pyqtgraph formats the label
            self.levels[text] = pg.InfiniteLine(angle=0, label=literal, labelOpts=place)
            self.payoff.addItem(self.levels[text], ignoreBounds=True)
        self._recolor()

    def _recolor(self) -> None:
        look = theme()
        for color, curve in zip(
            look.colors(self._model).colors, self.fractions.curves, strict=True
        ):
            curve.setPen(pg.mkPen(look.line_color(color), width=2))
        self.payoff.curves[0].setPen(pg.mkPen(look.foreground, width=2))
        self._recolor_marks()
        for level in self.levels.values():
            level.setPen(pg.mkPen(look.muted, style=Qt.PenStyle.DashLine))
            level.label.setColor(look.muted)
        for text in self._labels:
            text.setColor(look.foreground)
            text.fill = pg.mkBrush(*look.background.getRgb()[:3], 150)  # type: ignore[index]

    def redraw(self) -> None:
        if not (snapshot := self._controller.snapshot):
            return
        levels = snapshot.settings.reference_lines()
        if snapshot.settings.model != self._model or list(levels) != list(self.levels):
            self._follow(snapshot.settings.model, list(levels))
        self.legend.show_shares(self._model, snapshot.fractions)
        self._mean.setText(f"{snapshot.mean_payoff:.3f}")
        rows = snapshot.history
        x = self._position(rows[:, TIME], snapshot)
        for text, value in levels.items():
            self.levels[text].setValue(value)
        self._frame(self.fractions, (-0.03, 1.03), snapshot)
        self._frame(self.payoff, payoff_range([rows[:, PAYOFF]], levels.values()), snapshot)
        self._draw(self.fractions, x, rows[:, FRACTIONS], snapshot)
        self._draw(self.payoff, x, rows[:, [PAYOFF]], snapshot)
        self._label_marks(snapshot)

    def _draw(self, plot: TimePlot, x: Floats, values: Floats, snapshot: Snapshot) -> None:
        shown = thinned(x, *plot.viewRange()[0])
        for curve, series in zip(plot.curves, values[shown].T, strict=True):
            curve.setData(x[shown], series, skipFiniteCheck=True)
            curve.setVisible(plot is self.payoff or bool(series.any()))
        self._mark(plot, [mark.mcs for mark in snapshot.marks], snapshot)

    def _label_marks(self, snapshot: Snapshot) -> None:
        low, high = self.fractions.viewRange()[0]
        placed = [
            (float(self._position(m.mcs, snapshot)), m.label) for m in snapshot.marks if m.label
        ]
        latest = [(x, text) for x, text in placed if low <= x <= high][-_LABELS:]
        for index, item in enumerate(self._labels):
            item.setVisible(index < len(latest))
            if index < len(latest):
                x, text = latest[index]
                item.setText(text)
                item.setAnchor((int(x > (low + high) / 2), 0.5))
                item.setPos(x, 0.72 - 0.14 * index)
