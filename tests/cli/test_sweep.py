import csv
import json
import signal
import subprocess
import sys

import psutil
import pytest

from tests.experiments.sweep.helpers import compute_inline, contents, python, runs_in, wait_until
from tolgui.cli.main import main
from tolgui.experiments.sweep import lattice_trial
from tolgui.model.model import Model

TINY = "--size 24 --mcs 60 --engine exact --retries 0"


@pytest.fixture
def sweep(monkeypatch, tmp_path, capsys):
    compute_inline(monkeypatch)
    monkeypatch.chdir(tmp_path)
    return lambda flags: (main(["sweep", *flags.split()]), *capsys.readouterr())


def test_a_row_for_each_point(sweep, tmp_path):
    status, out, err = sweep(f"--r 3:4:0.5 --threshold 1,2 --replicas 2 {TINY} --csv t.csv --json")
    rows = list(csv.DictReader((tmp_path / "t.csv").read_text().splitlines()))
    places = [(row["threshold"], row["r"]) for row in rows]
    assert places == [(h, r) for h in "12" for r in ("3.0", "3.5", "4.0")]
    assert {(row["engine_used"], row["lone_rule"]) for row in rows} == {("exact", "no-synergy")}
    assert all(sum(float(row[s]) for s in "CDLM") == pytest.approx(1) for row in rows)
    assert [row["fractions"]["D"] for row in json.loads(out)["rows"]] == [
        float(r["D"]) for r in rows
    ]
    assert (status, err.startswith("Estimate for 12 runs")) == (0, True)


def test_well_mixed_reference(sweep, home):
    status, out, err = sweep("--population mixed --r 3.8 --gamma 0.04 --threshold 4 --replicas 3")
    assert out.splitlines()[2].split()[:4] == ["3.8", "DM", "0.0000", "0.5090"]
    assert (status, "No effect on a mixed sweep: --replicas" in err) == (0, True)
    assert not list(home.rglob("*.sqlite"))


@pytest.mark.parametrize(
    ("flags", "start"),
    [
        ("--r 3,4 --gamma 0.1,0.5 --plot p.pdf", b"%PDF"),
        ("--r 3,4 --gamma 0.1,0.5 --seed 1,2 --color payoff --plot p.svg", b"<?xml"),
        ("--r 3,4,5 --plot p.png", b"\x89PNG"),
        ("--color D --plot p.pdf", b"%PDF"),
    ],
)
def test_plots(sweep, tmp_path, flags, start):
    assert sweep(f"{TINY} {flags}")[0] == 0
    assert (tmp_path / flags.split()[-1]).read_bytes().startswith(start)


@pytest.mark.parametrize(
    "flags",
    [
        "--r 2:3:0",
        "--r 2:3:1e-9",
        "--replicas 0",
        "--workers -1",
        "--group-size 7",
        "--population mixed --size 100,200",
        "--plot p.jpg",
        "--r 2,3 --seed 1:40:1 --plot p.pdf",
        "--csv missing/t.csv",
        "--out same --csv same",
        "--color pink",
    ],
)
def test_bad_input_takes_one_line(sweep, tmp_path, flags):
    status, out, err = sweep(flags)
    assert (status, out, err.count("\n"), list(tmp_path.iterdir())) == (2, "", 1, [])


def test_other_settings_take_one_line(sweep):
    assert sweep(f"{TINY} --out s")[0] == 0
    status, _, err = sweep(f"{TINY} --out s --gamma 0.3")
    assert (status, err.count("\n"), "gamma 0.15, not 0.3" in err) == (2, 1, True)


def test_a_store_knows_its_settings(sweep, tmp_path):
    sweep(f"{TINY} --r 3,4 --start D=1,M=3 --out s --csv first.csv")
    status, out, _ = sweep("--resume s --csv again.csv --json")
    assert (status, json.loads(out)["runs_computed"]) == (0, 0)
    assert (tmp_path / "again.csv").read_bytes() == (tmp_path / "first.csv").read_bytes()
    assert sweep("--resume s --r 5")[0] == sweep("--resume missing")[0] == 2


def test_a_model_of_ones_own_travels_in_the_store(sweep, tmp_path):
    text = Model.load("reward").text.replace("beta", "method").replace("Reward", "=Mine", 1)
    (tmp_path / "mine.toml").write_text(text, encoding="utf-8")
    status, out, _ = sweep(f"{TINY} --model mine.toml --set method=0,1 --mutation 0,0.01 --out s")
    assert (status, "Nothing dies out" in out) == (0, True)
    (tmp_path / "mine.toml").unlink()
    status, out, _ = sweep("--resume s --json --csv t.csv --plot p.svg --color R")
    found = json.loads(out)
    assert (status, found["runs_computed"], found["settings"]["model"]) == (0, 0, text)
    last = found["rows"][-1]
    assert (last["parameter_method"], last["method"], last["mutation"]) == (1, "random", 0.01)
    assert list(last["fractions"]) == ["D", "C", "R"]
    assert (tmp_path / "t.csv").read_text().rstrip().endswith(",'=Mine")
    assert sweep("--resume s --model reward")[0] == sweep("--resume s --set method=2")[0] == 2


def test_a_range_in_another_order_is_warned_of(sweep):
    status, _, err = sweep("--gamma 0:0.1:1 --sigma -1:1:0.5 --estimate")
    assert (status, err.count("\n"), "write 0:1:0.1" in err) == (0, 1, True)


def test_a_file_that_fails_costs_neither_the_others_nor_the_runs(sweep, monkeypatch, tmp_path):
    def full(*_):
        raise OSError("the disk is full")

    with monkeypatch.context() as patch:
        patch.setattr("tolgui.cli.sweep.write_csv", full)
        assert sweep(f"{TINY} --csv t.csv --plot p.svg")[0] == 1
    assert (tmp_path / "p.svg").exists()
    assert json.loads(sweep(f"{TINY} --csv t.csv --json")[1])["runs_computed"] == 0


def test_an_estimate_computes_nothing(sweep, tmp_path):
    status, out, _ = sweep("--r 2:5:0.1 --size 6400 --out s --estimate --json")
    assert (status, json.loads(out)["runs"], list(tmp_path.iterdir())) == (0, 31, [])


def test_a_failure_shows_in_the_status(sweep, monkeypatch, tmp_path):
    monkeypatch.setattr(lattice_trial, "measure", lambda *_: 1 / 0)
    status, out, err = sweep(f"{TINY} --r 2,3 --gamma 0,1 --csv t.csv --plot p.svg")
    assert (status, "4 failed" in out, "ZeroDivisionError" in err) == (1, True, True)
    assert (tmp_path / "t.csv").read_text().count("failed") == 4


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
def test_interrupted_then_killed_then_resumed(sweep, tmp_path):
    flags, store = "--r 3:4:0.05 --size 100 --mcs 400 --engine exact --retries 0", tmp_path / "s"
    command = ("-m", "tolgui", "sweep", *flags.split(), "--workers", 1, "--out", store)
    for stop, status in ((signal.SIGINT, 130), (signal.SIGKILL, -9)):
        with python(*command, stderr=subprocess.PIPE) as process:
            wait_until(lambda before=runs_in(store): runs_in(store) > before)  # noqa: B008
            children = psutil.Process(process.pid).children()
            process.send_signal(stop)
            assert "Traceback" not in process.stderr.read()  # read until every child has ended
            assert (process.wait(), bool(children)) == (status, True)
    kept = runs_in(store)
    assert json.loads(sweep(f"{flags} --out s --json")[1])["runs_computed"] == 21 - kept > 0
    sweep(f"{flags} --out whole")
    assert contents(store) == contents(tmp_path / "whole")
