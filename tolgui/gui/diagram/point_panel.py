"""The panel that tells of what is under the cursor, and what there is to watch."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from tolgui.experiments.sweep.points import describe, game_of
from tolgui.experiments.trace.section import Watchable
from tolgui.gui.common import widgets as w
from tolgui.gui.common.theme import theme
from tolgui.gui.diagram.readouts import EvidenceView, Key
from tolgui.gui.diagram.stage import Stage
from tolgui.mixed.study import Request as Orbit

_HINT = (
    "Hover over a point for its numbers. Click it to watch it live.\n\n"
    "Drag across a boundary to locate it, with an error bar."
)


class PointPanel(QWidget):
    def __init__(self, stage: Stage) -> None:
        super().__init__()
        self._stage = stage
        self.text, self.evidence, self.key = w.label(_HINT, wrap=True), EvidenceView(), Key()
        self.text.setAccessibleName("The point under the cursor")
        self.text.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.text.setMinimumSize(220, 10 * self.fontMetrics().lineSpacing())
        self.key.setMinimumHeight(40)
        self.setLayout(
            w.column(self.text, self.evidence.title, self.evidence, w.heading("Key"), self.key)
        )
        for signal in (stage.changed, theme().changed):
            signal.connect(self._show_key)
        for signal in (stage.changed, stage.sweep.pointed, stage.lines.pointed):
            signal.connect(self._show_point)

    def to_watch(self) -> tuple[Watchable, str] | None:
        """What lies under the cursor, and a note on it."""
        stage, view = self._stage, self._stage.view
        if view is stage.sweep and (chart := stage.sweep.chart) and stage.sweep.row >= 0:
            sweep, row = chart.diagram.sweep, chart.diagram.rows[stage.sweep.row]
            if sweep.population == "lattice":
                return chart.diagram.settings(row), ""
            values = sweep.point(row.point)
            return Orbit.of(game_of(sweep.model, values), values["group_size"], values["start"]), ""
        if not (view and view.section and view.place):
            return None
        experiment = view.mark.transition.experiment if view.mark else None
        note = ". ".join(self._lines()[:2]) if view.mark else ""
        return view.section.to_watch(view.place, experiment), note

    def _show_key(self) -> None:
        stage, lines = self._stage, self._stage.lines
        if stage.view is lines and lines.traced and lines.panel:
            self.key.show_panel(lines.traced, lines.panel)
        elif stage.view and stage.sweep.chart:
            self.key.show_chart(stage.sweep.chart, stage.sweep.color)
        else:
            self.key.clear()

    def _show_point(self) -> None:
        mark = self._stage.view and self._stage.view.mark
        self.text.setText("\n".join(self._lines()))
        self.evidence.show_transition(mark.transition if mark else None)

    def _lines(self) -> list[str]:
        stage, view = self._stage, self._stage.view
        if view is stage.sweep and (chart := stage.sweep.chart) and stage.sweep.row >= 0:
            return chart.diagram.summary(chart.diagram.rows[stage.sweep.row])
        if not (view and view.section and view.place):
            return [_HINT]
        model = view.section.model
        place = {axis.name: x for axis, x in zip(view.section.axes, view.place, strict=False)}
        if not view.mark:
            phase = stage.lines.panel.phase_at(*view.place) if stage.lines.panel else ""
            return [describe(model, place) + (f": {phase}" if phase else ""), "", _HINT]
        found = view.mark.transition
        symbol = describe(model, {found.parameter: place.pop(found.parameter)}).partition(" = ")[0]
        where = f" ({describe(model, place)})".replace(" = ", "\N{NBSP}=\N{NBSP}") if place else ""
        why = f"{found.kind.capitalize()}: {found.reason}"
        return [found.headline(symbol) + where, why, "", "Click to watch it live."]
