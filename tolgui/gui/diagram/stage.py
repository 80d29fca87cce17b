"""The middle of the tab: the sweep or the traced lines, and what is to be said about them."""

import contextlib
from typing import Any

from PySide6.QtCore import QAbstractListModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtWidgets import QStackedWidget, QWidget

from tolgui.base.errors import InputError
from tolgui.experiments.sweep.plan import Sweep
from tolgui.experiments.trace.section import Section
from tolgui.figures.colors import chosen_color, quantity_labels
from tolgui.gui.common import widgets as w
from tolgui.gui.common.fields import ChoiceField
from tolgui.gui.common.stale import StaleMark
from tolgui.gui.diagram.document import Document
from tolgui.gui.diagram.plane import PlaneView
from tolgui.gui.diagram.searches import Searches
from tolgui.gui.diagram.trace_view import TraceView
from tolgui.gui.diagram.view import DiagramView

LINES = "traced lines"  # which can be no strategy's name
_WELCOME = (
    "Give one or two parameters a range.\n\nStart fills the diagram with runs.\n"
    "Trace Lines measures the boundaries themselves, with error bars."
)
_STALE = "This diagram is of other settings than those on the left. {} computes those."
_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()


class Stage(QWidget):
    """`color` and `layer` are for the toolbar."""

    changed = Signal()

    def __init__(self, document: Document, searches: Searches) -> None:
        super().__init__()
        self._document, self._searches = document, searches
        self.sweep, self.lines = DiagramView(), TraceView()
        self.color, self.layer = ChoiceField({}), ChoiceField({})
        self.outdated = False  # whether the controls show other settings
        self._wanted, self._panel, self._listed = "", 0, object()
        self._pages, self._welcome = QStackedWidget(), w.label(_WELCOME, muted=True)
        self._welcome.setAlignment(Qt.AlignmentFlag.AlignCenter)
        for page in (self._welcome, self.sweep, self.lines):
            self._pages.addWidget(page)
        self.stale = StaleMark(self._pages)
        self.setLayout(box := w.column(self.stale, self._pages))
        box.setContentsMargins(0, 0, 0, 0)
        box.setSpacing(0)
        w.describe(self.color, "Show", "What the diagram shows.")
        w.describe(self.layer, "Layer", "The values of the swept parameters that are not axes.")
        for field, letters in ((self.color, 13), (self.layer, 10)):
            field.setMinimumContentsLength(letters)
        self.color.committed.connect(self.show_color)
        self.layer.activated.connect(self.show_layer)
        for signal in (document.opened, document.charted, searches.traced_changed):
            signal.connect(self.refresh)
        searches.located_changed.connect(self._show_searches)

    @property
    def view(self) -> PlaneView | None:
        """The one in front."""
        front = self._pages.currentWidget()
        return front if isinstance(front, PlaneView) else None

    def colors(self) -> dict[str, str]:
        """What there is to show."""
        sweep, lines = self._document.sweep, {LINES: "Traced lines"}
        return (quantity_labels(sweep.model) if sweep else {}) | (
            lines if self._searches.traced else {}
        )

    def show_color(self, name: str) -> None:
        """The same layer stays in front, if the other diagram has it."""
        traced, sweep = self._searches.traced, self._document.sweep
        if traced and sweep and sweep.layers == len(traced.panels):
            if name == LINES and self.view is self.sweep:
                self._panel = self._document.layer
            elif name != LINES and self.view is self.lines:
                self._document.show_layer(self._panel)
        self._wanted = name
        self.refresh()

    def show_layer(self, number: int) -> None:
        if self.view is self.lines:
            self._panel = number
            self.refresh()
        else:
            self._document.show_layer(number)

    def step_layer(self, step: int) -> None:
        self.layer.setCurrentIndex((self.layer.currentIndex() + step) % self.layer.count())
        self.show_layer(self.layer.currentIndex())

    def refresh(self) -> None:
        document, traced, offered = self._document, self._searches.traced, self.colors()
        usual = chosen_color(document.sweep) if document.sweep else LINES
        color = self._wanted if self._wanted in offered else usual
        if list(offered) != [self.color.itemData(n) for n in range(self.color.count())]:
            self.color.clear()
            for name, text in offered.items():
                self.color.addItem(text, name)
        self.color.set_value(color)
        if color == LINES and traced:
            self._panel = min(self._panel, len(traced.panels) - 1)
            self.lines.show_panel(traced, traced.panels[self._panel])
            self._list_layers([one.title for one in traced.panels], self._panel)
            self._pages.setCurrentWidget(self.lines)
        elif chart := document.chart:
            diagram, section = chart.diagram, None
            with contextlib.suppress(InputError):
                section = Section.of_sweep(diagram.sweep, diagram.layer)
            self.sweep.show_chart(chart, section, color)
            self._list_layers(diagram.sweep, document.layer)
            self._pages.setCurrentWidget(self.sweep)
        else:
            self._list_layers([], -1)
            self._pages.setCurrentWidget(self._welcome)
        self.warn()
        self.changed.emit()

    def warn(self) -> None:
        traced, chart, reason = self.lines.traced, self.sweep.chart, ""
        busy = self._document.running or self._searches.running
        button = "Trace Lines" if self.view is self.lines else "Start"
        if self.view is self.lines and traced and not (traced.finished or busy):
            reason = f"Unfinished: lines are rough, or missing. {button} goes on from here."
        elif self.view is self.sweep and chart and chart.diagram.shortfall:
            settled = self._document.settled
            reason = f"{chart.diagram.shortfall} {button} goes on from here." if settled else ""
        outdated = self.outdated and self.view is not None
        self.stale.set_reason(_STALE.format(button) if outdated else reason, fade=outdated)

    def caption(self) -> str:
        if self.view is self.lines and self.lines.traced:
            return self.lines.traced.plan.caption()
        return self._document.sweep.caption() if self._document.sweep else ""

    def _list_layers(self, layers: Sweep | list[str], current: int) -> None:
        if layers != self._listed:
            self._listed = layers
            self.layer.setModel(_Layers(layers, self.layer))
        self.layer.setCurrentIndex(current)

    def _show_searches(self) -> None:
        for page in (self.sweep, self.lines):
            page.show_searches(self._searches.located)
        view, located = self.view, self._searches.located
        if view and located:
            new = (one for one in view.marks() if one.transition in located[-1][1].transitions)
            view.point_to(next(new, view.mark))
        self.changed.emit()


class _Layers(QAbstractListModel):
    """A sweep's are named on demand, since one over seeds can have very many."""

    def __init__(self, layers: Sweep | list[str], parent: Any) -> None:
        super().__init__(parent)
        self._layers = layers

    def rowCount(self, parent: _Index = _ROOT) -> int:
        layers = self._layers
        return 0 if parent.isValid() else len(layers) if isinstance(layers, list) else layers.layers

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> str | None:
        layers, row = self._layers, index.row()
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        return (
            layers[row] if isinstance(layers, list) else layers.describe(layers.layer_values(row))
        )
