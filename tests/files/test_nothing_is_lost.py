"""Outputs that fail, are killed, or are no plain files."""

import errno
import os
import stat
import subprocess
import sys
import threading

import av
import numpy as np
import pytest
from PIL import Image

from tests.files.movies import decode
from tolgui import InputError, Simulation
from tolgui.cli.main import main
from tolgui.files.atomic import atomic_file, atomic_path
from tolgui.files.command import windows_line
from tolgui.files.movie.options import MovieOptions
from tolgui.files.movie.recorder import Recorder
from tolgui.files.movie.writers import StreamWriter
from tolgui.files.session import read_session, read_summary
from tolgui.files.session_writer import write_session
from tolgui.model.settings import Settings

POSIX = pytest.mark.skipif(os.name != "posix", reason="needs pipes, modes and links")
RUN = "run --size 16 --start DM --mcs 5"


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(words):
    return main(f"{RUN} {words}".split())


def full(*_, **__):
    raise OSError(errno.ENOSPC, "full")


@pytest.mark.parametrize(
    ("broken", "lost"),
    [
        ("tolgui.files.series.SeriesWriter.add", "s.csv"),
        ("tolgui.files.movie.writers.StreamWriter.write", "m.mp4"),
        ("tolgui.cli.run.save", "a.tolgui"),
        ("tolgui.figures.plot.Plot.render", "p.svg"),
    ],
)
def test_one_failed_output_costs_no_other(tmp_path, home, monkeypatch, capsys, broken, lost):
    monkeypatch.setattr(broken, full)
    assert run("--series s.csv --movie m.mp4 --save a.tolgui --plot p.svg") == 1
    assert set(os.listdir()) == {"s.csv", "m.mp4", "a.tolgui", "p.svg"} - {lost}  # noqa: PTH208
    assert "full" in capsys.readouterr().err
    assert len(list(home.rglob("*.tolgui"))) == (lost == "a.tolgui")


def test_a_failed_movie_keeps_the_old_one_and_its_own_frames(tmp_path, monkeypatch):
    assert run("--movie m.gif") == 0
    old, write, frames = (tmp_path / "m.gif").read_bytes(), StreamWriter.write, iter(range(9))
    monkeypatch.setattr(StreamWriter, "write", lambda *a: write(*a) if next(frames) < 3 else full())
    assert run("--seed 2 --movie m.gif") == 1
    [other] = set(tmp_path.iterdir()) - {tmp_path / "m.gif"}
    assert (tmp_path / "m.gif").read_bytes() == old and len(decode(other)) == 3


def test_a_sequence_does_not_replace_its_input(tmp_path, capsys):
    Simulation(size=16).export_cells(start := tmp_path / "f-000003.png")
    assert main(["run", "--from", "f-000003.png", "--movie", "f.png"]) == 2
    assert "would replace the input" in capsys.readouterr().err
    with pytest.raises(InputError, match="would replace the input"):
        Simulation.load(start).export_movie("f.png")
    assert list(tmp_path.iterdir()) == [start]


def test_a_session_keeps_its_name_when_saved_in_place(tmp_path):
    write_session(path := tmp_path / "x.tolgui", Simulation(size=16)._run.record(), "my name")
    assert main(["run", "--from", "x.tolgui", "--save", "x.tolgui", "--mcs", "3"]) == 0
    assert (read_summary(path).name, read_session(path).now.mcs) == ("my name", 3)


def test_a_suffix_gets_its_format_or_a_refusal(tmp_path, capsys):
    assert run("--save x.tiff") == run("--save x.dat") == 0
    with Image.open("x.tiff") as image:
        assert image.format == "TIFF"
    assert (tmp_path / "x.dat").read_bytes()[:2] != b"PK"
    assert (Simulation.load("x.tiff").cells == Simulation.load("x.dat").cells).all()
    capsys.readouterr()
    for name in ("x.mp4", "x.pdf"):
        assert run(f"--save {name}") == 2 and ".tolgui" in capsys.readouterr().err
        assert not (tmp_path / name).exists()


@POSIX
def test_a_pipe_stays_a_pipe(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    read = []
    reader = threading.Thread(target=lambda: read.append(pipe.read_text()), daemon=True)
    reader.start()
    assert run("--series pipe") == 0
    reader.join()
    assert stat.S_ISFIFO(pipe.stat().st_mode) and len(read[0].splitlines()) == 7


@POSIX
@pytest.mark.parametrize("flag", ["--save a.tolgui", "--series a.csv", "--movie a.gif"])
def test_mode_and_link_are_kept(tmp_path, flag):
    (real := tmp_path / "real").touch(0o600)
    (link := tmp_path / flag.split()[1]).symlink_to(real)
    assert run(flag) == 0
    assert link.is_symlink() and real.stat().st_size and stat.S_IMODE(real.stat().st_mode) == 0o600


@pytest.mark.parametrize("opener", [atomic_file, atomic_path])
def test_a_kill_leaves_the_old_file_and_no_litter_after_the_next_write(tmp_path, opener):
    (path := tmp_path / "kept").write_text("old")
    script = f"""if True:
        import os, pathlib
        from tolgui.files.atomic import {opener.__name__} as opener
        with opener(pathlib.Path("kept")):
            os._exit(9)
    """
    assert subprocess.run([sys.executable, "-c", script]).returncode == 9
    assert run("--series s.csv") == 0
    assert path.read_text() == "old" and {one.name for one in tmp_path.iterdir()} == {
        "kept",
        "s.csv",
    }


@pytest.mark.parametrize(("side", "fps"), [(2160, 25), (2160, 60), (100, 120)])
def test_a_large_movie_stays_within_level_5_1(tmp_path, side, fps):
    options = MovieOptions(movie_size=2160, fps=fps, overlays="all")
    with Recorder(path := tmp_path / "m.mp4", options, Settings(size=side)) as recorder:
        recorder.look(Simulation(cells=np.zeros((side, side), np.uint8))._run)
    with av.open(path) as movie:
        header = movie.streams.video[0].codec_context.extradata
    assert header[0] == 1 and header[3] <= 51  # the version of its record, and the level


@pytest.mark.parametrize(
    ("word", "quoted"),
    [
        ("--r", "--r"),
        ("D=0.1,M=0.9", '"D=0.1,M=0.9"'),  # a bare comma makes an array
        ("-1e-05", '"-1e-05"'),
        (r"C:\My runs\a.tolgui", r'"C:\My runs\a.tolgui"'),
        (r"C:\it's $5\a", r"'C:\it''s $5\a'"),
    ],
)
def test_quoting_for_powershell(word, quoted):
    assert windows_line(["tolgui", word]) == f"tolgui {quoted}"


def test_a_narrow_console_spells_greek_letters():
    command = [sys.executable, "-m", "tolgui", *RUN.split(), "--sigma", "-1e-1"]
    done = subprocess.run(command, env=os.environ | {"PYTHONIOENCODING": "cp1252"}, stdout=-1)
    assert b"gamma = 0.15" in done.stdout and b"sigma = -0.1" in done.stdout
