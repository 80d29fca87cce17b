"""Export Figure, and invasions whose result no longer belongs to the screen, in the real window."""

import csv
import json

import numpy as np
import pyqtgraph as pg
import pytest
from PIL import Image
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent, QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu, QToolButton

from tests.gui.driver import LEFT
from tolgui.experiments.invasion.setup import Invasion
from tolgui.gui.export import dialog as export_dialog
from tolgui.gui.export.dialog import ExportDialog
from tolgui.model.model import Model

DUEL = Invasion.from_keywords(inner="C", outer="L", settle=5)


def shown(app, kind):
    return next((one for one in app.window.findChildren(kind) if one.isVisible()), None)


def drawn(app):
    """The dialog, once its preview is up to date."""
    app.wait(lambda: (dialog := shown(app, ExportDialog)) and not dialog.preview.busy)
    return shown(app, ExportDialog)


def export_from_menu(app):
    app.wait(lambda: shown(app, QMenu))
    menu = shown(app, QMenu)
    menu.close()
    menu.actions()[-1].trigger()
    return drawn(app)


def right_click(app, plot):
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, QPoint(40, 40), QPoint(40, 40))
    QApplication.sendEvent(plot.viewport(), event)
    return export_from_menu(app)


@pytest.fixture
def save(app, monkeypatch, tmp_path):
    def write(dialog, name):
        monkeypatch.setattr(export_dialog, "choose_to_save", lambda *_: tmp_path / name)
        (dialog.numbers if name.endswith(".csv") else dialog.save).click()
        app.wait(lambda: dialog.status.text() == f"Saved {tmp_path / name}")
        return tmp_path / name

    return write


def test_a_right_click_exports_the_lattice_as_it_is(app, save):
    app.run_to(7)
    app.drag((5, 5), button=Qt.MouseButton.RightButton)
    dialog = export_from_menu(app)
    assert dialog.kind.value() == "lattice" and dialog.status.text().startswith("86 × ")
    rows = list(csv.DictReader(save(dialog, "cells.csv").read_text().splitlines()))
    assert ["CDLM".index(row["strategy"]) for row in rows] == app.cells().ravel().tolist()
    with Image.open(save(dialog, "cells.png")) as image:
        about, size = json.loads(image.text["Description"]), image.size
    assert (about["times"], about["inset"], about["settings"]["size"]) == ([7], None, [60, 40])
    dialog.copy.click()
    app.wait(lambda: dialog.status.text().startswith("Copied"))
    assert QGuiApplication.clipboard().image().size().toTuple() == size
    QGuiApplication.clipboard().clear()
    dialog.reject()


def test_a_plot_opens_on_its_own_figure_with_its_own_time_axis(app, save):
    app.run_to(120)
    app.lattice.charts.log_time.trigger()
    dialog = right_click(app, app.lattice.charts.payoff)
    assert dialog.kind.value() == "series"
    assert ">10²</text>" in save(dialog, "series.svg").read_text()
    dialog.reject()


def test_typed_times_are_used_and_impossible_ones_explained(app, save):
    app.run_to(9)
    app.keys("Ctrl+E")
    dialog = drawn(app)
    dialog.kind.setCurrentIndex(dialog.kind.findData("snapshots"))
    dialog.kind.activated.emit(0)
    times = dialog.options["snapshots"].fields["times"]
    app.enter(times, "-4,2")
    assert "must be 0 or later" in drawn(app).preview.problem and not dialog.save.isEnabled()
    app.enter(times, "1")
    app.type(times, "3 8")
    rows = csv.DictReader(save(dialog, "stills.csv").read_text().splitlines())
    assert [row["t"] for row in rows] == ["3", "8"]
    app.type(times, "1000000000")  # closing ends even such a replay
    QTest.keyClick(times, Qt.Key.Key_Return)
    assert dialog.preview.busy
    dialog.reject()
    app.settle()


def test_every_lattice_and_plot_of_every_tab_has_the_menu(app):
    for number in range(app.window.tabs.count()):
        app.keys(f"Ctrl+{number + 1}")
    plots = app.window.findChildren(pg.GraphicsView)
    custom = Qt.ContextMenuPolicy.CustomContextMenu
    assert len(plots) >= 8
    assert not [one.accessibleName() for one in plots if one.contextMenuPolicy() != custom]


def click(app, tool):
    (button,) = (b for b in app.window.findChildren(QToolButton) if b.defaultAction() is tool)
    QTest.mouseClick(button, LEFT)


def measured(app):
    lab = app.lattice.invasion.lab
    app.at_rest()
    app.wait(lambda: lab.result and not lab.measuring)
    return lab.result


@pytest.fixture
def panel(app):
    """After a duel that L has won. Its r was typed, and never entered."""
    made = app.lattice.invasion
    app.lattice.raise_panels("Invasion")
    made.form.show_setup(DUEL)
    made.form.set_values({"replicas": 2})
    app.type(app.lattice.parameters.fields["r"], "1.7")
    click(app, made.start)
    assert measured(app).setup.settings["r"] == 1.7
    assert (made.results.headline.text(), made.results.mark.reason) == ("L (outer) wins", "")
    return made


def test_a_result_at_other_parameters_is_marked_until_it_is_measured_again(app, panel, save):
    app.controller.send(lambda player: player.seek(10))
    app.at_rest()
    app.set(r=2.7)
    app.keys("Space")
    app.at_rest()
    results, reason = panel.results, "These replicas ran at r = 1.7, not at r = 2.7."
    assert panel.lab.contest.winner == "inner"
    assert results.headline.text().startswith("Out of date") and reason in results.mark.reason
    dialog = right_click(app, results.territory)
    assert reason in " ".join(save(dialog, "fronts.svg").read_text().split())
    assert reason in save(dialog, "fronts.csv").read_text()
    dialog.reject()
    click(app, panel.measure)
    measured(app)
    assert results.headline.text() == "C (inner) wins"
    assert "changed on the way" in results.mark.reason


def test_paint_another_model_and_another_set_up_each_mark_the_result(app, panel):
    mark, model = panel.results.mark, app.controller.settings.model
    app.enter(panel.form.fields["settle"], "9")
    assert "settle (MCS) 5" in mark.reason and not panel.measure.isEnabled()
    app.enter(panel.form.fields["settle"], "5")
    assert not mark.isVisible()
    app.ask(lambda player: player.run.paint("cells", 0, 0, np.zeros((9, 9), np.uint8)))
    app.run_to(app.settle().mcs + 1)
    assert "lack the paint" in mark.reason
    app.lattice.apply_model(Model.load(model.text.replace('"Loner"', '"Hermit"')))
    app.settle()
    assert "before the model was changed" in mark.reason


def test_another_model_brings_its_own_strategies_and_example(app, panel):
    model = Model.load("tolerance-levels")
    app.lattice.open_model(model)
    app.settle()
    assert not panel.lab.result and len(panel.form.inner.buttons) == 8
    assert [str(side.value()) for side in (panel.form.inner, panel.form.outer)] == ["D+C+L", "D+M2"]
    click(app, panel.example)
    app.wait(lambda: panel.lab.setup)
    assert panel.lab.setup.same_as(Invasion.from_keywords(model))
