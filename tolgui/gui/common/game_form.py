"""A form whose fields follow the model."""

from collections.abc import Iterable

from PySide6.QtCore import Signal

from tolgui.gui.common.fields import ParameterForm, TypedField
from tolgui.model.settings import Game


class GameForm(ParameterForm):
    """A field for each of the model's parameters, then for the game's `others`, by name.

    A subclass that puts rows above the model's counts them in `rows_above`.
    """

    rebuilt = Signal()  # the model's fields were replaced

    def __init__(self, game: Game, others: Iterable[str] = ()) -> None:
        self._own, self._others = game.model.parameters, tuple(others)
        super().__init__([*self._own, *map(game.parameter, self._others)])
        self.rows_above = 0
        self.set_values(game.values())

    def show_game(self, game: Game) -> None:
        """Show its values, without signalling `changed`."""
        if game.model.parameters != self._own:
            for one in self._own:
                self.remove_field(one.name)
            self._own = game.model.parameters
            for row, one in enumerate(self._own, self.rows_above):
                self.add_field(one, row)
            self.rebuilt.emit()
        for name in self._others:
            if isinstance(made := self.fields[name], TypedField):
                made.set_parameter(game.parameter(name))
        self.set_values(game.values())
