import contextlib
import itertools
import shutil
import subprocess
import sys
from pathlib import Path

import av
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.files.movies import COLORBLIND, PAPER, decode, nearest_codes
from tolgui.base.errors import Cancelled, InputError
from tolgui.experiments.invasion.setup import Invasion
from tolgui.files.movie.layout import Layout
from tolgui.files.movie.options import FORMATS, OVERLAY_NAMES, MovieOptions
from tolgui.files.movie.recorder import Recorder, render_movie
from tolgui.files.movie.viewport import Viewport
from tolgui.lattice.observers import advance_observed
from tolgui.lattice.record import Record
from tolgui.lattice.run import Run
from tolgui.model.settings import Settings

ODD = Settings(size=(45, 31), r=3.5)


def film(path, steps, run=None, **options):
    run = run or Run(Record.random(ODD))
    recorder = Recorder(path, MovieOptions(**options), run.settings)
    with contextlib.closing(recorder):
        advance_observed(run, steps, [recorder])
    return decode(path)


def cells_at(times, settings=ODD):
    run = Run(Record.random(settings))
    return [run.advance(t - run.mcs) or run.lattice.read() for t in times]


def enlarged(cells, scale):
    return np.kron(cells, np.ones((scale, scale), int))


@pytest.mark.parametrize("suffix", [".gif", ".png"])
def test_lossless_frames_are_the_lattice_every_n_steps(tmp_path, suffix):
    frames = film(tmp_path / f"m{suffix}", 14, every=3, movie_size=140, overlays="none")
    expected = [PAPER.rgb[enlarged(cells, 3)] for cells in cells_at(range(0, 14, 3))]
    np.testing.assert_array_equal(frames, expected)


@pytest.mark.parametrize("suffix", [".mp4", ".webm"])
@pytest.mark.parametrize("size, scale", [(140, 2), (200, 4)])
def test_every_pixel_of_video_reads_back_as_its_cell(tmp_path, suffix, size, scale):
    frames = film(tmp_path / f"m{suffix}", 14, every=3, movie_size=size, overlays="none")
    for frame, cells in zip(frames, cells_at(range(0, 14, 3)), strict=True):
        np.testing.assert_array_equal(nearest_codes(frame)[0], enlarged(cells, scale))


@pytest.mark.parametrize("suffix", [".mp4", ".webm"])
@pytest.mark.parametrize("letter", "CDLM")
def test_video_keeps_the_colours(tmp_path, suffix, letter):
    run = Run(Record.random(Settings(size=16, start=letter)))
    (frame,) = film(tmp_path / f"m{suffix}", 0, run, movie_size=32, overlays="none")
    assert abs(frame.astype(int) - PAPER.rgb["CDLM".index(letter)]).max() <= 4


def test_an_mp4_is_ordinary_h264_with_its_index_first(tmp_path):
    film(path := tmp_path / "m.mp4", 29, fps=10, movie_size=90)
    with av.open(str(path)) as container:
        stream = container.streams.video[0]
        assert (stream.codec.name, stream.pix_fmt, stream.frames) == ("h264", "yuv420p", 30)
        assert (stream.average_rate, container.duration) == (10, 3_000_000)
    data = path.read_bytes()
    assert b"moof" not in data and data.index(b"moov") < data.index(b"mdat")


@pytest.mark.parametrize("suffix", [".mp4", ".webm", ".gif"])
def test_unchanging_frames_are_not_dropped_and_keep_their_pace(tmp_path, suffix):
    run = Run(Record.random(Settings(size=8, start="L")))
    path = tmp_path / f"m{suffix}"
    assert len(film(path, 59, run, fps=30, movie_size=16, overlays="none")) == 60
    with av.open(str(path)) as container:
        assert container.duration / 1e6 == pytest.approx(2, abs=0.02)


def test_a_replay_has_the_frames_of_the_live_run_with_its_edits(tmp_path):
    run = Run(Invasion(settings=ODD, settle=4).record())
    options = MovieOptions(every=2, movie_size=90, overlays="all")
    recorder = Recorder(tmp_path / "live.png", options, ODD)
    while run.t < 12:
        if run.t == 2:
            run.paint("cells", 3, 3, np.full((9, 9), 2, np.uint8))
        if run.t == 5:
            run.update({"r": 4.25})
        advance_observed(run, 0, [recorder])
        run.step(1)
    advance_observed(run, 0, [recorder])
    recorder.close()
    assert render_movie(run.record(), tmp_path / "later.png", options) == 9
    np.testing.assert_array_equal(decode(tmp_path / "live.png"), decode(tmp_path / "later.png"))


def test_a_stretch_is_given_in_shown_times_and_checked(tmp_path):
    run = Run(Record.random(ODD))
    run.advance(20)
    options = MovieOptions(every=5, movie_size=45, overlays="none")
    render_movie(run.record(), tmp_path / "m.gif", options, first=7, last=18)
    np.testing.assert_array_equal(decode(tmp_path / "m.gif"), PAPER.rgb[cells_at([7, 12, 17])])
    render_movie(run.record(), tmp_path / "m.gif", options, first=22, last=27)
    np.testing.assert_array_equal(decode(tmp_path / "m.gif"), PAPER.rgb[cells_at([22, 27])])
    with pytest.raises(InputError, match="from t = 0 or later"):
        render_movie(run.record(), tmp_path / "m.gif", first=-1)


def test_the_movie_cuts_back_when_the_run_is_rewound(tmp_path):
    run = Run(Record.random(ODD))
    options = MovieOptions(every=4, movie_size=45, overlays="none")
    with contextlib.closing(Recorder(tmp_path / "m.gif", options, ODD)) as recorder:
        advance_observed(run, 9, [recorder])
        run.seek(3)
        advance_observed(run, 9, [recorder])
    expected = PAPER.rgb[cells_at([0, 4, 8]) + cells_at([4, 8, 12])]
    np.testing.assert_array_equal(decode(tmp_path / "m.gif"), expected)


def test_crop_and_palette(tmp_path):
    options = {"crop": "5,10,20,7", "palette": "colorblind", "movie_size": 40, "overlays": "none"}
    (frame,) = film(tmp_path / "m.png", 0, **options)
    np.testing.assert_array_equal(frame, COLORBLIND.rgb[enlarged(cells_at([0])[0][10:17, 5:25], 2)])


def test_a_large_lattice_is_sampled_without_false_colours(tmp_path):
    run = Run(Record.random(Settings(size=(1500, 1000), start="D=0.3,M=0.7")))
    (frame,) = film(tmp_path / "m.gif", 0, run, movie_size=300, overlays="none")
    codes, distances = nearest_codes(frame)
    assert frame.shape == (200, 300, 3) and distances.max() == 0
    assert np.bincount(codes.ravel()) / codes.size == pytest.approx([0, 0.3, 0, 0.7], abs=0.01)


@pytest.mark.parametrize("name", ["time", "parameters", "legend", "plot"])
def test_each_overlay_is_drawn_and_covers_no_cell(tmp_path, name):
    options = {"overlays": name, "movie_size": 90}
    frame = film(tmp_path / "m.png", 6, every=6, **options)[1]
    x, y = Layout.of(MovieOptions(**options), ODD, ".png").tiles[0].corner
    lattice = np.s_[y : y + 62, x : x + 90]
    np.testing.assert_array_equal(frame[lattice], PAPER.rgb[enlarged(cells_at([6])[0], 2)])
    frame[lattice] = 255
    assert (frame != 255).any(axis=2).sum() > 100


def test_walls_show_while_they_are_closed(tmp_path):
    run = Run(Invasion(settings=Settings(size=16), settle=1).record())
    closed, opened = film(tmp_path / "m.png", 1, run, overlays="walls", movie_size=64)
    assert np.flatnonzero(nearest_codes(closed)[1].all(axis=0)).tolist() == [14, 15, 46, 47]
    assert not nearest_codes(opened)[1].any()


@pytest.mark.parametrize("suffix", FORMATS)
def test_cancel_leaves_a_playable_file(tmp_path, suffix):
    run = Run(Record.random(ODD))
    run.advance(30)

    def progress(done, total, text):
        if text == "Rendering" and done == 7:
            raise Cancelled

    path = tmp_path / f"m{suffix}"
    with pytest.raises(Cancelled):
        render_movie(run.record(), path, MovieOptions(movie_size=90), progress=progress)
    assert len(decode(path)) == 8


@pytest.mark.parametrize("suffix", [".mp4", ".webm"])
def test_a_kill_loses_only_the_last_second(tmp_path, suffix):
    path = tmp_path / f"m{suffix}"
    script = (
        "import os, sys; from tests.files.test_movie import *\n"
        "recorder = Recorder(Path(sys.argv[1]), MovieOptions(fps=10, movie_size=90), ODD)\n"
        "advance_observed(Run(Record.random(ODD)), 56, [recorder]); os._exit(9)"
    )
    command = [sys.executable, "-c", script, path]
    assert subprocess.run(command, cwd=Path(__file__).parents[2], check=False).returncode == 9
    assert 57 - 11 <= len(decode(path)) <= 57


def test_a_shorter_sequence_replaces_a_longer_one_and_nothing_else(tmp_path):
    film(tmp_path / "m.png", 5, movie_size=45)
    shutil.copy(tmp_path / "m-000000.png", tmp_path / "m.png")
    assert len(film(tmp_path / "m.png", 2, movie_size=45)) == 3
    assert (tmp_path / "m.png").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="a name cannot hold a colon there")
def test_any_file_name_will_do(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert len(film(Path("γ: 100%d.mp4"), 1, movie_size=90)) == 2


@pytest.mark.parametrize(
    "name, options, cause",
    [
        ("m.avi", {}, "must end in .mp4"),
        ("m.gif", {"fps": 60}, "1 to 50 for a GIF"),
        ("m.gif", {"crop": "40,0,10,10"}, "inside the 45x31 lattice"),
        ("m.gif", {"crop": "1,2,3"}, "x,y,width,height"),
        ("m.gif", {"overlays": "clock"}, "time, parameters"),
        ("m.gif", {"every": 0}, "every must be from 1"),
        ("nowhere/m.gif", {}, "folder does not exist"),
    ],
)
def test_bad_options_are_refused_before_anything_is_written(tmp_path, name, options, cause):
    with pytest.raises(InputError, match=cause):
        Recorder(tmp_path / name, MovieOptions(**options), ODD)
    assert not list(tmp_path.iterdir())


sides = st.integers(8, 12_800)


@settings(max_examples=200)
@given(
    st.tuples(sides, sides),
    st.integers(16, 2160),
    st.sets(st.sampled_from(OVERLAY_NAMES)),
    st.integers(1, 6),
)
def test_any_video_frame_is_even_and_holds_its_lattices(size, pixels, overlays, runs):
    options = MovieOptions(movie_size=pixels, overlays=overlays)
    layout = Layout.of(options, Settings(size=size), ".mp4", runs)
    corners, side = np.array([tile.corner for tile in layout.tiles]), layout.viewport.size
    assert not any(n % 2 for n in (*layout.size, *corners.flat, layout.viewport.scale))
    assert max(side) <= pixels and len(corners) == runs
    assert (corners + side <= layout.size).all()
    assert all((abs(a - b) >= side).any() for a, b in itertools.combinations(corners, 2))


@given(sides, sides, st.integers(16, 2160))
def test_a_viewport_keeps_the_shape_and_repeats_no_cell(width, height, pixels):
    view = Viewport.fit((0, 0, width, height), pixels)
    share = max(view.rows.size, view.columns.size) / max(width, height)
    for picked, side in ((view.rows, height), (view.columns, width)):
        assert abs(picked.size - side * share) < 1
        assert (np.diff(picked) > 0).all() and 0 <= picked[0] <= picked[-1] < side
