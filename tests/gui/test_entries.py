"""What is shown is what runs: text that was typed but not entered, before every kind of action."""

import gc

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog, QToolBar

from tests.gui.driver import LEFT, press
from tolgui import Simulation
from tolgui.files.session import read_session
from tolgui.gui.common.dialogs import choose_to_save
from tolgui.gui.common.game_form import GameForm
from tolgui.gui.common.notices import Bubble
from tolgui.model.settings import Game


def click_tool(app, tool):
    QTest.mouseClick(app.lattice.findChild(QToolBar, "Lattice tools").widgetForAction(tool), LEFT)


def test_step_uses_what_is_typed(app):
    app.type(app.lattice.parameters.fields["gamma"], "0.6")
    click_tool(app, app.lattice.transport.step)
    assert app.settle().mcs == 1
    headless = Simulation(size=(60, 40), gamma=0.6)
    headless.run(1)
    assert (app.cells() == headless.cells).all()


@pytest.mark.parametrize("keys", ["Ctrl+R", "Ctrl+L", "Ctrl+2"])
def test_a_shortcut_commits_what_is_typed(app, keys):
    app.type(field := app.lattice.parameters.fields["r"], "3,5")
    QTest.keySequence(field, keys)
    assert (app.settle().settings["r"], field.text()) == (3.5, "3.5")


def test_a_saved_session_holds_what_is_typed(app):
    app.type(app.lattice.parameters.fields["gamma"], "0.6")
    app.in_dialog(app.lattice.files.save.trigger, "Save")
    app.settle()
    assert "γ = 0.6" in app.lattice.document.name
    assert read_session(app.lattice.document.path).now.settings["gamma"] == 0.6


@pytest.mark.parametrize(
    "name, text, words",
    [
        ("gamma", "", "Inspection cost γ must not be blank."),
        ("r", "2..7", "Synergy r must be"),
        ("threshold", "7", "Tolerance H must be from 0 to the group size, 5, not 7."),
    ],
)
def test_an_unusable_entry_stops_every_action_until_it_is_mended(app, name, text, words):
    field, transport = app.lattice.parameters.fields[name], app.lattice.transport
    app.keys("D")
    before, cells = app.controller.settings, app.cells()
    app.type(field, text)
    for tool in (transport.step, transport.toggle):
        click_tool(app, tool)
    app.lattice.files.save.trigger()
    app.lattice.payoff_map.trigger()
    now = app.drag((5, 5), (20, 20))
    assert (now.mcs, now.running, now.settings, now.payoff_range) == (0, False, before, None)
    assert (app.cells() == cells).all()
    assert not app.lattice.payoff_map.isChecked()
    (bubble,) = app.bubbles()
    assert bubble.startswith(words)
    assert (field.hasFocus(), field.text()) == (True, text)
    QTest.keyClick(field, Qt.Key.Key_Escape)
    click_tool(app, transport.step)
    assert (app.settle().mcs, app.bubbles()) == (1, [])


def test_an_unusable_entry_never_prevents_a_pause(app):
    app.keys("Space")
    app.type(app.lattice.parameters.fields["r"], "-")
    click_tool(app, app.lattice.transport.toggle)
    assert not app.settle().running


def test_a_typed_time_is_reached_before_the_next_action(app):
    app.run_to(60)
    app.type(app.lattice.stage.timeline.time, "25")
    click_tool(app, app.lattice.transport.step)
    assert app.at_rest().mcs == 26


def test_a_dialog_takes_what_is_typed_and_stays_open_on_what_is_unusable(app):
    def answer(dialog):
        app.type(dialog.form.fields["t"], "soon")
        press(dialog, "Run")
        assert dialog.isVisible()
        app.type(dialog.form.fields["t"], "12")
        press(dialog, "Run")

    app.in_dialog(app.lattice.transport.until.trigger, answer)
    assert app.at_rest().mcs == 12


def test_cancel_leaves_a_dialog_whatever_is_typed(app):
    def answer(dialog):
        app.type(dialog.form.fields["t"], "soon")
        press(dialog, "Cancel")
        assert not dialog.isVisible()

    app.in_dialog(app.lattice.transport.until.trigger, answer)
    app.keys(".")
    assert app.at_rest().mcs == 1


def test_a_form_can_be_destroyed_while_it_is_typed_in(app):
    windows = len(QApplication.topLevelWidgets())
    form = GameForm(Game())
    form.show()
    app.type(form.fields["r"], "-")
    form.deleteLater()
    del form
    gc.collect()
    app.wait(lambda: len(QApplication.topLevelWidgets()) <= windows)
    app.keys(".")
    assert app.settle().mcs == 1


def test_a_bubble_is_part_of_its_window_so_dialogs_cover_it(app):
    app.set(threshold=99)
    (bubble,) = app.window.findChildren(Bubble)
    assert not bubble.isWindow()
    assert app.window.rect().contains(bubble.geometry())


@pytest.mark.parametrize(
    "typed, chosen",
    [("lat", "lat.png"), ("lat.CSV", "lat.CSV"), ("r2.7", "r2.7.png"), ("lat.pdf", "next.csv")],
)
def test_a_known_suffix_gets_its_format_or_a_refusal(app, monkeypatch, tmp_path, typed, chosen):
    names, found = [typed, "next.csv"], []
    monkeypatch.setattr(
        QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / names.pop(0)), "")
    )

    def refusal(box: QDialog):
        assert box.text() == "This file's name must end in .png or .csv, not 'lat.pdf'."
        press(box, "Choose Another Name")

    kinds = {"Image": [".png"], "Table": [".csv"]}
    app.in_dialog(
        lambda: found.append(choose_to_save(app.window, "Save", "lat", kinds)),
        *[refusal] * typed.endswith(".pdf"),
    )
    assert found == [tmp_path / chosen]
