"""The Invasion dock and the movie actions, on a real worker thread."""

import math
import subprocess
import sys

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QToolButton, QWidget

from tests.files.movies import decode
from tolgui.experiments.invasion.replicas import invade
from tolgui.experiments.invasion.setup import Invasion
from tolgui.files.movie.options import MovieOptions
from tolgui.files.movie.recorder import render_movie
from tolgui.gui.common.tasks import abandon_tasks
from tolgui.gui.common.widgets import row
from tolgui.gui.invasion.panel import InvasionPanel
from tolgui.gui.lattice.controller import Controller
from tolgui.gui.movie import dialog as movie_dialog
from tolgui.gui.movie.actions import MovieActions
from tolgui.model.settings import Settings

C, D, L, M = range(4)
SETTINGS = Settings(size=(40, 24), r=1.7)
DUEL = Invasion(settings=SETTINGS, inner="C", outer="L", settle=5)


class Bench(QWidget):
    def __init__(self, qtbot):
        super().__init__()
        self.qtbot, self.errors, self.notices = qtbot, [], []
        self.controller = Controller(self, SETTINGS)
        self.panel, self.movies = (
            InvasionPanel(self.controller),
            MovieActions(self.controller, self),
        )
        self.lab = self.panel.lab
        self.setLayout(row(self.panel, self.panel.results))
        self.controller.failed.connect(self.errors.append)
        self.panel.movie_requested.connect(self.movies.render_stretch)
        self.movies.notified.connect(self.notices.append)

    def until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=120_000)

    def do(self, work):
        return self.controller.request(work).result()

    def press(self, tool):
        (button,) = (b for b in self.findChildren(QToolButton) if b.defaultAction() is tool)
        self.until(lambda: button.isVisible() and button.isEnabled())
        self.qtbot.mouseClick(button, Qt.MouseButton.LeftButton)

    def play_duel(self):
        self.panel.form.show_setup(DUEL)
        self.press(self.panel.start)
        self.until(lambda: self.lab.result and self.lab.contest and self.lab.contest.winner)


@pytest.fixture
def bench(qtbot):
    made = Bench(qtbot)
    qtbot.addWidget(made, before_close_func=lambda w: (abandon_tasks(w), w.controller.shut_down()))
    made.show()
    made.controller.start()
    made.panel.form.set_values({"replicas": 2})
    made.until(lambda: made.controller.snapshot)
    yield made
    assert not made.errors


@pytest.fixture
def answer_movie(monkeypatch, tmp_path):
    """Fill in the movie dialog when it opens, and name the file."""

    def answer(name, **values):
        def accepted(dialog):
            dialog.form.set_values({"movie_size": 80} | values)
            dialog.deleteLater()
            return True

        monkeypatch.setattr(movie_dialog, "accepted", accepted)
        monkeypatch.setattr(movie_dialog, "choose_to_save", lambda *_: tmp_path / name)
        return tmp_path / name

    return answer


def test_one_button_gives_what_python_gives(bench):
    form = bench.panel.form
    for field, clicks in ((form.inner, (D, L, C)), (form.outer, (L, D, M))):
        for strategy in clicks:  # the last strategy of a phase cannot be taken away
            bench.qtbot.mouseClick(field.buttons[strategy], Qt.MouseButton.LeftButton)
    form.set_values({"settle": 5})
    bench.press(bench.panel.start)
    bench.until(lambda: bench.lab.result and bench.lab.contest and bench.lab.contest.winner)
    expected, results = invade(DUEL, 2), bench.panel.results
    assert bench.lab.result.to_json() == expected.to_json()
    assert bench.lab.contest.to_json() == expected.replicas[0].to_json()
    assert results.headline.text() == "L (outer) wins" and "±" in results.speed.text()
    bench.until(lambda: results.space_time.image.image is not None)
    bench.until(lambda: not bench.controller.snapshot.running)


def test_walls_opened_by_hand_make_that_moment_zero(bench):
    bench.panel.form.show_setup(DUEL)
    bench.panel.form.by_hand.setChecked(True)
    bench.press(bench.panel.start)
    bench.until(lambda: "have settled" in bench.panel.status.text())
    bench.until(lambda: not bench.controller.snapshot.running)
    assert not bench.lab.measuring
    bench.do(lambda player: player.step_once())
    bench.press(bench.panel.open)
    bench.until(lambda: bench.lab.result and bench.lab.contest.winner)
    assert bench.controller.snapshot.zero == bench.lab.result.setup.settle == 6
    assert bench.lab.contest.to_json() == bench.lab.result.replicas[0].to_json()


def test_a_lost_strategy_is_reported_with_two_ways_out(bench):
    bench.press(bench.panel.start)
    bench.until(lambda: bench.lab.result and "No contest" in bench.panel.status.text())
    assert bench.panel.results.headline.text() == "No contest"
    bench.press(bench.panel.reseed)
    bench.until(lambda: bench.controller.snapshot.settings.seed == 2 and bench.lab.contest.lost)
    bench.press(bench.panel.enlarge)
    bench.until(lambda: bench.controller.snapshot.settings.size == (80, 48))


def test_painted_regions_are_the_ground(bench):
    bench.do(lambda player: player.run.paint("regions", 4, 0, np.full((6, 40), 3, np.uint8)))
    bench.panel.form.show_setup(DUEL)
    bench.panel.form.set_values({"layout": "painted"})
    bench.press(bench.panel.start)
    bench.until(lambda: bench.lab.contest and bench.lab.contest.winner)
    assert bench.lab.contest.inner_shares[0] == 0.25


def test_a_refused_set_up_leaves_the_run_alone(bench):
    bench.panel.form.outer.set_value(DUEL.inner)
    bench.panel.form.inner.set_value(DUEL.inner)
    bench.press(bench.panel.start)
    bench.until(lambda: bench.errors)
    assert "must differ" in str(bench.errors.pop())
    assert bench.do(lambda player: player.run_number) == 1


def test_undo_leaves_the_invasion_and_redo_measures_its_past_again(bench):
    bench.play_duel()
    before = bench.lab.contest.to_json()
    bench.do(lambda player: player.editor.undo())
    bench.until(lambda: not bench.lab.contest and not bench.lab.result)
    bench.do(lambda player: player.editor.redo())
    bench.until(lambda: bench.lab.contest)
    assert bench.lab.contest.to_json() == before
    bench.press(bench.panel.measure)
    bench.until(lambda: bench.lab.result)


def test_stopping_keeps_the_finished_replicas_and_says_so(bench):
    results = bench.panel.results
    bench.panel.form.show_setup(DUEL)
    bench.panel.form.set_values({"replicas": 10_000})
    bench.press(bench.panel.start)
    bench.until(lambda: results.stop.isVisible() and results.bar.value() >= 20)
    bench.qtbot.mouseClick(results.stop, Qt.MouseButton.LeftButton)
    bench.until(lambda: not bench.lab.measuring)
    done = len(bench.lab.result.replicas)
    assert results.mark.reason == f"Interrupted after {done:,} of 10,000 replicas."


def test_the_movie_runs_from_the_settling_to_the_verdict(bench, answer_movie):
    bench.play_duel()
    movie = answer_movie("m.mp4")
    bench.press(bench.panel.movie)
    bench.until(lambda: bench.notices)
    assert len(decode(movie)) == 5 + bench.lab.contest.mcs + 1


def test_a_live_recording_equals_a_rendered_one_whatever_the_window_does(bench, answer_movie):
    bench.do(lambda player: player.set_speed(200))
    path = answer_movie("live.gif", every=3)
    bench.movies.record.trigger()
    bench.until(lambda: bench.movies.record.isChecked() and bench.controller.snapshot.mcs > 6)
    bench.resize(900, 333)
    bench.do(lambda player: player.editor.update({"r": 4}))
    bench.until(lambda: bench.controller.snapshot.mcs > 30)
    record = bench.do(lambda player: player.pause() or player.run.record())
    bench.movies.record.trigger()
    bench.until(lambda: bench.notices and not bench.movies.record.isChecked())
    options = MovieOptions(every=3, movie_size=80, overlays="all")
    render_movie(record, later := path.with_name("later.gif"), options)
    np.testing.assert_array_equal(decode(path), decode(later))


@pytest.mark.parametrize("ending", ["quit", "reset"])
def test_a_recording_that_is_cut_short_is_playable(bench, answer_movie, ending):
    bench.do(lambda player: player.set_speed(math.inf))
    path = answer_movie("m.mp4")
    bench.movies.record.trigger()
    bench.until(lambda: bench.controller.snapshot.mcs > 5)
    last = bench.do(lambda player: player.pause() or player.run.mcs)
    if ending == "quit":
        bench.controller.shut_down()
    else:
        bench.do(lambda player: player.editor.reset())
        bench.until(lambda: bench.notices and not bench.movies.record.isChecked())
    assert len(decode(path)) == last + 1


def test_the_movie_dialog_previews_and_explains_what_it_refuses(bench):
    dialog = movie_dialog.MovieDialog(bench, bench.controller, bench.controller.snapshot, (0, 49))
    dialog.show()
    bench.until(lambda: not dialog.preview.pixmap().isNull())
    assert dialog.summary.text().endswith("50 frames, 2.0 s") and dialog.go.isDefault()
    crop = dialog.form.fields["crop"]
    crop.selectAll()
    bench.qtbot.keyClicks(crop, "30,0,20,20\r")
    assert dialog.isVisible() and "inside the 40x24 lattice" in dialog.summary.text()
    dialog.reject()


def test_every_button_is_named_and_in_a_menu(bench):
    assert all(button.accessibleName() for button in bench.findChildren(QAbstractButton))
    tools = {button.defaultAction() for button in bench.findChildren(QToolButton)} - {None}
    assert tools <= set(bench.panel.menu_actions())


def test_the_window_loads_no_slow_library_for_these_parts():
    script = (
        "import sys, tolgui.gui.invasion.panel, tolgui.gui.movie.actions\n"
        "print(*{'av', 'matplotlib', 'scipy.ndimage', 'scipy.special'} & set(sys.modules))"
    )
    assert not subprocess.check_output([sys.executable, "-c", script]).strip()
