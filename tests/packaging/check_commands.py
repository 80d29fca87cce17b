"""The installed command line."""

import csv
import json
import subprocess
import sys

import av
import pytest
from PIL import Image

from tolgui import __version__

pytestmark = pytest.mark.timeout(1800)
RUN = ["run", "--size", "256", "--mcs", "30", "--seed", "5"]


def test_version(user):
    assert user.run("--version") == (0, f"tolgui {__version__}\n", "")


def test_without_a_display_it_says_so_in_one_line(user):
    status, _, err = user.run()
    assert status == 1 and "no display" in err and err.count("\n") == 1


@pytest.mark.parametrize("engine", ["exact", "vector"])
def test_an_engine_compiles_once_and_agrees_with_the_source(user, engine):
    words = [*RUN, "--engine", engine]
    first, compiled = user.result(*words), user.kernels()
    assert compiled and all(path.is_relative_to(user.home / ".cache/tolgui") for path in compiled)
    again = user.result(*words, folder=user.folder("elsewhere"))
    assert user.kernels() == compiled
    source = json.loads(subprocess.check_output([sys.executable, "-m", "tolgui", *words, "--json"]))
    assert first["engine"] == engine
    assert first["state_sha256"] == again["state_sha256"] == source["state_sha256"]


@pytest.mark.parametrize(("suffix", "codec"), [("mp4", "h264"), ("webm", "vp9"), ("gif", "gif")])
def test_movies(user, suffix, codec):
    user.result("run", "--size", 64, "--mcs", 20, "--every", 2, "--movie", f"run.{suffix}")
    with av.open(user.home / f"run.{suffix}") as movie:
        assert movie.streams.video[0].codec_context.name == codec
        assert sum(1 for _ in movie.decode(video=0)) == 11


def test_a_lattice_goes_out_as_an_image_and_comes_back(user):
    out = user.result("run", "--size", 64, "--mcs", 5, "--save", "cells.png")
    assert user.result("run", "--from", "cells.png", "--mcs", 0)["fractions"] == out["fractions"]


def test_an_invasion_with_its_panel_and_plots(user):
    contest = ["--inner", "C", "--outer", "D", "--r", 2, "--size", 96, "--settle", 5, "--seed", 1]
    files = ["--panel", "panel.svg", "--plot", "fronts.pdf"]
    result = user.result("invade", *contest, "--replicas", 3, "--workers", 2, *files)
    assert result["winner"] == "outer" and result["front_speed"] > 0
    assert "<svg" in (user.home / "panel.svg").read_text()
    assert (user.home / "fronts.pdf").read_bytes().startswith(b"%PDF")


def test_a_parallel_sweep_gives_the_rows_of_a_serial_one(user):
    plane = ["--r", "2.5,3.5,4.5", "--gamma", "0.1,0.5", "--size", 32, "--mcs", 60, "--seed", 1]
    tables = []
    for n in (1, 2):
        files = ["--out", f"{n}.db", "--csv", f"{n}.csv", "--plot", f"{n}.png"]
        user.result("sweep", *plane, "--retries", 0, "--refine", 0, "--workers", n, *files)
        tables.append(list(csv.DictReader((user.home / f"{n}.csv").read_text().splitlines())))
    assert len(tables[0]) == 6 and tables[0] == tables[1]
    with Image.open(user.home / "2.png") as picture:
        assert picture.width > 500


def test_a_figure_of_the_paper(user):
    user.result("figure", 1, "--out", "figure.pdf")
    assert (user.home / "figure.pdf").read_bytes().startswith(b"%PDF")
    assert list((user.home / ".cache/tolgui/matplotlib").glob("fontlist*"))


def test_a_model_of_ones_own_needs_no_compile_and_can_be_compared(user):
    user.result(*RUN)
    compiled, (_, text, _) = user.kernels(), user.run("models", "tolerance-levels")
    (user.home / "mine.toml").write_text(text.replace('"sigma"', '"sigma / 2"'), "utf-8")
    found = user.result(*RUN, "--model", "mine.toml")
    assert len(found["fractions"]) == 8 and user.kernels() == compiled
    words = ["--model", "mine.toml", "--seed", "5,6", "--panel", "grid.pdf", "--plot", "curves.svg"]
    assert user.result("compare", *RUN[1:5], *words)["runs"][0]["fractions"] == found["fractions"]
    assert (user.home / "grid.pdf").read_bytes().startswith(b"%PDF")


def test_a_transition_is_located_and_a_line_is_traced(user):
    front = ["--r", "2:2.4", "--start", "CL", "--precision", 0.05, "--plot", "evidence.pdf"]
    [found] = user.result("locate", *front)["transitions"]
    assert found["value"] == pytest.approx(2.16, abs=0.05)
    plane = ["--population", "mixed", "--r", "3:4", "--gamma", "0.2:0.6", "--scan", 3]
    assert user.result("trace", *plane, "--plot", "lines.pdf")["phases"] == ["DCL", "DCM"]


def test_a_cluster_is_refused_with_the_remedy(user):
    (user.home / "scheduler.json").write_text('{"address": "tcp://127.0.0.1:1"}')
    status, _, err = user.run("sweep", "--r", "3,4", "--scheduler", "scheduler.json")
    assert status == 2 and "the installed app has none" in err and "tolgui[cluster]" in err
