import threading

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QWidget

from tests.mixed.reference import FIG_1B, HAWK_DOVE, game, mix
from tolgui.base.errors import InputError
from tolgui.base.progress import silent
from tolgui.gui.common.tasks import abandon_tasks
from tolgui.gui.mixed import follower
from tolgui.gui.mixed.workspace import MixedWorkspace
from tolgui.mixed import scene, study
from tolgui.mixed.curves import envelope
from tolgui.mixed.outcome import solve
from tolgui.model.model import Model
from tolgui.model.settings import Settings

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
    layout, face = scene.layout_of(tab.follower.study.portrait), tuple(np.flatnonzero(fractions))
    pixel = tab.net.to_pixels(layout.place(face, np.array(fractions)))
    qtbot.mouseClick(tab.net, LEFT, modifier, QPoint(*map(round, pixel)))
    return shown(qtbot, tab)


def enter(qtbot, tab, name, text):
    field = tab.controls.form.fields[name]
    field.selectAll()
    qtbot.keyClicks(field, text)
    qtbot.keyClick(field, Qt.Key.Key_Return)
    return shown(qtbot, tab)


def drawn_curves(tab):
    lines = enumerate(tab.series.lines)
    return [code for code, line in lines if line.xData is not None and len(line.xData)]


def menu_action(tab, text):
    return next(a for items in tab.menu_items().values() for a in items if text in a.iconText())


def test_a_click_launches_an_orbit_on_that_face(qtbot, tab):
    launched = click_face(qtbot, tab, [0.5, 0.2, 0, 0.3])
    assert launched.request.start.fractions == pytest.approx([0.5, 0.2, 0, 0.3], abs=0.01)
    assert tab.outcome.headline.text() == "DCM: limit cycle, period 33.48"
    assert drawn_curves(tab) == [0, 1, 3]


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
    tab.follower.studied.connect(lambda: seen.append(tab.follower.study.request.game["r"]))
    for tick in range(300, 341):
        tab.controls.form.sliders["r"].setValue(tick)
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
    assert shown(qtbot, tab).request.game["r"] == 3


def test_show_game_takes_lattice_settings_and_refuses_a_bad_group(qtbot, tab):
    tab.show_game(Settings(r=4, threshold=7, neighborhood="moore"), 9, mix("DM"))
    assert (
        shown(qtbot, tab).flow.caption() == "G = 9, r = 4, γ = 0.15, H = 7, σ = 1, no-synergy rule"
    )
    with pytest.raises(InputError):
        tab.show_game(FIG_1B, 3)
    assert tab.controls.request.group_size == 9


def test_the_threshold_never_exceeds_the_group(qtbot, tab):
    assert enter(qtbot, tab, "threshold", "9").request.game["threshold"] == 2
    assert tab.controls.form.fields["threshold"].text() == "2"
    enter(qtbot, tab, "threshold", "5")
    assert enter(qtbot, tab, "group_size", "3").request.game["threshold"] == 3


def test_the_logarithmic_plot_shows_fractions_below_any_float(qtbot, tab):
    enter(qtbot, tab, "time", "10000")
    menu_action(tab, "Logarithmic").trigger()
    assert tab.series.lines[3].yData.min() < -1000


def test_a_thinned_series_keeps_its_peaks():
    times, values = np.linspace(0, 1, 50_000), np.zeros(50_000)
    values[[777, 30_001]] = 1, -1
    thin_times, thin = envelope(times, values, 600)
    assert (thin.min(), thin.max(), len(thin) < 2500) == (-1, 1, True)
    assert (np.diff(thin_times) >= 0).all()


def test_figures_are_of_the_settings_shown_even_before_the_picture_is(qtbot, tab):
    tab.controls.change("r", 3.4)
    plots = {
        offer.key: offer.make({one.name: one.default for one in offer.options}, silent)
        for offer in tab.figures()
    }
    assert list(plots) == ["simplex", "tetrahedron", "orbit"]
    assert all("r = 3.4," in plot.caption for plot in plots.values())
    assert list(next(iter(plots["orbit"].rows())))[:6] == ["t", "C", "D", "L", "M", "payoff"]
    assert "limit cycle" in {row["object"] for row in plots["simplex"].rows()}
    assert b"loner rule" in plots["tetrahedron"].render("svg")


def test_launch_takes_a_value_that_is_typed_but_not_entered(qtbot, tab):
    field = tab.controls.form.fields["gamma"]
    field.selectAll()
    qtbot.keyClicks(field, "0.04")
    menu_action(tab, "Equal Mix").trigger()
    assert shown(qtbot, tab).flow.game["gamma"] == 0.04


def test_a_result_is_marked_until_it_is_that_of_the_settings(qtbot, tab, monkeypatch):
    allowed = threading.Event()

    def held_back(request, before, progress):
        while not allowed.wait(0.005):
            progress(0, 0, "")
        return study.study(request, before, progress)

    monkeypatch.setattr(follower, "study", held_back)
    tab.controls.change("r", 3)
    qtbot.waitUntil(lambda: "earlier settings" in tab.stale.reason, timeout=60_000)
    allowed.set()
    shown(qtbot, tab)
    assert not tab.stale.reason


@pytest.mark.parametrize(
    ("model", "place"),
    [
        (HAWK_DOVE.model, [0.7, 0.3]),
        ("reward", [0.5, 0.2, 0.3]),
    ],
    ids=["line", "triangle"],
)
def test_fewer_strategies_have_one_picture_to_click_in(qtbot, tab, model, place):
    tab.show_model(Model.load(model))
    assert shown(qtbot, tab).flow.model == tab.model == Model.load(model)
    assert click_face(qtbot, tab, place).request.start.fractions == pytest.approx(place, abs=0.01)
    assert drawn_curves(tab) == list(range(len(place)))
    assert [offer.key for offer in tab.figures()] == ["simplex", "orbit"]
    state = tab.layout_state()
    assert not tab.docks["Tetrahedron"].isVisible()
    tab.show_model(Model.load("tolerance"))
    tab.restore_layout(state)
    assert tab.docks["Tetrahedron"].isVisible()


def test_of_eight_strategies_one_chooses_the_face(qtbot, tab):
    tab.show_model(Model.load("tolerance-levels"))
    tab.controls.change("face", "D+L+M3")
    assert list(shown(qtbot, tab).portrait.lines) == [(0, 2, 6)]
    assert list(enter(qtbot, tab, "start", "D+C+M1").portrait.lines) == [(0, 1, 4)]
    assert tab.controls.form.fields["face"].value() == "D+C+M1"


def test_an_edited_model_keeps_the_settings(qtbot, tab):
    enter(qtbot, tab, "start", "DLM")
    before = tab.controls.request
    tab.show_model(Model(tab.model.text.replace(") - gamma", ") - 2 * gamma")))
    after = shown(qtbot, tab).request
    assert (after.game.values(), after.start) == (before.game.values(), before.start)
    assert after.game.model != before.game.model


def test_tab_reaches_each_field_and_then_its_slider(tab):
    fields, order = tab.controls.form.fields, []
    widget: QWidget = fields["r"]
    while widget is not fields["time"]:
        if widget.focusPolicy() & Qt.FocusPolicy.TabFocus and not widget.focusProxy():
            order.append(widget.accessibleName())
        widget = widget.nextInFocusChain()
    assert order[:3] == ["Synergy r", "Synergy r slider", "Inspection cost γ"]
    assert len(order) == 13
    assert all(order)
