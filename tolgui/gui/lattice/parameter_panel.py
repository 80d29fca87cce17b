"""The parameter dock. Most fields act on the running lattice; size, start and seed restart it."""

import secrets

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSizePolicy, QToolButton

from tolgui.base.errors import InputError
from tolgui.gui.common.fields import explain
from tolgui.gui.common.game_form import GameForm
from tolgui.gui.common.theme import set_icon
from tolgui.gui.common.widgets import action, action_button, describe, heading, row
from tolgui.gui.lattice.controller import Controller
from tolgui.gui.lattice.player import Player
from tolgui.model.parameters import VARIATIONS
from tolgui.model.settings import Settings

_LIVE = ("noise", "neighborhood", "engine", *(one.name for one in VARIATIONS))
_RESTARTING = ("size", "start", "seed")


class ParameterPanel(GameForm):
    restarted = Signal()

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller.settings, (*_LIVE, *_RESTARTING))
        self._controller = controller
        self.rows.setContentsMargins(8, 2, 8, 4)
        self.rows.setVerticalSpacing(3)
        self.variations = action(
            self,
            "&Variations",
            self._fold,
            tip="Show mutation and whose games make a payoff. They stay in sight while in force",
            checkable=True,
        )
        self._add_headings()
        self._add_dice()
        self.changed.connect(self._change)
        controller.settings_changed.connect(self._show)
        self._show(controller.settings)

    def _add_headings(self) -> None:
        fold = action_button(self.variations)
        fold.setAutoRaise(True)
        fold.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        fold.setFixedHeight(self.fontMetrics().height() + 4)
        fold.setLayoutDirection(Qt.LayoutDirection.RightToLeft)
        self.rows.insertRow(self.row_of(_LIVE[0]), row(heading("Lattice"), None, fold))
        self.rows.insertRow(self.row_of(_RESTARTING[0]), heading("Start"))
        self.rows.insertRow(0, heading("Game"))
        self.rows_above = 1

    def _add_dice(self) -> None:
        dice, seed = QToolButton(), self.fields["seed"]
        set_icon(dice, "dice-5-outline")
        describe(dice, "New seed", "Start again with a new seed.")
        dice.clicked.connect(self.new_seed)
        place = self.row_of("seed")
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
            self.show_game(settings)
            return

        def change(player: Player) -> None:
            (player.editor.reset if name in _RESTARTING else player.editor.update)({name: value})

        if name in _RESTARTING:
            self.restarted.emit()
        self._controller.send_change(changed, change)

    def _show(self, settings: Settings) -> None:
        self.show_game(settings)
        self._fold()

    def _fold(self) -> None:
        settings = self._controller.settings
        if any(settings[one.name] != one.default for one in VARIATIONS):
            self.variations.setChecked(True)
        shown = self.variations.isChecked()
        set_icon(self.variations, "chevron-up" if shown else "chevron-down")
        for one in VARIATIONS:
            self.rows.setRowVisible(self.fields[one.name], shown)
