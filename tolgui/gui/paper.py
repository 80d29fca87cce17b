"""The Paper menu: presets to watch, the invasion of Fig. 5, and the eight figures."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from tolgui.experiments.invasion.setup import Invasion
from tolgui.experiments.presets import LATTICE_PRESETS, MIXED_PRESETS, TOLERANCES, Preset
from tolgui.gui.common.widgets import action
from tolgui.gui.figures import FIGURES, open_figure
from tolgui.model.settings import Game

INVASION_NOTE = (
    "Two phases settle behind walls, which open at t = 0. Cooperators (dark blue) push into M, "
    "defectors follow them, and M then clears the defectors: the middle band loses."
)


def paper_actions(
    window: QWidget,
    show_game: Callable[[Game | Invasion, str], None],
    show_tolerances: Callable[[], None],
) -> list[QAction | None]:
    def item(preset: Preset) -> QAction:
        return action(
            window,
            preset.title,
            partial(show_game, preset.game, preset.watch),
            tip=preset.watch,
        )

    invasion = action(
        window,
        "The &Invasion of Fig. 5",
        lambda: show_game(Invasion(), INVASION_NOTE),
        icon="sword-cross",
        tip=INVASION_NOTE,
    )
    compare = action(
        window, "Compare &Tolerances", show_tolerances, icon="compare", tip=TOLERANCES.watch
    )
    figures = QMenu("Compute a &Figure", window)
    for number, title in FIGURES.items():
        figures.addAction(
            action(window, f"Fig. &{number}: {title}…", partial(open_figure, window, number))
        )
    presets = [*map(item, LATTICE_PRESETS), None, *map(item, MIXED_PRESETS)]
    return [invasion, compare, figures.menuAction(), None, *presets]
