"""Themes, axes, marks and what is remembered."""

import itertools
import math
import shutil
from pathlib import Path

import pytest
from PySide6.QtGui import QColor, QFontMetrics, QPalette
from PySide6.QtWidgets import QLabel, QMenu, QToolButton, QWidget

from tests.gui.driver import Driver
from tolgui.base.folders import config_folder
from tolgui.gui.common.plots import ThemedPlot
from tolgui.gui.common.stale import StaleMark
from tolgui.gui.common.theme import Theme, theme
from tolgui.gui.main_window import TABS


def test_every_panel_follows_a_switch_of_theme(app):
    try:
        for appearance in ("dark", "light"):
            theme().set_appearance(appearance)
            app.settle()
            dark = appearance == "dark"
            paint = app.lattice.paint
            assert (paint.grab().toImage().pixelColor(2, 2).lightness() < 128) == dark
            for part in app.lattice.findChildren(QToolButton) + paint.findChildren(QWidget):
                assert (part.palette().color(QPalette.ColorRole.Window).lightness() < 128) == dark
    finally:
        theme().set_appearance("system")


@pytest.mark.parametrize("width", [200, 330, 900])
def test_labels_of_logarithmic_time_never_touch(qtbot, width):
    qtbot.addWidget(holder := QWidget())
    plot = ThemedPlot("Plot")
    plot.setParent(holder)
    axis = plot.getAxis("bottom")
    advance = QFontMetrics(axis.font()).horizontalAdvance
    for first, last in [(1, 5), (1, 100), (1, 150), (40, 90), (1, 1e4), (1, 1e12), (5e6, 5.1e6)]:
        low, high = math.log10(first), math.log10(last)
        ((_, ticks),) = axis.logTickValues(low, high, width, [])
        labels = zip(ticks, axis.logTickStrings(ticks, 1, 1), strict=True)
        assert ticks
        for (left, one), (right, other) in itertools.pairwise(labels):
            assert (right - left) / (high - low) * width > (advance(one) + advance(other)) / 2


def test_panels_are_listed_in_a_fixed_order(app):
    (menu,) = (one for one in app.window.findChildren(QMenu) if one.title() == "Pane&ls")
    titles = [item.text() for item in menu.actions()]
    assert titles[:5] == ["Parameters", "Paint", "Plots", "Cell inspector", "Notes"]


def test_a_stale_result_is_faded_under_its_reason(qtbot):
    qtbot.addWidget(result := QLabel(autoFillBackground=True))
    result.setPalette(QPalette(QColor("blue")))
    qtbot.addWidget(mark := StaleMark(result))
    fresh = result.grab().toImage()
    mark.set_reason("This is for <b>γ = 0.15.")
    assert (mark.isVisible(), mark.text()) == (True, "⚠ This is for <b>γ = 0.15.")
    assert result.grab().toImage() != fresh
    mark.set_reason("")
    assert (mark.isVisible(), result.grab().toImage()) == (False, fresh)


def test_the_preferences_of_the_first_release_open(qtbot):
    config_folder().mkdir(parents=True, exist_ok=True)
    shutil.copy(
        Path(__file__).parents[1] / "samples/preferences-1.ini", config_folder() / "tolgui.ini"
    )
    look = Theme()
    assert (look.palette_name, look.appearance) == ("colorblind", "dark")
    app = Driver(qtbot)
    try:
        assert app.lattice.charts.log_time.isChecked()
        assert (app.ask(lambda player: player.speed), app.lattice.paint.brush().size) == (60, 18)
        for tab in TABS:
            workspace = app.show_tab(tab)
            for title, dock in workspace.docks.items():
                assert not dock.isFloating()
                assert workspace.dockWidgetArea(dock).value, title
        hidden = [title for title, dock in app.lattice.docks.items() if dock.isHidden()]
        assert hidden == ["Notes"]
    finally:
        app.close()
