"""The tools, with real mouse and key events."""

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QColor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from scipy import ndimage

from tests.gui.driver import press
from tolgui.model.model import default_model

C, D, L, M = range(4)
PAPER = default_model().palette()


@pytest.fixture
def blank(app):
    app.set(start="L")
    app.enter(app.lattice.paint.size_field, "1")
    return app


def painted(app, strategy):
    return np.argwhere(app.cells() == strategy).tolist()


@pytest.mark.parametrize("size, zoom", [("60x40", 1), ("60x40", 3.7), ("1500x900", 30)])
def test_the_cell_under_the_cursor_is_the_cell_painted(blank, size, zoom):
    blank.set(size=size)
    blank.canvas.zoom(zoom, QPointF(200, 250))
    blank.drag(QPoint(300, 300), QPoint(283, 311), button=Qt.MouseButton.RightButton)
    for count, pixel in enumerate((QPoint(111, 203), QPoint(333, 280), QPoint(402, 351)), 1):
        blank.keys("D")
        blank.drag(pixel)
        QApplication.sendEvent(blank.canvas, QEvent(QEvent.Type.Leave))  # takes the outline away
        assert len(painted(blank, D)) == count
        assert blank.canvas.viewport().grab().toImage().pixelColor(pixel) == QColor(PAPER.colors[D])


def test_a_fast_drag_off_the_lattice_has_no_gaps_and_is_one_undo_step(blank):
    blank.keys("C")
    blank.drag((2, 2), (37, 50), (5, 55), (-30, 90))
    assert ndimage.label(blank.cells() == C, np.ones((3, 3)))[1] == 1
    drawn = painted(blank, C)
    assert {(2, 2), (37, 50), (5, 55)} <= set(map(tuple, drawn))
    blank.keys("Ctrl+Z")
    assert (blank.settle().fractions[L], blank.settle().mean_payoff) == (1, 1)
    blank.keys("Ctrl+Shift+Z")
    assert painted(blank, C) == drawn


def test_shapes_fill_and_pick(blank):
    blank.keys("D", "N")
    blank.drag((0, 30), (39, 32), modifier=Qt.KeyboardModifier.ShiftModifier)
    assert painted(blank, D) == [[y, 30] for y in range(40)]
    blank.keys("C", "F")
    blank.drag((5, 5))
    assert len(painted(blank, C)) == 40 * 30
    blank.keys("M", "R")
    blank.drag((19, 49), (10, 40))
    assert len(painted(blank, M)) == 100
    blank.keys("I")
    blank.drag((5, 30))
    blank.keys("E")
    blank.drag((10, 5), (29, 24))
    assert len(painted(blank, D)) - 40 == pytest.approx(np.pi * 100, rel=0.05)


def test_painting_by_keyboard(blank):
    blank.keys("M")
    blank.drag((7, 7))
    blank.keys("Return", "Shift+Right", "Down", "Return", "Down")
    assert painted(blank, M) == [[7, x] for x in range(7, 18)] + [[8, 17]]


def test_select_move_copy_paste_and_rotate(blank):
    blank.keys("C")
    blank.drag((5, 5), (5, 9))
    blank.keys("L", "S")
    blank.drag((4, 5), (6, 9))
    blank.drag((5, 6), (15, 16))
    assert painted(blank, C) == [[15, x] for x in range(15, 20)]
    blank.keys("Ctrl+C")
    blank.drag((30, 40))
    blank.keys("Ctrl+V", "T")
    assert painted(blank, C)[5:] == [[y, 40] for y in range(28, 33)]
    blank.keys("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert painted(blank, C) == [[5, x] for x in range(5, 10)]


def test_painted_walls_hold_until_opened_and_reset_returns(blank):
    blank.set(r=4)
    blank.keys("C", "R")
    blank.drag((10, 10), (29, 29))
    blank.lattice.paint.inks["region"].trigger()
    snapshot = blank.drag((10, 10), (29, 29))
    assert (snapshot.walls_closed, len(snapshot.walls)) == (True, 4)
    prepared = blank.cells()
    blank.run_to(30)
    assert (blank.cells() == prepared).all()
    blank.keys("W")
    assert blank.run_to(40).fractions[C] > 400 / 2400
    blank.keys("Ctrl+R")
    assert (blank.settle().mcs, blank.settle().walls_closed) == (0, True)
    assert (blank.cells() == prepared).all()


def test_painting_a_running_lattice(blank):
    blank.set(r=4)
    blank.keys("Space", "C", "R")
    blank.wait(lambda: blank.controller.snapshot.mcs > 0)
    blank.drag((10, 10), (29, 29))
    blank.wait(lambda: blank.controller.snapshot.fractions[C] > 0.5)
    blank.keys("Ctrl+R")
    assert blank.settle().fractions[L] == 1


def test_a_template_previews_and_becomes_the_start(blank):
    def choose(dialog):
        QTest.keyClicks(dialog.shape, "Sectors")
        for ink, mix in zip(dialog.inks, "CDLM", strict=False):
            ink.mix.selectAll()
            QTest.keyClicks(ink.mix, mix)
        dialog.walls.click()
        dialog.count.committed.emit(4)
        corner = QPoint(290, 5)
        blank.wait(
            lambda: dialog.preview.pixmap().toImage().pixelColor(corner) == QColor(PAPER.colors[C])
        )
        press(dialog, "Use as Start")

    blank.in_dialog(blank.lattice.edits.templates.trigger, choose)
    snapshot = blank.settle()
    assert (snapshot.fractions, snapshot.has_regions) == ((0.25,) * 4, False)


def test_resizing_keeps_the_content_and_can_be_undone(app):
    before = app.cells()
    app.in_dialog(
        app.lattice.edits.resize.trigger, lambda d: app.enter(d.form.fields["size"], "80x60")
    )
    app.settle()
    assert (app.cells()[10:50, 10:70] == before).all()
    app.keys("Ctrl+Z")
    assert np.array_equal(app.cells(), before)


def test_a_new_seed_offers_undo_until_it_is_taken(app):
    before, bar = app.cells(), app.lattice.statusBar()
    app.set(seed=9)
    assert "Undo brings back" in bar.currentMessage()
    app.keys("Ctrl+Z")
    assert np.array_equal(app.cells(), before)
    assert not bar.currentMessage()
