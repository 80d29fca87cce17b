import threading

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMessageBox, QWidget

from tests.mixed.reference import FIG_1B, game
from tolgui.base.errors import InputError
from tolgui.gui.common import dialogs
from tolgui.gui.common.tasks import abandon_tasks
from tolgui.gui.mixed import follower
from tolgui.gui.mixed.series import envelope
from tolgui.gui.mixed.workspace import MixedWorkspace
from tolgui.mixed import geometry, study
from tolgui.mixed.outcome import solve
from tolgui.model.settings import Settings
from tolgui.model.strategies import Mix

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def tab(qtbot):
    made = MixedWorkspace()
    made.resize(1280, 660)
    made.show()
    shown(qtbot, made)
    yield made
    made.shut_down()
    abandon_tasks(made)
    made.close()
    made.deleteLater()


def shown(qtbot, tab):
    qtbot.waitUntil(lambda: not tab.follower.busy, timeout=120_000)
    return tab.follower.study


def click_face(qtbot, tab, fractions, modifier=Qt.KeyboardModifier.NoModifier):
    pixel = tab.net.to_pixels(geometry.on_net("DCM", np.array(fractions)))
    qtbot.mouseClick(tab.net, LEFT, modifier, QPoint(*map(round, pixel)))
    return shown(qtbot, tab)


def enter(qtbot, tab, name, text):
    field = tab.controls.form.fields[name]
    field.selectAll()
    qtbot.keyClicks(field, text)
    qtbot.keyClick(field, Qt.Key.Key_Return)
    return shown(qtbot, tab)


def menu_action(tab, text):
    return next(a for items in tab.menu_items().values() for a in items if text in a.iconText())


def test_a_click_launches_an_orbit_on_that_face(qtbot, tab):
    launched = click_face(qtbot, tab, [0.5, 0.2, 0, 0.3])
    assert launched.request.start.fractions == pytest.approx([0.5, 0.2, 0, 0.3], abs=0.01)
    assert tab.outcome.headline.text() == "DCM: limit cycle, period 33.48"
    assert [line.xData is not None and len(line.xData) > 0 for line in tab.series.lines] == [
        1,
        1,
        0,
        1,
    ]


def test_shift_lets_the_absent_strategy_in(qtbot, tab):
    launched = click_face(qtbot, tab, [0.5, 0.2, 0, 0.3], Qt.KeyboardModifier.ShiftModifier)
    assert launched.outcome.phase == "DCL"


def test_a_click_beside_the_faces_changes_nothing(qtbot, tab):
    before = tab.follower.study
    qtbot.mouseClick(tab.net, LEFT, pos=QPoint(3, 3))
    assert shown(qtbot, tab) is before


def test_orbits_are_launched_by_keyboard(qtbot, tab):
    assert enter(qtbot, tab, "start", "DLM").outcome.phase == "DM"
    tab.points.setCurrentItem(tab.points.topLevelItem(1))
    qtbot.keyClick(tab.points, Qt.Key.Key_Return)
    assert shown(qtbot, tab).request.start.fractions[1] > 0.95
    menu_action(tab, "Equal Mix").trigger()
    assert str(shown(qtbot, tab).request.start) == "CDLM"


def test_the_tetrahedron_turns_by_drag_and_key_and_launches_by_click(qtbot, tab):
    view, middle = tab.solid, tab.solid.rect().center()
    before, first = view.grab().toImage(), (view.turn, view.tilt)
    qtbot.mousePress(view, LEFT, pos=middle)
    qtbot.mouseMove(view, middle + QPoint(50, 0))
    qtbot.mouseRelease(view, LEFT, pos=middle + QPoint(50, 0))
    qtbot.keyClick(view, Qt.Key.Key_Down)
    assert (view.turn, view.tilt) == pytest.approx(((first[0] + 30) % 360, first[1] + 10))
    assert view.grab().toImage() != before
    assert str(tab.controls.request.start) == "CDLM"
    qtbot.mouseClick(view, LEFT, pos=middle + QPoint(10, 5))
    assert min(shown(qtbot, tab).request.start.weights) not in (0, 1)


def test_the_picture_follows_a_slider_and_skips_requests_that_were_overtaken(qtbot, tab):
    seen = []
    tab.follower.studied.connect(lambda: seen.append(tab.follower.study.request.game.r))
    for tick in range(300, 341):
        tab.controls.sliders["r"].setValue(tick)
    shown(qtbot, tab)
    assert seen in ([3.0, 3.4], [3.4])
    assert tab.controls.form.fields["r"].text() == "3.4"
    assert "r = 3.4," in tab.caption.text()


def test_a_slow_outcome_arrives_after_the_picture(qtbot, tab, monkeypatch):
    monkeypatch.setattr(study, "_QUICK_PIECES", 1)
    headlines = []
    tab.follower.studied.connect(lambda: headlines.append(tab.outcome.headline.text()))
    slow = game(r=3.5, gamma=0.01, threshold=5)
    tab.show_game(slow, 5)
    assert shown(qtbot, tab).outcome == solve(slow, 5, "CDLM")
    assert headlines[0] == "Following the orbit…"


def test_a_new_request_cancels_a_long_computation(qtbot, tab, monkeypatch):
    def endless_at_first(request, before, progress):
        while request.game == FIG_1B:
            progress(0, 0, "")
            threading.Event().wait(0.005)
        return study.study(request, before, progress)

    monkeypatch.setattr(follower, "study", endless_at_first)
    tab.show_game(FIG_1B, 5)
    tab.show_game(game(r=3), 5)  # at once, while the first might still finish in time
    assert shown(qtbot, tab).request.game.r == 3


def test_show_game_takes_lattice_settings_and_refuses_a_bad_group(qtbot, tab):
    tab.show_game(Settings(r=4, threshold=7, neighborhood="moore"), 9, Mix.parse("DM"))
    assert (
        shown(qtbot, tab).flow.caption() == "G = 9, r = 4, γ = 0.15, H = 7, σ = 1, no-synergy rule"
    )
    with pytest.raises(InputError):
        tab.show_game(FIG_1B, 3)
    assert tab.controls.request.group_size == 9


def test_the_threshold_never_exceeds_the_group(qtbot, tab):
    assert enter(qtbot, tab, "threshold", "9").request.game.threshold == 2
    assert tab.controls.form.fields["threshold"].text() == "2"
    enter(qtbot, tab, "threshold", "5")
    assert enter(qtbot, tab, "group_size", "3").request.game.threshold == 3


def test_the_logarithmic_plot_shows_fractions_below_any_float(qtbot, tab):
    enter(qtbot, tab, "time", "10000")
    menu_action(tab, "Logarithmic").trigger()
    assert tab.series.lines[3].yData.min() < -1000


def test_a_thinned_series_keeps_its_peaks():
    times, values = np.linspace(0, 1, 50_000), np.zeros(50_000)
    values[[777, 30_001]] = 1, -1
    thin_times, thin = envelope(times, values)
    assert (thin.min(), thin.max(), len(thin) < 2500) == (-1, 1, True)
    assert (np.diff(thin_times) >= 0).all()


@pytest.mark.parametrize(
    ("item", "name", "mark"),
    [
        ("Export Simplex", "a.svg", b"loner rule"),
        ("Export Tetrahedron", "a.pdf", b"%PDF"),
        ("Export Orbit", "a.csv", b"t,C,D,L,M,payoff"),
        ("Export Fixed Points", "a.csv", b"limit cycle"),
    ],
)
def test_exports(qtbot, tab, tmp_path, monkeypatch, item, name, mark):
    monkeypatch.setattr(dialogs, "choose_to_save", lambda *_: tmp_path / name)
    menu_action(tab, item).trigger()
    qtbot.waitUntil(lambda: "Saved" in tab.statusBar().currentMessage(), timeout=60_000)
    assert mark in (tmp_path / name).read_bytes()


def test_a_failed_export_is_explained(qtbot, tab, tmp_path, monkeypatch):
    monkeypatch.setattr(dialogs, "choose_to_save", lambda *_: tmp_path / "gone" / "a.csv")
    menu_action(tab, "Export Orbit").trigger()
    qtbot.waitUntil(lambda: bool(tab.findChildren(QMessageBox)), timeout=60_000)
    assert "does not exist" in tab.findChild(QMessageBox).text()


def test_tab_reaches_each_field_and_then_its_slider(tab):
    fields, order = tab.controls.form.fields, []
    widget: QWidget = fields["r"]
    while widget is not fields["time"]:
        if widget.focusPolicy() & Qt.FocusPolicy.TabFocus and not widget.focusProxy():
            order.append(widget.accessibleName())
        widget = widget.nextInFocusChain()
    assert order[:3] == ["Synergy r", "Synergy r slider", "Inspection cost γ"]
    assert len(order) == 12
    assert all(order)
