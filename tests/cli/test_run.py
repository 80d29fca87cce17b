import csv
import json
import os
import shlex
import signal
import subprocess
import sys

import numpy as np
import pytest

import tolgui
from tests.files.movies import decode
from tests.files.sessions import eventful_run
from tolgui.base.signals import STOP_SIGNALS
from tolgui.cli.main import main
from tolgui.experiments.measure import Measurement
from tolgui.files.command import reproducing_command
from tolgui.files.session import read_session
from tolgui.files.session_writer import write_session
from tolgui.lattice.record import Record
from tolgui.lattice.run import Run
from tolgui.model.settings import Settings

TOLGUI = [sys.executable, "-m", "tolgui"]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(*words):
        assert main(["run", "--json", *map(str, words)]) == 0
        return json.loads(capsys.readouterr().out)

    return call


def fingerprint(one):
    return Measurement(one, 0).summary().state_sha256


def test_the_command_and_the_api_agree(run):
    result = run(
        "--r",
        "3,5",
        "--size",
        "60x40",
        "--start",
        "D=0.1,M=0.9",
        "--seed",
        7,
        "--mcs",
        100,
        "--discard",
        40,
    )
    simulation = tolgui.Simulation(r=3.5, size=(60, 40), start={"D": 0.1, "M": 0.9}, seed=7)
    simulation.run(37)
    summary = simulation.run(63, discard=3)
    assert result | vars(summary) == result
    assert (result["mcs"], result["engine"], result["phase"]) == (100, "exact", "DM")
    assert result["mean_fractions"]["D"] == pytest.approx(simulation.history["D"][41:].mean())
    assert result["mean_payoff"] == pytest.approx(simulation.history["payoff"][41:].mean())


@pytest.mark.parametrize("engine", ["exact", "vector"])
def test_fifty_saved_and_fifty_in_a_new_process_equal_a_hundred(tmp_path, engine):
    straight = eventful_run(engine)
    write_session(path := tmp_path / "half.tolgui", straight.record())
    straight.advance(50)
    subprocess.run(
        [*TOLGUI, "run", "--from", path, "--mcs", "50", "--save", path],
        check=True,
        capture_output=True,
    )
    resumed = read_session(path)
    assert (resumed.now, resumed.events) == (straight.state(), tuple(straight.events))
    assert (resumed.history == straight.history.rows()).all()


def test_a_series_has_every_step_with_the_settings_of_its_time(run):
    run("--size", 30, "--start", "DM", "--mcs", 10, "--save", "a.tolgui")
    result = run("--from", "a.tolgui", "--r", 3, "--mcs", 5000, "--series", "s.csv")
    with open("s.csv", newline="") as file:  # noqa: PTH123
        rows = list(csv.DictReader(file))
    assert [int(row["mcs"]) for row in rows] == list(range(5011))
    assert [row["r"] for row in rows[9:12]] == ["2.7", "3", "3"]
    assert (float(rows[-1]["D"]), rows[-1]["lone_rule"]) == (result["fractions"]["D"], "no-synergy")


@pytest.mark.parametrize("name", ["cells.png", "cells.npy", "cells.csv"])
def test_cells_can_be_saved_and_started_from(run, name):
    first = run("--size", "33x20", "--mcs", 3, "--save", name)
    again = run("--from", name, "--mcs", 0)
    assert (again["state_sha256"], again["mcs"]) == (first["state_sha256"], 0)


@pytest.mark.parametrize("eventful", [False, True])
def test_the_copied_command_reproduces_the_run(run, eventful):
    original = eventful_run() if eventful else Run(Record.random(Settings(size=30, sigma=-1e-5)))
    original.update({"gamma": 0.2})
    original.advance(40)
    words = shlex.split(reproducing_command(original.record()))
    assert ("--from" in words) == eventful
    assert run(*words[2:])["state_sha256"] == fingerprint(original)


@pytest.mark.parametrize(
    "words, cause",
    [
        ("run --size 4", "8 to 12800"),
        ("run --r inf", "finite"),
        ("run --lone-rule none", "no-synergy, loner, synergy"),
        ("run --mcs 5 --discard 5", "below mcs"),
        ("run --from nothing.tolgui", "no such file"),
        ("run --save nowhere/a.tolgui", "folder does not exist"),
        ("run --from a.csv --series a.csv", "different files"),
        ("run --colour red", "unrecognized"),
        ("walk", "choose from"),
    ],
)
def test_bad_input_is_one_line_and_status_2(run, capsys, words, cause):
    assert main(words.split()) == 2
    out, error = capsys.readouterr()
    assert (out, error.count("\n")) == ("", 1)
    assert cause in error


@pytest.mark.parametrize("number", STOP_SIGNALS)
@pytest.mark.parametrize("save", ["a.tolgui", "a.png", None])
def test_a_signal_completes_every_file(tmp_path, home, monkeypatch, capsys, number, save):
    monkeypatch.chdir(tmp_path)
    step = Run.step
    monkeypatch.setattr(Run, "step", lambda *args: signal.raise_signal(number) or step(*args))
    words = "run --size 20 --start DM --mcs 99 --json --series s.csv --movie m.gif --movie-size 20"
    before = signal.signal(number, signal.SIG_DFL)  # the tests may run under nohup
    try:
        assert main([*words.split(), *(["--save", save] if save else [])]) == 130
    finally:
        signal.signal(number, before)
    out, error = capsys.readouterr()
    (path,) = (tmp_path if save == "a.tolgui" else home).rglob("*.tolgui")
    assert fingerprint(Run(read_session(path))) == json.loads(out)["state_sha256"]
    assert "interrupted at step 1;" in error and path.name in error
    assert np.loadtxt("s.csv", delimiter=",", skiprows=1, usecols=0).tolist() == [0, 1]
    assert len(decode(tmp_path / "m.gif")) == 2


def test_nothing_but_the_window_loads_qt():
    script = """if True:
        import importlib, sys, tolgui, tolgui.cli.main as cli
        [getattr(tolgui, name) for name in tolgui.__all__]
        [importlib.import_module("tolgui.cli." + name) for name in cli.COMMANDS]
        sys.exit(any(name.startswith(("PySide6", "pyqtgraph")) for name in sys.modules))
    """
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display_the_app_says_so_in_one_line():
    bare = {k: v for k, v in os.environ.items() if "DISPLAY" not in k and k != "QT_QPA_PLATFORM"}
    done = subprocess.run(TOLGUI, env=bare, capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert "no display" in done.stderr
