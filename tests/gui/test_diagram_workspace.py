import shutil
from pathlib import Path

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QAbstractSpinBox, QComboBox, QDialog, QMessageBox, QWidget

from tests.experiments.sweep.helpers import compute_inline
from tolgui.experiments.sweep.results import read_sweep
from tolgui.gui.common.tasks import Task
from tolgui.gui.diagram import exports, figure_dialog
from tolgui.gui.diagram.fields import ValuesField
from tolgui.gui.diagram.workspace import DiagramWorkspace
from tolgui.gui.figures import open_figure

SAMPLE = Path(__file__).parents[1] / "samples" / "sweep-1.sqlite"
PATIENCE = 240_000


@pytest.fixture
def tab(qtbot):
    made = DiagramWorkspace()
    qtbot.addWidget(made, before_close_func=lambda one: one.shut_down())
    made.resize(1280, 660)
    made.show()
    return made


def type_into(qtbot, tab, **texts):
    for name, text in texts.items():
        tab.controls.fields[name].selectAll()
        qtbot.keyClicks(tab.controls.fields[name], text)


def finish(qtbot, tab, points):
    tab.start.trigger()
    qtbot.waitUntil(lambda: tab.status.text().startswith("Finished"), timeout=PATIENCE)
    qtbot.waitUntil(
        lambda: bool(tab.view.chart) and len(tab.view.chart.diagram.rows) == points,
        timeout=PATIENCE,
    )


def click(qtbot, view, x, y):
    place = view.mapFromScene(view.getViewBox().mapViewToScene(QPointF(x, y)))
    qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=place)


def test_a_well_mixed_map_with_layers(qtbot, tab, monkeypatch):
    compute_inline(monkeypatch)
    qtbot.keyClick(tab.controls.fields["population"], Qt.Key.Key_Down)
    assert not tab.controls.fields["size"].isVisible()
    type_into(qtbot, tab, r="3,3.8", gamma="0.04,0.6", threshold="2,4", refine="0")
    finish(qtbot, tab, 4)
    tab.menu_items()["View"][-3].trigger()  # the next layer
    qtbot.waitUntil(lambda: tab.view.chart.diagram.title == "H = 4", timeout=PATIENCE)
    with qtbot.waitSignal(tab.mixed_requested) as asked:
        click(qtbot, tab.view, 3.7, 0.1)
    game, group_size = asked.args
    assert (game["r"], game["gamma"], game["threshold"], game["lone_rule"], group_size) == (
        3.8,
        0.04,
        4,
        "loner",
        5,
    )
    assert "DM\nC\t0.0000\nD\t0.5090" in tab.point.text()


def test_a_stored_sweep_by_keyboard_in_every_colour(qtbot, tab, tmp_path, monkeypatch):
    tab.open_store(Path(shutil.copy(SAMPLE, tmp_path)))
    qtbot.waitUntil(lambda: tab.view.chart is not None, timeout=PATIENCE)
    assert tab.controls.settings()["r"] == "2.7,3.6,4.5"
    for key in [Qt.Key.Key_Left] * 9 + [Qt.Key.Key_Down] * 9:
        qtbot.keyClick(tab.view, key)
    with qtbot.waitSignal(tab.lattice_requested) as asked:
        qtbot.keyClick(tab.view, Qt.Key.Key_Return)
    assert (asked.args[0]["r"], asked.args[0]["gamma"]) == (2.7, 0.15)
    pictures = set()
    for one in tab.menu_items()["View"][:6]:
        one.trigger()
        pictures.add(bytes(tab.view.grab().toImage().constBits()))
    assert len(pictures) == 6
    for one, name in zip(
        tab.menu_items()["File"][1:], ("copy.sqlite", "t.csv", "p.png"), strict=True
    ):
        monkeypatch.setattr(exports, "choose_to_save", lambda *_, name=name: tmp_path / name)
        one.trigger()
        qtbot.waitUntil((tmp_path / name).exists, timeout=PATIENCE)
    assert list(read_sweep(tmp_path / "copy.sqlite")) == list(read_sweep(SAMPLE))


def test_stop_keeps_the_finished_runs(qtbot, tab):
    type_into(qtbot, tab, r="1,3", gamma="0.9", size="64", mcs="10000000", refine="0")
    tab.start.trigger()
    qtbot.waitUntil(lambda: bool(tab.view.chart and tab.view.chart.diagram.rows), timeout=PATIENCE)
    assert tab.document.running  # r = 1 has frozen, and r = 3 goes on
    tab.start.trigger()
    qtbot.waitUntil(lambda: tab.status.text().startswith("Stopped"), timeout=PATIENCE)
    assert [row["phase"] for row in read_sweep(tab.document.path)] == ["L"]


def test_bad_input_is_explained_before_and_at_the_start(qtbot, tab):
    qtbot.waitUntil(lambda: "70 runs: about" in tab.controls.outlook.text(), timeout=PATIENCE)
    type_into(qtbot, tab, r="2:3:0")
    qtbot.waitUntil(lambda: "must not be zero" in tab.controls.outlook.text(), timeout=PATIENCE)
    tab.start.trigger()
    qtbot.waitUntil(lambda: bool(tab.findChildren(QMessageBox)), timeout=PATIENCE)
    assert not tab.document.running


def test_a_range_can_be_chosen_in_a_dialog(tab):
    field = tab.controls.fields["sigma"]
    field.ask_range()
    field.findChild(QDialog).accept()
    assert field.text() == "1:2:0.2"


def test_every_control_has_a_name(tab):
    kinds = (ValuesField, QComboBox, QAbstractSpinBox)
    assert all(one.accessibleName() for kind in kinds for one in tab.findChildren(kind))


@pytest.fixture
def parent(qtbot):
    qtbot.addWidget(made := QWidget())
    return made


def test_the_figure_dialog(qtbot, parent, tmp_path, monkeypatch):
    for number in (1, 1, 4):
        open_figure(parent, number)
    simplex, lattice = parent.findChildren(figure_dialog.FigureDialog)
    assert "runs: about" in lattice.outlook.text()
    lattice.compute.click()
    lattice.compute.click()
    qtbot.waitUntil(lambda: lattice.status.text().startswith("Stopped"), timeout=PATIENCE)
    assert not lattice.save.isEnabled()
    qtbot.waitUntil(simplex.save.isEnabled, timeout=PATIENCE)
    assert not simplex.preview.image.isNull()
    monkeypatch.setattr(figure_dialog, "choose_to_save", lambda *_: tmp_path / "f.svg")
    simplex.save.click()
    qtbot.waitUntil(lambda: not parent.findChildren(Task), timeout=PATIENCE)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["f.csv", "f.json", "f.svg"]
