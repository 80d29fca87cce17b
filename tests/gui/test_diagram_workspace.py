import json
import shutil
from pathlib import Path

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialog, QWidget

import tolgui
from tests.experiments.sweep.helpers import compute_inline, made_up
from tests.gui.driver import LEFT, PATIENCE, press
from tolgui.experiments.invasion.setup import Invasion
from tolgui.experiments.locate.found import Experiment
from tolgui.experiments.sweep.results import read_sweep
from tolgui.gui.common.tasks import Task
from tolgui.gui.diagram import exports, figure_dialog
from tolgui.gui.diagram.fields import WorkersForm
from tolgui.gui.figures import open_figure
from tolgui.gui.main_window import DIAGRAM, LATTICE, MIXED

SAMPLE = Path(__file__).parents[1] / "samples" / "sweep-1.sqlite"
Key = Qt.Key


@pytest.fixture
def tab(app):
    return app.show_tab(DIAGRAM)


def type_into(app, tab, **texts):
    for name, text in texts.items():
        app.type(tab.controls.fields[name], text)


def rest(app, tab):
    app.settle()
    app.wait(lambda: not tab.work.running and (tab.document.settled or not tab.document.path))
    app.settle()


def pixel(view, x, y):
    return view.mapFromScene(view.getViewBox().mapViewToScene(QPointF(x, y)))


def click(view, x, y):
    QTest.mouseClick(view.viewport(), LEFT, pos=pixel(view, x, y))


def drag(view, start, end, midway=lambda: None):
    first, last = pixel(view, *start), pixel(view, *end)
    QTest.mousePress(view.viewport(), LEFT, pos=first)
    for place in ((first + last) / 2, last):
        QTest.qWait(30)  # pyqtgraph drops moves that follow each other closely
        QTest.mouseMove(view.viewport(), place)
    midway()
    QTest.mouseRelease(view.viewport(), LEFT, pos=last)


@pytest.fixture
def mixed(app, tab, monkeypatch):
    """After a small well-mixed sweep with two layers."""
    compute_inline(monkeypatch)
    QTest.keyClick(tab.controls.fields["population"], Key.Key_Down)
    type_into(app, tab, r="3,3.8", gamma="0.04,0.6", threshold="2,4", refine="0")
    tab.start.trigger()
    rest(app, tab)
    assert tab.status.text().startswith("Finished: 8 points") and not tab.stage.stale.reason
    return tab


def test_a_click_opens_a_point_of_any_layer(app, mixed):
    assert not mixed.controls.fields["size"].isVisible()
    mixed.layer_steps[1].trigger()
    app.wait(lambda: mixed.stage.sweep.chart.diagram.title == "H = 4")
    click(mixed.stage.sweep, 3.7, 0.1)
    assert "DM\nC\t0.0000\nD\t0.5090" in mixed.point.text.text()
    app.wait(lambda: MIXED in app.window.workspaces)
    game = app.window.workspaces[MIXED].controls.request.game
    assert [game[n] for n in ("r", "gamma", "threshold", "lone_rule")] == [3.8, 0.04, 4, "loner"]


def test_a_diagram_of_other_settings_is_marked(app, mixed):
    type_into(app, mixed, gamma="0.04,0.7")
    app.wait(lambda: "other settings" in mixed.stage.stale.reason)
    drag(mixed.stage.sweep, (3.4, 0.2), (3.41, 0.5))
    assert "other settings" in app.message() and not mixed.searches.located
    type_into(app, mixed, gamma="0.04;0,6")
    app.wait(lambda: not mixed.stage.stale.reason)


def test_a_drag_locates_what_the_api_does(app, mixed):
    view = mixed.stage.sweep
    drag(view, (3.4, 0.2), (3.41, 0.5), lambda: QTest.keyClick(view, Key.Key_Escape))
    rest(app, mixed)
    assert not mixed.searches.located
    drag(view, (3.4, 0.2), (3.41, 0.5))
    rest(app, mixed)
    [(request, located)] = mixed.searches.located
    r = request.to_json()["r"]
    assert (request.parameter, r, request.high) == pytest.approx(("gamma", 3.4, 0.5), abs=0.01)
    same = tolgui.locate(population="mixed", r=r, gamma=(request.low, request.high), threshold=2)
    assert located.transitions == tuple(same.transitions)
    assert mixed.point.text.text().startswith("DCM → DCL at γ = 0.3")
    assert mixed.point.evidence.isVisible()
    assert [offer.key for offer in mixed.figures()] == [exports.SWEEP, exports.EVIDENCE]
    mixed.layer_steps[1].trigger()
    app.wait(lambda: view.chart.diagram.title == "H = 4")
    assert not view.marks()


def test_locating_by_keyboard(app, mixed):
    def answer(dialog):
        QTest.keyClick(dialog.form.fields["along"], Key.Key_Down)
        app.type(dialog.form.fields["from"], "0.2")
        press(dialog, "Locate")

    app.in_dialog(mixed.locate.trigger, answer)
    rest(app, mixed)
    [mark] = mixed.stage.sweep.marks()
    assert (mark.along, mark.at) == (1, pytest.approx((3.4, 0.356), abs=0.015))


def test_one_button_traces_and_the_trace_opens_again(app, mixed, tmp_path, monkeypatch):
    type_into(app, mixed, gamma="0.2,0.6")
    app.type(mixed.controls.search.fields["scan"], "3")
    mixed.trace.trigger()
    rest(app, mixed)
    stage, traced = mixed.stage, mixed.searches.traced
    assert stage.view is stage.lines and traced.finished and not stage.stale.reason
    assert mixed.document.sweep is None  # it was of other values of γ
    assert [panel.title for panel in traced.panels] == ["H = 2", "H = 4"]
    assert [mixed.point.key.item(n).text() for n in range(3)] == ["DCL", "DCM", "discontinuous"]
    mark = stage.lines.marks()[1]
    with app.qtbot.waitSignal(mixed.watch_requested) as asked:
        click(stage.lines, *mark.at)
    assert (asked.args[0].game["r"], asked.args[0].game["gamma"]) == pytest.approx(mark.at, 1e-3)
    app.wait(lambda: MIXED in app.window.workspaces)
    app.show_tab(DIAGRAM)
    monkeypatch.setattr(exports, "choose_to_save", lambda *_: tmp_path / "lines.sqlite")
    mixed.save.trigger()
    type_into(app, mixed, r="4,4.5", threshold="1")
    mixed.start.trigger()
    rest(app, mixed)
    assert stage.view is stage.sweep and mixed.searches.traced is None
    mixed.open_store(tmp_path / "lines.sqlite")
    rest(app, mixed)
    assert mixed.searches.traced == traced and stage.view is stage.lines
    assert mixed.controls.settings()["r"] == "3,3.4,3.8" and not stage.stale.reason


def test_a_point_of_a_front_opens_its_invasion(app, tab, tmp_path):
    tab.open_store(Path(shutil.copy(SAMPLE, tmp_path)))
    rest(app, tab)
    front = Experiment({"gamma": 0.3, "size": 32}, {"inner": "DCL", "outer": "DM", "mcs": 5})
    invasion = tab.stage.sweep.section.to_watch((2.7, 0.3), front)
    app.in_dialog(lambda: tab.watch_requested.emit(invasion, ""), "Discard")
    app.settle()
    shown = Invasion.of(app.ask(lambda player: player.run.record()))
    assert (shown.title, shown.settings["gamma"]) == ("DCL (inner) against DM (outer)", 0.3)
    assert app.window.tabs.tabText(app.window.tabs.currentIndex()) == LATTICE


def test_a_stored_sweep_by_keyboard_in_every_colour(app, tab, tmp_path, monkeypatch):
    tab.open_store(Path(shutil.copy(SAMPLE, tmp_path)))
    rest(app, tab)
    view = tab.stage.sweep
    assert tab.controls.settings()["r"] == "2.7,3.6,4.5" and not tab.stage.stale.reason
    pictures = set()
    for one in tab.colors.actions():
        one.trigger()
        pictures.add(bytes(view.grab().toImage().constBits()))
    assert len(pictures) == 6
    monkeypatch.setattr(exports, "choose_to_save", lambda *_: tmp_path / "copy.sqlite")
    tab.save.trigger()
    app.settle()
    assert list(read_sweep(tmp_path / "copy.sqlite")) == list(read_sweep(SAMPLE))
    [offer] = tab.figures()
    plot = offer.make({one.name: one.default for one in offer.options}, None)
    assert list(plot.rows()) == list(read_sweep(SAMPLE))
    for key in [Key.Key_Left] * 9 + [Key.Key_Down] * 9:
        QTest.keyClick(view, key)
    app.in_dialog(lambda: QTest.keyClick(view, Key.Key_Return), "Discard")
    app.settle()
    assert (app.controller.settings["r"], app.controller.settings["gamma"]) == (2.7, 0.15)


def test_a_stopped_sweep_keeps_its_runs_and_reopens_as_unfinished(app, tab):
    type_into(app, tab, r="1,3", gamma="0.9", size="64", mcs="10000000", refine="0")
    tab.start.trigger()
    app.wait(lambda: tab.document.chart and tab.document.chart.diagram.rows)
    assert tab.document.running  # r = 1 has frozen, and r = 3 goes on
    tab.start.trigger()
    rest(app, tab)
    assert tab.status.text().startswith("Stopped")
    assert [row["phase"] for row in read_sweep(tab.document.path)] == ["L"]
    again = type(tab)()
    try:
        app.wait(lambda: "Unfinished: 1 of 2 points" in again.stage.stale.reason)
    finally:
        again.shut_down()
        again.deleteLater()


def test_the_tab_follows_the_model_and_an_integer_has_no_transition(app, tab, monkeypatch):
    compute_inline(monkeypatch, made_up(lambda values: {"D" if values["seed"] < 3 else "P": 1}))
    app.lattice.open_model(tolgui.Model.load("peer-punishment"))
    app.settle()
    assert "beta" in tab.controls.fields and "threshold" not in tab.controls.fields
    type_into(app, tab, beta="0.1", gamma="0.1", seed="1:4:1")
    tab.start.trigger()
    rest(app, tab)
    view = tab.stage.sweep
    assert [text for _, text in view.getAxis("bottom")._tickLevels[0]] == ["1", "2", "3", "4"]
    assert not view.chart.lines and not tab.locate.isEnabled()
    assert "Fraction of P" in tab.stage.colors().values()
    tab.trace.trigger()
    assert "varies continuously" in app.message()


@pytest.mark.filterwarnings("ignore::tolgui.InputWarning")
def test_bad_input_is_explained_before_and_at_the_start(app, tab):
    app.wait(lambda: "70 runs: about" in tab.controls.outlook.text())
    type_into(app, tab, gamma="0:0.1:1")
    app.wait(lambda: "for steps of 0.1 write 0:1:0.1" in tab.controls.outlook.text())
    type_into(app, tab, r="2:3:0")
    app.wait(lambda: "must not be zero" in tab.controls.outlook.text())
    tab.start.trigger()
    assert "must not be zero" in app.message() and not tab.work.running


def test_a_range_can_be_chosen_in_a_dialog(tab):
    field = tab.controls.fields["sigma"]
    field.ask_range()
    field.findChild(QDialog).accept()
    assert field.text() == "1:2:0.2"


def test_workers_are_remembered(app, tab):
    app.enter(tab.controls.workers.fields["workers"], "3")
    assert WorkersForm().choice()["workers"] == 3


def test_the_figure_dialog(qtbot, tmp_path, monkeypatch):
    qtbot.addWidget(parent := QWidget())
    for number in (1, 1, 4):
        open_figure(parent, number)
    simplex, lattice = parent.findChildren(figure_dialog.FigureDialog)
    assert "runs: about" in lattice.outlook.text()
    lattice.compute.click()
    lattice.compute.click()
    qtbot.waitUntil(lambda: lattice.status.text().startswith("Stopped"), timeout=PATIENCE)
    assert not lattice.save.isEnabled()
    qtbot.waitUntil(lambda: not simplex.preview.image.isNull(), timeout=PATIENCE)
    monkeypatch.setattr(figure_dialog, "choose_to_save", lambda *_: tmp_path / "f.svg")
    simplex.save.click()
    qtbot.waitUntil(lambda: not parent.findChildren(Task), timeout=PATIENCE)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["f.csv", "f.json", "f.svg"]
    assert json.loads((tmp_path / "f.json").read_text())["figure"] == 1
