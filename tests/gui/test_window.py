"""Running, watching and rewinding in the real window."""

import math

import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QAction, QColor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSlider,
    QAbstractSpinBox,
    QComboBox,
    QDockWidget,
    QLineEdit,
    QMenu,
    QScrollBar,
    QTabBar,
    QTextBrowser,
)

from tests.gui.driver import LEFT, Driver
from tolgui import Simulation
from tolgui.experiments.presets import LATTICE_PRESETS, MIXED_PRESETS
from tolgui.gui.common.theme import theme
from tolgui.gui.main_window import TABS


def menu_item(app, menu, text):
    return next(one for one in app.window.menus.menus[menu].actions() if text in one.text())


def shown_color(app, cell):
    return app.canvas.viewport().grab().toImage().pixelColor(app.pixel(cell))


def test_the_window_opens_on_the_papers_model_evolving(qtbot):
    app = Driver(qtbot)
    try:
        app.wait(lambda: app.controller.snapshot and app.controller.snapshot.mcs > 2)
        assert app.controller.snapshot.settings.caption() == "r = 2.7, γ = 0.15, H = 2"
        assert "vector engine  ·  no-synergy rule" in app.lattice.status.text()
        assert not app.window.isWindowModified()
    finally:
        app.close()


@pytest.mark.parametrize("engine", ["exact", "vector"])
def test_a_run_is_the_same_however_it_is_paused_and_watched(app, engine):
    app.lattice.parameters.changed.emit("engine", engine)
    app.set(seed=7, start="DM")
    app.keys(".", ".", "P", "Ctrl+L", "Space")
    app.drag((3, 3))
    app.keys("Space")
    first = app.at_rest().mcs
    app.run_to(first + 37)
    app.in_dialog(
        app.lattice.transport.until.trigger,
        lambda d: app.enter(d.form.fields["t"], str(first + 100)),
    )
    assert app.at_rest().mcs == first + 100
    headless = Simulation(size=(60, 40), seed=7, start="DM", engine=engine)
    headless.run(first + 100)
    assert (app.cells() == headless.cells).all()


@pytest.mark.parametrize("locale", ["de_DE", "en_US"])
def test_comma_and_dot_both_mark_decimals(app, locale):
    app.window.setLocale(QLocale(locale))
    assert app.set(r="3,5", gamma="0.25").settings.caption("r", "gamma") == "r = 3.5, γ = 0.25"


def test_a_refused_value_changes_nothing(app):
    assert (
        app.set(r="many", threshold=7, size=3).settings.caption("r", "threshold", "size")
        == "r = 2.7, H = 2, size = 60x40"
    )
    assert app.lattice.parameters.fields["threshold"].text() == "2"


def test_a_refusal_is_explained_also_when_tab_ends_the_input(app):
    field = app.lattice.parameters.fields["gamma"]
    app.activate()
    field.setFocus()
    field.selectAll()
    QTest.keyClicks(field, "-1")
    QTest.keyClick(field, Qt.Key.Key_Tab)
    assert app.settle().settings["gamma"] == 0.15
    assert app.bubbles() == ["Inspection cost γ must be from 0 to 1000, not -1."]
    app.set(gamma=0.2)
    assert not app.bubbles()


def test_figure_5_is_a_document_of_its_own(app):
    app.in_dialog(app.lattice.files.save.trigger, "Save")
    app.settle()
    assert app.lattice.document.path
    menu_item(app, "Paper", "Invasion of Fig. 5").trigger()
    lab = app.lattice.invasion.lab
    app.wait(lambda: lab.result and lab.contest)
    assert (app.lattice.document.path, app.window.isWindowModified()) == (None, False)
    app.controller.send(lambda player: player.set_speed(math.inf))
    app.wait(lambda: lab.contest.winner)
    assert (lab.result.winner, app.at_rest().t > 0) == ("outer", True)
    assert (lab.contest.winner, lab.contest.mcs) == ("outer", lab.result.replicas[0].mcs)


def test_a_change_acts_on_the_running_lattice_and_is_marked(app):
    app.run_to(20)
    app.set(r=3.2)
    snapshot = app.run_to(40)
    headless = Simulation(size=(60, 40))
    headless.run(20)
    headless.update(r=3.2)
    headless.run(20)
    assert snapshot.mean_payoff == headless.mean_payoff
    app.lattice.charts.redraw()
    assert [(mark.mcs, mark.label) for mark in snapshot.marks] == [(20, "r = 3.2")]
    assert app.lattice.charts.fractions.marks.getData()[0].tolist() == [20, 20]


def test_space_runs_while_a_field_has_the_focus(app):
    app.activate()
    app.set(r=3)
    QTest.keyClick(app.window.focusWidget(), Qt.Key.Key_Space)
    assert app.settle().running


def test_plots_draw_few_points_after_millions_of_steps(app):
    app.set(start="C")
    snapshot = app.run_to(50_000_000)
    for _ in range(2):
        app.keys("Ctrl+L")
        assert 100 < len(app.lattice.charts.payoff.curves[0].getData()[0]) < 1000
    assert len(snapshot.history) < 40_000


def test_the_timeline_rewinds_replays_and_branches(app):
    app.set(start="DM")
    app.run_to(150)
    then = app.cells()
    app.run_to(400)
    last = app.cells()
    timeline = app.lattice.stage.timeline
    app.enter(timeline.time, "150")
    assert (app.at_rest().end, (app.cells() == then).all()) == (400, True)
    QTest.keyClick(timeline.slider, Qt.Key.Key_End)
    assert (app.at_rest().mcs, (app.cells() == last).all()) == (400, True)
    QTest.mouseClick(timeline.slider, LEFT)
    middle = app.at_rest().mcs
    assert 180 < middle < 220
    assert app.set(gamma=0.3).end == middle


def test_cells_show_in_the_palette_or_by_payoff(app):
    cells = app.cells()
    try:
        for palette in map(app.controller.settings.model.palette, ("paper", "colorblind")):
            theme().set_palette(palette.name)
            for cell in ((0, 0), (39, 59), (20, 31), (5, 44)):
                assert shown_color(app, cell) == QColor(palette.colors[cells[cell]])
    finally:
        theme().set_palette("paper")
    app.keys("P")
    payoffs = Simulation(size=(60, 40)).payoffs
    poorest, richest = (divmod(int(at), 60) for at in (payoffs.argmin(), payoffs.argmax()))
    assert shown_color(app, richest).green() > shown_color(app, poorest).green() + 100


def test_the_inspector_explains_the_clicked_cell(app):
    app.set(start="M")
    app.keys("D")
    app.enter(app.lattice.paint.size_field, "1")
    app.drag((10, 11), (10, 12))
    app.keys("H")
    app.drag((10, 10))
    app.wait(lambda: "Tolerant</b> at (10, 10)" in app.lattice.inspector.text())
    text = app.lattice.inspector.text()
    assert (text.count(">M<"), text.count(">–<")) == (1, 4)  # it abstains in one group
    assert (
        "cell (10, 10): M, payoff 1.30" in app.lattice.status.text()
    )  # (0.85 + 1.01 + 3 · 1.55) / 5


def test_every_preset_starts_with_its_sentence(app):
    app.in_dialog(menu_item(app, "Paper", LATTICE_PRESETS[0].title).trigger, "Discard")
    for preset in LATTICE_PRESETS:
        app.settle()
        menu_item(app, "Paper", preset.title).trigger()
        snapshot = app.settle()
        assert (snapshot.settings, snapshot.running) == (preset.game, True)
        assert app.lattice.stage.note.text() == preset.watch
    menu_item(app, "Paper", MIXED_PRESETS[1].title).trigger()
    app.wait(lambda: "Well-mixed" in app.window.workspaces)
    assert app.window.workspaces["Well-mixed"].controls.form.values()["r"] == 3.8


def test_help_and_about_show_their_pages(app):
    for item, words in (("Game", "public goods game"), ("About", "042813")):
        menu_item(app, "Help", item).trigger()
        page = app.window.findChildren(QTextBrowser)[-1]
        assert words in page.toPlainText()


def test_an_unexpected_error_is_shown_and_logged_and_the_app_goes_on(app, caplog):
    app.controller.send(lambda player: 1 / 0)
    assert "ZeroDivisionError" in app.message()
    assert "ZeroDivisionError" in caplog.text
    assert app.run_to(5).mcs == 5


def test_layout_and_preferences_are_remembered(app, qtbot):
    app.keys("Ctrl+L", "Ctrl+.", "]")
    app.lattice.findChild(QDockWidget, "Parameters").close()
    app.in_dialog(app.window.close, "Discard")
    again = Driver(qtbot)
    try:
        assert again.lattice.findChild(QDockWidget, "Parameters").isHidden()
        assert again.lattice.charts.log_time.isChecked()
        assert again.ask(lambda player: player.speed) == 60
        assert again.lattice.paint.brush().size == 18
    finally:
        again.close()


@pytest.mark.parametrize("tab", TABS)
def test_every_control_is_named_reachable_and_fits_a_small_screen(app, tab):
    app.window.switch_to(tab)
    app.wait(lambda: tab in app.window.workspaces)
    workspace = app.window.workspaces[tab]
    for kind in (QAbstractButton, QAbstractSlider, QAbstractSpinBox, QComboBox):
        for control in workspace.findChildren(kind):
            qts_own = isinstance(control.parent(), QTabBar | QLineEdit | QDockWidget)
            qts_own |= control.objectName().startswith("qt_")
            if not (qts_own or isinstance(control, QScrollBar)):
                assert control.accessibleName() or control.text(), control
                assert control.focusPolicy() & Qt.FocusPolicy.TabFocus, control.accessibleName()
    smallest = app.window.minimumSizeHint()
    assert smallest.width() <= 1280
    assert smallest.height() <= 660
    in_menus = [
        item
        for item in app.window.findChildren(QAction)
        if any(isinstance(o, QMenu) for o in item.associatedObjects())
    ]
    front = [item for item in in_menus if tab == TABS[0] or workspace.isAncestorOf(owner(item))]
    keys = [key.toString() for item in front for key in item.shortcuts()]
    assert not {key for key in keys if keys.count(key) > 1}


def owner(item):
    while not item.isWidgetType():
        item = item.parent()
    return item
