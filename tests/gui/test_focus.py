"""The keyboard's focus, and drags that lose their window."""

import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QMouseEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QLineEdit,
    QPlainTextEdit,
    QSlider,
    QTabBar,
    QWidget,
)

from tests.gui.driver import LEFT, PLAIN
from tolgui.gui.common.overlays import Ring
from tolgui.gui.main_window import TABS

NONE = Qt.MouseButton.NoButton


def move(widget, pixel, held):
    at = QPointF(pixel)
    QApplication.sendEvent(widget, QMouseEvent(QEvent.Type.MouseMove, at, at, NONE, held, PLAIN))


def by_dialog(app):
    app.in_dialog(app.lattice.transport.until.trigger, lambda dialog: dialog.reject())


def by_tab(app):
    app.show_tab(TABS[1])


def by_lost_release(app):
    move(app.canvas.viewport(), app.pixel((5, 10)), NONE)


@pytest.mark.parametrize("interrupt", [by_dialog, by_tab, by_lost_release])
@pytest.mark.parametrize("tool, painted", [("B", 6), ("R", 0)])
def test_a_drag_ends_when_its_window_tab_or_grab_is_lost(app, interrupt, tool, painted):
    app.set(start="L")
    app.enter(app.lattice.paint.size_field, "1")
    app.keys("D", tool)
    surface, blank = app.canvas.viewport(), app.cells()
    QTest.mousePress(surface, LEFT, PLAIN, app.pixel((5, 5)))
    move(surface, app.pixel((5, 10)), LEFT)
    interrupt(app)
    move(surface, app.pixel((20, 20)), LEFT)
    app.show_tab(TABS[0])
    move(surface, app.pixel((30, 30)), NONE)
    QTest.mouseRelease(surface, LEFT, PLAIN, app.pixel((30, 30)))
    assert (app.cells() != blank).sum() == painted
    assert (app.settle().undo == "Brush") == bool(painted)


def test_the_timeline_lets_go_too(app):
    app.run_to(50)
    slider = app.lattice.stage.timeline.slider
    QTest.mousePress(slider, LEFT)
    assert slider.isSliderDown()
    by_dialog(app)
    assert not slider.isSliderDown()
    QTest.mouseRelease(slider, LEFT)


@pytest.mark.parametrize("tab", TABS[1:])
def test_no_control_takes_the_focus_unseen_when_the_tab_changes(app, tab):
    app.type(app.lattice.parameters.fields["r"], "3")
    workspace = app.show_tab(tab)
    assert app.window.focusWidget() is workspace.home()
    for box in workspace.findChildren(QComboBox):
        before, at, down = box.currentIndex(), QPointF(5, 5), QPoint(0, -120)
        phase = Qt.ScrollPhase.NoScrollPhase
        QApplication.sendEvent(box, QWheelEvent(at, at, QPoint(), down, NONE, PLAIN, phase, False))
        assert box.currentIndex() == before


def in_sight(widget):
    parts = [widget, *widget.findChildren(QWidget)]  # its children may cover all of it
    return any(part.isVisible() and not part.visibleRegion().isEmpty() for part in parts)


def tab_round(app, key):
    stops = []
    for _ in range(200):
        QTest.keyClick(app.window.focusWidget(), key)
        if (stop := app.window.focusWidget()) in stops:
            break
        stops.append(stop)
        assert in_sight(stop), stop.accessibleName()
        has_cursor = isinstance(stop, QAbstractSpinBox | QLineEdit | QPlainTextEdit)
        assert has_cursor or any(ring.isVisible() for ring in stop.findChildren(Ring)), stop
    return stops


@pytest.mark.parametrize("tab", TABS)
def test_tab_visits_all_that_is_in_sight_and_nothing_else(app, tab):
    workspace = app.show_tab(tab)
    app.activate()
    stops = tab_round(app, Qt.Key.Key_Tab)
    for kind in (QAbstractButton, QAbstractSpinBox, QComboBox, QSlider, QTabBar):
        for control in workspace.findChildren(kind):
            usable = control.isEnabled() and control.focusPolicy() & Qt.FocusPolicy.TabFocus
            if usable and in_sight(control):
                assert control in stops, control.accessibleName()
    assert set(tab_round(app, Qt.Key.Key_Backtab)) == set(stops)


def test_space_and_enter_work_the_focused_control_and_do_not_run(app):
    paint = app.lattice.paint
    app.activate()
    paint.filled.setFocus(Qt.FocusReason.TabFocusReason)
    QTest.keyClick(paint.filled, Qt.Key.Key_Space)
    assert not paint.filled.isChecked()
    for name, key in (("C", Qt.Key.Key_Space), ("M", Qt.Key.Key_Return)):
        (ink,) = (one for one in paint.findChildren(QAbstractButton) if one.text() == name)
        ink.setFocus(Qt.FocusReason.TabFocusReason)
        QTest.keyClick(ink, key)
        assert str(paint.ink().mix) == name
    assert (app.settle().running, app.controller.snapshot.mcs) == (False, 0)
