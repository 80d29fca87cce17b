"""The parameter dock. Most fields act on the running lattice; size, start and seed restart it."""

import secrets
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QToolButton, QWidget

from tolgui.base.errors import InputError
from tolgui.gui.common.fields import ParameterForm, explain
from tolgui.gui.common.theme import set_icon
from tolgui.gui.common.widgets import describe, heading, row
from tolgui.gui.lattice.controller import Controller
from tolgui.gui.lattice.messages import Snapshot
from tolgui.gui.lattice.player import Player
from tolgui.model import parameters as p

_SECTIONS: dict[str, tuple[p.Parameter[Any], ...]] = {
    "Game": p.GAME_PARAMETERS,
    "Lattice": (p.NOISE, p.NEIGHBORHOOD, p.ENGINE),
    "Start": (p.SIZE, p.START, p.SEED),
}
_RESTARTING = {one.name for one in _SECTIONS["Start"]}


class ParameterPanel(ParameterForm):
    restarted = Signal()

    def __init__(self, controller: Controller) -> None:
        super().__init__(one for section in _SECTIONS.values() for one in section)
        self._controller = controller
        self.rows.setContentsMargins(8, 2, 8, 4)
        self.rows.setVerticalSpacing(3)
        for title, section in _SECTIONS.items():
            self.rows.insertRow(self._row_of(self.fields[section[0].name]), heading(title))
        self._add_dice()
        self.changed.connect(self._change)
        controller.updated.connect(self._show)

    def _row_of(self, field: QWidget) -> int:
        return int(self.rows.getWidgetPosition(field)[0])  # type: ignore[index]

    def _add_dice(self) -> None:
        dice, seed = QToolButton(), self.fields["seed"]
        set_icon(dice, "dice-5-outline")
        describe(dice, "New seed", "Start again with a new seed.")
        dice.clicked.connect(self.new_seed)
        place = self._row_of(seed)
        self.rows.removeWidget(seed)
        self.rows.setLayout(place, self.rows.ItemRole.FieldRole, row(seed, dice))

    def new_seed(self) -> None:
        self._change("seed", secrets.randbelow(1_000_000))

    def _change(self, name: str, value: object) -> None:
        settings = self._controller.settings
        try:
            changed = settings.updated({name: value})
        except InputError as error:
            explain(self.fields[name], str(error))
            self.set_values(settings.values())
            return

        def change(player: Player) -> None:
            (player.editor.reset if name in _RESTARTING else player.editor.update)({name: value})

        if name in _RESTARTING:
            self.restarted.emit()
        self._controller.send_change(changed, change)

    def _show(self, snapshot: Snapshot) -> None:
        self.set_values(snapshot.settings.values())
