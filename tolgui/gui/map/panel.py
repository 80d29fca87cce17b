"""The map's panel: which picture holds for the lattice's settings, and what a click does."""

from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from tolgui.gui.common.entries import commit_entries
from tolgui.gui.common.tasks import Task
from tolgui.gui.common.theme import theme
from tolgui.gui.common.widgets import column, label, tooltip
from tolgui.gui.export.offer import Offer, exportable
from tolgui.gui.lattice.controller import Controller
from tolgui.gui.lattice.player import Player
from tolgui.gui.map.picture import MapPicture

if TYPE_CHECKING:
    from tolgui.experiments.trace.shipped import Shipped
    from tolgui.figures.plot import Plot

_OFFER = "map"


class MapPanel(QWidget):
    """It reads its lines when it is first seen."""

    restarted = Signal(str)  # why

    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self._controller, self._asked = controller, False
        self._map: Shipped | None = None
        self.picture: MapPicture | None = None
        self.text = label(wrap=True, muted=True)
        self.text.setMinimumWidth(1)
        self._box = column(self.text)
        self._box.setContentsMargins(6, 4, 6, 2)
        self._box.setSpacing(0)
        self.setLayout(self._box)
        controller.settings_changed.connect(self._show)
        theme().changed.connect(self._show)

    def showEvent(self, event: QShowEvent) -> None:
        if not self._asked:
            self._asked = True
            Task(self, _load).then(self._build)

    def offers(self) -> list[Offer]:
        found = self._map

        def make(*_: object) -> "Plot":
            from tolgui.figures.traced import TracedPlot

            assert found
            return TracedPlot(found.chart)

        return (
            [Offer(_OFFER, "Precomputed map", make)] if self.picture and self.picture.panel else []
        )

    def _build(self, found: "Shipped") -> None:
        self._map, chart = found, found.chart
        known = chart.plan.requests[0].finder.game.parameters
        across, up = (known[axis.name].symbol for axis in chart.axes)
        picture = self.picture = MapPicture(chart.axes, (across, up))
        self._box.insertWidget(0, picture, 1)
        self.setToolTip(tooltip(f"Precomputed by tolgui {found.version} with: {found.command}"))
        picture.pointed.connect(self._show)
        picture.chosen.connect(self._go)
        exportable(picture, _OFFER)
        self._show()

    def _show(self) -> None:
        if not (self._map and (picture := self.picture)):
            return
        from tolgui.figures.colors import phase_colors

        settings, chart = self._controller.settings, self._map.chart
        panel = picture.panel = self._map.panel_for(settings)
        picture.setVisible(panel is not None)
        self.text.setWordWrap(panel is None)
        if panel is None:
            self.text.setText(
                f"The precomputed map holds only for {self._map.needs(settings)}. "
                "Trace your own in the Phase diagram tab."
            )
            return
        across, up = (axis.name for axis in chart.axes)
        picture.here = settings[across], settings[up]
        picture.fills = phase_colors(settings.model, chart.phases, theme().palette_name)
        picture.update()
        x, y = picture.pointer or picture.here
        where = f"{settings.describe({across: x, up: y})}: {self._phase_at(x, y) or 'off the map'}"
        self.text.setText(f"Precomputed, {panel.title}. {where}")

    def _phase_at(self, x: float, y: float) -> str:
        """The frame belongs to the map."""
        picture = self.picture
        assert picture and picture.panel
        inside = (
            at + 1e-6 * axis.span * ((at == axis.low) - (at == axis.high))
            for at, axis in zip((x, y), picture.axes, strict=True)
        )
        return picture.panel.phase_at(*inside)

    def _go(self, x: float, y: float) -> None:
        """The lattice goes on, unless it has lost a strategy that the phase there needs."""
        if not (self.picture and commit_entries(self) and self.picture.panel):
            return
        controller, phase = self._controller, self._phase_at(x, y)
        changes: dict[str, Any] = dict(
            zip((a.name for a in self.picture.axes), (x, y), strict=True)
        )
        needed = list(controller.settings.model.members(phase))

        def go(player: Player) -> None:
            if player.run.lattice.counts[needed].all():
                player.editor.update(changes)
            else:
                player.editor.reset(changes)
                self.restarted.emit(f"{phase} needs a strategy that had died out.")

        controller.send_change(controller.settings.updated(changes), go)


def _load(_: object) -> "Shipped":
    import tolgui.figures.colors  # noqa: F401  (off the GUI thread)
    from tolgui.experiments.trace.shipped import shipped

    return shipped()
