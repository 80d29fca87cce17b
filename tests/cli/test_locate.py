"""`locate` and `trace` from end to end. Their accuracy is in the validation suite."""

import csv
import subprocess

import pytest

import tolgui
from tests.experiments.sweep.helpers import compute_inline, python, table, wait_until
from tolgui.cli.main import main

FRONT = "locate --r 2:2.4 --start CL --precision 0.05"
PLANE = "trace --population mixed --r 3:4 --gamma 0.2:0.6 --threshold 2,4 --scan 3"


def jobs_in(path):
    try:
        return len(table(path, "jobs")) if path.exists() else 0
    except Exception:  # not created yet
        return 0


def test_killed_and_resumed_on_two_workers_it_gives_what_python_gives(call, tmp_path, monkeypatch):
    words = f"{FRONT} --out s.sqlite --workers 2"
    with python("-m", "tolgui", *words.split(), stdout=subprocess.DEVNULL):
        wait_until(lambda: jobs_in(tmp_path / "s.sqlite"))
    printed = call(f"{words} --plot e.svg")
    [found] = printed["transitions"]
    assert (printed["parameter"], found["below"], found["above"]) == ("r", "L", "C")
    assert found["kind"] == "discontinuous" and found["error"] <= 0.05
    assert found["value"] == pytest.approx(2.16, abs=0.05)
    assert "L → C at r = 2.1" in (tmp_path / "e.svg").read_text("utf-8")
    compute_inline(monkeypatch)
    result = tolgui.locate(r=(2, 2.4), start="CL", precision=0.05)
    assert result.rows() == [{"parameter": "r"} | found] and "<table" in result._repr_html_()


def test_no_transition_and_unresolved_are_answers(call, monkeypatch):
    compute_inline(monkeypatch)
    assert call("locate --r 1:1.5 --start CL --precision 0.1")["transitions"] == []
    [found] = call("locate --model reward --set beta=0:1 --mutation 0.01")["transitions"]
    assert found["kind"] == "unresolved" and "mutation" in found["reason"]


def test_a_trace_writes_its_points_and_equals_that_of_python(call, tmp_path, monkeypatch):
    printed = call(f"{PLANE} --workers 2 --csv t.csv --plot t.svg")
    rows = list(csv.DictReader((tmp_path / "t.csv").read_text("utf-8").splitlines()))
    assert {"r", "gamma", "threshold", "line", "error", "below", "above", "kind"} <= rows[0].keys()
    assert len(rows) == len(printed["points"]) >= 3 and printed["phases"] == ["DCL", "DCM"]
    assert "(b)  H = 4" in (tmp_path / "t.svg").read_text("utf-8")
    compute_inline(monkeypatch)
    result = tolgui.trace(population="mixed", r=(3, 4), gamma=(0.2, 0.6), threshold=[2, 4], scan=3)
    assert result.rows() == printed["points"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("locate --r 3", "as an interval"),
        ("locate --threshold 1:4", "does not vary continuously"),
        ("locate --r 2:3:0.1", "with no step"),
        ("locate --r 2:3 --gamma 0:1", "trace takes two"),
        ("locate --r 2:3 --precision 0", "precision must be"),
        ("locate --r 2:3 --plot a.jpg", ".pdf"),
        ("trace --r 2:3", "two intervals"),
        ("trace --r 2:3 --gamma 0:1 --mutation 0.1", "mutation"),
        ("trace --r 2:3 --gamma 0:1 --threshold 1,2 --sigma 1,2", "only one parameter"),
    ],
)
def test_bad_input_takes_one_line(capsys, words, cause):
    assert main(words.split()) == 2
    said = capsys.readouterr().err
    assert cause in said and said.count("\n") == 1
