import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from tests.files.movies import decode
from tests.gui.driver import Driver, press
from tests.gui.test_sessions import named
from tolgui import Simulation
from tolgui.files import library
from tolgui.gui.main_window import COMPARE


def ask(app, tab, work):
    future = tab.controller.request(work)
    app.wait(future.done)
    return future.result()


def run_to(app, tab, mcs):
    def go(player):
        player.pause()
        player.run.seek(0)
        player.play(mcs)

    ask(app, tab, go)
    app.wait(lambda: tab.controller.snapshot.mcs == mcs and not tab.controller.snapshot.running)
    app.settle()


def cells(app, tab):
    return ask(app, tab, lambda player: [run.lattice.read() for run in player.run.abreast])


def started(app):
    app.wait(lambda: COMPARE in app.window.workspaces)
    tab = app.window.workspaces[COMPARE]
    app.wait(lambda: tab.controller.snapshot and tab.controller.snapshot.labels)
    return tab


@pytest.fixture
def tab(app):
    """H = 1 and 3, from a painted lattice."""
    app.keys("C")
    app.drag((5, 5), (30, 30))

    def choose(dialog):
        dialog.parameter.set_value("threshold")
        app.type(dialog.values, "1")
        assert not dialog.go.isEnabled() and "2 to 6" in dialog.summary.text()
        QTest.keyClicks(dialog.values, ", 3")
        press(dialog, "Compare")

    app.in_dialog(app.window.comparing.choose.trigger, choose)
    run_to(app, made := started(app), 12)
    return made


def test_each_is_the_run_that_the_painted_state_gives_alone(app, tab):
    painted = app.cells()
    for threshold, shown in zip((1, 3), cells(app, tab), strict=True):
        alone = Simulation(cells=painted, threshold=threshold)
        alone.run(12)
        assert (alone.cells == shown).all()
    last = cells(app, tab)[1]
    app.in_dialog(tab.stage.tiles.all[1].open.trigger, "Discard")
    now = app.settle()
    assert (now.settings["threshold"], now.mcs) == (3, 12) and (app.cells() == last).all()


def test_zoom_and_pan_are_linked(app, tab):
    first, second = (tile.canvas for tile in tab.stage.tiles.all[:2])
    before = second.pixel_of((3, 4))
    zoom_in = next(one for one in tab.menu_items()["View"] if "In" in one.text())
    zoom_in.trigger()
    zoom_in.trigger()
    QTest.keyClick(first, Qt.Key.Key_Left)
    assert second.pixel_of((3, 4)) != before
    assert (first.pixel_of((3, 4)) - second.pixel_of((3, 4))).manhattanLength() <= 2


def test_one_movie_live_or_rendered_and_a_grid_of_snapshots(app, tab, tmp_path, monkeypatch):
    def movie(action, verb, name):
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / name), ""))
        app.in_dialog(action.trigger, verb)

    def until_12(dialog):
        app.type(dialog.form.fields["last"], "12")
        app.type(dialog.form.fields["every"], "1")
        press(dialog, "Render…")

    movie(tab.movies.render, until_12, "rendered.gif")
    app.settle()
    rendered = decode(tmp_path / "rendered.gif")
    assert len(rendered) == 13
    movie(tab.movies.record, "Record…", "live.gif")
    app.wait(lambda: tab.movies.record.isChecked())
    tab.movies.record.trigger()
    app.wait(
        lambda: (
            "frames to" in tab.statusBar().currentMessage() and not tab.movies.record.isChecked()
        )
    )
    ask(app, tab, lambda player: player.pause())
    assert decode(tmp_path / "live.gif")[0].shape == rendered[0].shape
    grid = tab.figures()[0]
    values = {one.name: one.default for one in grid.options} | {"times": (0, 5, 12)}
    rows = list(grid.make(values, lambda *_: None).rows())
    assert [(row["threshold"], row["t"]) for row in rows] == [
        (h, t) for h in (1, 3) for t in (0, 5, 12)
    ]


def test_it_is_saved_and_opened_like_a_session(app, tab, qtbot):
    app.in_dialog(tab.files.save.trigger, named("two tolerances"))
    app.wait(lambda: not tab.document.unsaved)
    [entry] = library.entries(library.location())
    other = Driver(qtbot, entry.path)
    try:
        opened = started(other)
        assert opened.controller.snapshot.labels == ("H = 1", "H = 3")
        assert all(
            (a == b).all() for a, b in zip(cells(other, opened), cells(app, tab), strict=True)
        )
    finally:
        other.close()


def test_it_is_recovered_after_a_crash(app, tab, qtbot, tmp_path):
    tab.autosave.tick()
    folder = library.location("autosave")
    app.wait(lambda: list(folder.glob("[!.]*.tolgui")))
    [kept] = folder.glob("[!.]*.tolgui")
    (folder / "orphan.tolgui").write_bytes(kept.read_bytes())
    other = Driver(qtbot)
    try:
        other.in_dialog(lambda: None, "Recover")
        recovered = started(other)
        assert recovered.controller.snapshot.mcs == 12 and recovered.document.unsaved
    finally:
        other.close()


def test_the_paper_menu_compares_tolerances_in_one_click(app):
    paper = app.window.menus.menus["Paper"].actions()
    next(one for one in paper if "Tolerances" in one.text()).trigger()
    assert started(app).controller.snapshot.labels == ("H = 1", "H = 2", "H = 3", "H = 4")
