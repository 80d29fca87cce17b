"""The installed window, worked with real keys and mouse."""

import contextlib
import json
import shutil
import sqlite3
import zipfile

import av
import pytest

from tests.packaging.window import cells_in, lattice_box, opened

pytestmark = pytest.mark.timeout(1800)
DEFECTORS = ["--r", 2.7, "--gamma", 0.15, "--threshold", 2, "--size", 96, "--start", "D"]


@pytest.fixture(autouse=True)
def no_preferences_or_autosaves(user):
    for name in (".config", ".local"):
        shutil.rmtree(user.home / name, ignore_errors=True)


def time_in(session):
    with zipfile.ZipFile(session) as archive:
        return json.loads(archive.read("session.json"))["now"]["mcs"]


def frames_in(movie):
    """Also while it is being written."""
    count = 0
    with contextlib.suppress(av.FFmpegError, OSError, IndexError), av.open(movie) as container:
        for _ in container.decode(video=0):
            count += 1
    return count


def has_runs(store):
    with (
        contextlib.suppress(sqlite3.OperationalError),
        contextlib.closing(sqlite3.connect(f"{store.as_uri()}?mode=ro", uri=True)) as database,
    ):
        return database.execute("select count(*) from runs").fetchone()[0] > 0


def paint_tolerant_players(window):
    left, top, right, bottom = window.lattice()
    level, inset = (top + bottom) // 2, (right - left) // 5
    window.press("b", "m")
    window.screen.do("mousemove", left + inset, level, "mousedown", 1)
    for end in (left + inset + 5, right - inset):

        def painted(end=end):  # but for the brush's outline
            return cells_in(window.screen.picture(), "M")[level, left + inset : end].mean() > 0.9

        window.screen.do("mousemove", end, level)
        window.wait_for(painted, "the stroke")
    window.screen.do("mouseup", 1)


def test_paint_run_save_record_quit_and_reopen(user, screen, tmp_path):
    session, movie = user.home / "lab.tolgui", user.home / "lab.mp4"
    saved, unsaved = "lab – tolgui", "lab* – tolgui"
    user.result("run", *DEFECTORS, "--seed", 1, "--mcs", 0, "--save", session.name)

    def save():
        window.press_until("ctrl+s", lambda: screen.title() == saved, "the save")

    with opened(user, screen, tmp_path, session.name) as window:
        window.wait_for_title(saved)
        paint_tolerant_players(window)
        window.wait_for_title(unsaved)
        save()
        expected = user.result("run", "--from", session.name, "--mcs", 1000)
        assert expected["fractions"]["M"] > 0

        window.open_dialog("ctrl+g", "Run Until")
        window.press("Return")  # it offers the next thousand
        window.press_until("ctrl+s", lambda: time_in(session) == 1000, "t = 1000 in the file")
        found = user.result("run", "--from", session.name, "--mcs", 0)
        assert found["state_sha256"] == expected["state_sha256"]

        window.open_dialog("ctrl+m", "Record Movie")
        window.open_dialog("Return", "Save Movie")
        window.answer(movie.name)
        window.wait_for(lambda: frames_in(movie) > 20, "frames in the movie")
        window.wait_for_title(unsaved)
        window.press("space", "ctrl+m")
        save()
        window.quit()

    assert frames_in(movie) == time_in(session) - 1000 + 1
    share = user.result("run", "--from", session.name, "--mcs", 0)["fractions"]["M"]
    with opened(user, screen, tmp_path, session.name) as window:
        window.wait_for_title(saved)
        window.lattice()
        picture = screen.picture()
        shown = cells_in(picture.crop(lattice_box(picture)), "M").mean()
        assert share > 0.02 and shown == pytest.approx(share, abs=0.02)
        window.quit()


def test_a_plain_start_evolves_and_compiles_no_kernel_twice(user, screen, tmp_path):
    def watch():
        with opened(user, screen, tmp_path) as window:
            window.wait_until_evolving()
            window.quit()
        return {item for item in user.kernels().items() if item[0].suffix == ".nbc"}

    compiled = watch()
    assert compiled and watch() >= compiled  # a run that gets further may need one kernel more


def test_the_workspaces_that_load_later(user, screen, tmp_path):
    def swept():
        return any(map(has_runs, user.home.glob(".local/share/tolgui/**/*.sqlite")))

    with opened(user, screen, tmp_path) as window:
        window.lattice()
        window.press_until("ctrl+3", lambda: not lattice_box(screen.picture()), "the diagram tab")
        window.wait_for(lambda: screen.title().endswith("– tolgui"), "the window")
        window.press_until("ctrl+r", swept, "a finished run", every=100)  # a second press stops
        window.press("ctrl+r", "ctrl+2")
        window.open_dialog("ctrl+e", "Export Figure")
        window.open_dialog("alt+s", "Save Figure")
        window.answer("simplex.pdf")
        window.wait_for((user.home / "simplex.pdf").exists, "the exported simplex")
        window.press_until("Escape", lambda: screen.title().endswith("– tolgui"), "the window")
        window.quit(confirm=True)
    assert (user.home / "simplex.pdf").read_bytes().startswith(b"%PDF")
