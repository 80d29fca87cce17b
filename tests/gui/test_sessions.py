"""Saving, finding and recovering work."""

import json
import shlex
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent, QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from tests.files.sessions import NOTES, eventful_run
from tests.gui.driver import LEFT, PLAIN, Driver, press
from tolgui import Simulation, Strategy
from tolgui.cli.main import main
from tolgui.files import library
from tolgui.files.session import read_session
from tolgui.files.session_writer import write_session


def named(text):
    def answer(dialog):
        dialog.setTextValue(text)
        dialog.accept()

    return answer


def names():
    return {entry.name for entry in library.entries(library.location())}


def drop(app, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path)])
    app.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, LEFT, PLAIN))


@pytest.fixture
def choose_file(monkeypatch):
    def choose(path):
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
        return path

    return choose


def test_saved_by_name_and_found_again(app):
    app.keys("C")
    app.drag((5, 5), (30, 30))
    QTest.keyClicks(app.lattice.notes, "<i>note</i>")
    app.run_to(12)
    cells, name = app.cells(), "a/b <b>寛容"
    assert app.window.isWindowModified()
    app.in_dialog(app.lattice.files.save.trigger, named(name))
    app.settle()
    assert (app.window.isWindowModified(), name in app.window.windowTitle()) == (False, True)
    app.keys("Ctrl+N")
    assert app.lattice.notes.toPlainText() == ""

    def open_first(browser):
        app.wait(browser.sessions.count)
        assert "t = 12 MCS" in browser.sessions.item(0).text()
        press(browser, "Open")

    app.in_dialog(app.lattice.files.browse.trigger, open_first)
    app.settle()
    assert (app.cells() == cells).all()
    assert app.lattice.notes.toPlainText() == "<i>note</i>"
    assert [one.text() for one in app.lattice.files.recent.actions()] == [name]


def test_the_browser_renames_duplicates_and_deletes(app):
    write_session(library.new_path("one"), eventful_run().record(), "one")

    def tidy(browser):
        app.wait(browser.sessions.count)
        app.in_dialog(browser.rename_button.click, named("two"))
        app.wait(lambda: browser.chosen.name == "two")
        browser.duplicate_button.click()
        app.wait(lambda: browser.sessions.count() == 2)
        app.in_dialog(browser.delete_button.click, "Delete")
        app.wait(lambda: browser.sessions.count() == 1)
        browser.reject()

    app.in_dialog(app.lattice.files.browse.trigger, tidy)
    app.wait(lambda: names() == {"two"})


def test_replacing_a_named_session_asks_first(app):
    write_session(path := library.new_path("taken"), eventful_run().record(), "taken")
    app.in_dialog(app.lattice.files.save.trigger, named("taken"), "Cancel")
    app.settle()
    assert read_session(path).notes == NOTES
    app.in_dialog(app.lattice.files.save.trigger, named("taken"), "Replace")
    app.settle()
    assert read_session(path).notes == ""


def test_closing_with_unsaved_work_asks_first(app):
    app.in_dialog(app.window.close, "Cancel")
    assert app.window.isVisible()
    app.in_dialog(app.window.close, "Save", named("kept"))
    assert (app.window.isVisible(), names()) == (False, {"kept"})


def test_a_failed_save_keeps_the_window_and_the_work(app, choose_file, tmp_path):
    choose_file(tmp_path / "gone" / "a.tolgui")
    app.lattice.files.save_as.trigger()
    assert "folder does not exist" in app.message()
    assert app.window.isWindowModified()


def test_a_truncated_session_changes_nothing(app, tmp_path):
    write_session(path := tmp_path / "cut.tolgui", eventful_run().record())
    path.write_bytes(path.read_bytes()[:900])
    cells = app.cells()
    drop(app, path)
    assert "damaged or cut short" in app.message()
    assert (app.cells() == cells).all()


def test_a_dropped_session_goes_on_as_if_never_saved(app, tmp_path):
    write_session(path := tmp_path / "half.tolgui", (straight := eventful_run()).record())
    app.in_dialog(lambda: drop(app, path), "Discard")
    assert (app.settle().t, app.window.isWindowModified()) == (-20, False)
    straight.advance(50)
    app.run_to(100)
    assert app.ask(lambda player: player.run.state()) == straight.state()


def test_an_image_is_remapped_and_exports_round_trip(app, tmp_path, choose_file):
    drawing = np.random.default_rng(0).random((20, 30)) < 0.3
    Image.fromarray(drawing).save(path := tmp_path / "drawing.png")

    def remap(dialog):
        for choice, strategy in zip(
            dialog.choices.values(), (Strategy.D, Strategy.C), strict=True
        ):  # black first
            choice.setCurrentIndex(strategy)
        press(dialog, "Import")

    app.in_dialog(lambda: drop(app, path), remap)
    app.settle()
    assert np.array_equal(app.cells(), np.where(drawing, Strategy.C, Strategy.D))
    app.run_to(3)
    choose_file(tmp_path / "cells.gif")
    app.lattice.files.exchange.export_lattice.trigger()
    app.settle()
    assert (Simulation.load(tmp_path / "cells.gif").cells == app.cells()).all()


def test_the_copied_command_reproduces_a_painted_run(app, capsys, tmp_path):
    app.run_to(5)
    app.keys("D")
    app.drag((5, 5), (30, 30))
    app.set(r=3.4)
    app.run_to(25)
    app.keys("Ctrl+Shift+C")
    words = shlex.split(QGuiApplication.clipboard().text())
    assert main([*words[1:], "--json", "--save", str(tmp_path / "end.npy")]) == 0
    assert json.loads(capsys.readouterr().out)["mcs"] == 25
    assert (np.load(tmp_path / "end.npy") == app.cells()).all()


def autosaves():
    return sorted(library.location("autosave").glob("[!.]*.tolgui"))


def test_two_windows_keep_apart_autosaves_and_a_clean_exit_leaves_none(app, qtbot):
    app.lattice.autosave.tick()
    app.settle()
    other = Driver(qtbot)
    try:
        other.settle()
        other.set(size=21)
        other.lattice.autosave.tick()
        other.settle()
        assert not other.messages()
        assert {read_session(path).now.settings.size for path in autosaves()} == {
            (60, 40),
            (21, 21),
        }
    finally:
        other.close()
    assert [read_session(path).now.settings.size for path in autosaves()] == [(60, 40)]


def test_work_is_recovered_after_a_kill(qtbot):
    script = """if True:
        from PySide6.QtWidgets import QApplication
        from tolgui.gui.application import open_window
        app = QApplication()
        window = open_window(app, None)
        window.lattice.notes.setPlainText("precious")
        app.exec()
    """
    with subprocess.Popen([sys.executable, "-c", script]) as child:
        try:
            qtbot.waitUntil(lambda: bool(autosaves()), timeout=180_000)
        finally:
            child.kill()
    app = Driver(qtbot)
    try:
        app.in_dialog(lambda: None, "Recover")
        app.wait(lambda: app.lattice.notes.toPlainText() == "precious")
        assert app.window.isWindowModified()
        assert len(autosaves()) == 1
    finally:
        app.close()
