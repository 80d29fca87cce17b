"""The samples were written by the release that had each format."""

import contextlib
import csv
import shutil
import sqlite3
from pathlib import Path

import pytest

from tests.experiments.sweep.helpers import compute_inline, contents
from tolgui.base.errors import InputError
from tolgui.experiments.jobs.study import own_store, stored_plan
from tolgui.experiments.sweep.driver import run_sweep
from tolgui.experiments.sweep.plan import Sweep
from tolgui.experiments.sweep.results import read_sweep, stored_shortfall
from tolgui.files.outputs import write_csv

SAMPLES = Path(__file__).parents[2] / "samples"
FIRST, SECOND = SAMPLES / "sweep-1.sqlite", SAMPLES / "sweep-2.sqlite"
INTERRUPTED = SAMPLES / "sweep-1-interrupted.sqlite"


def cells(path):
    return list(csv.reader(path.read_text().splitlines()))


def test_the_first_format_opens_and_is_left_as_it_is(tmp_path):
    path = Path(shutil.copy(FIRST, tmp_path))
    first, *_, last = read_sweep(path)
    assert list(first)[:9] == ["r", "gamma", "threshold", "phase", "C", "D", "L", "M", "payoff"]
    assert (first["r"], first["phase"], last["r"], last["phase"]) == (2.7, "DM", 4.5, "DC")
    assert (stored_shortfall(path), path.read_bytes()) == ("", FIRST.read_bytes())


def test_an_interrupted_store_of_the_first_format_ends_as_its_release_ended_it(
    monkeypatch, tmp_path
):
    done, path = compute_inline(monkeypatch), shutil.copy(INTERRUPTED, tmp_path)
    kept, points = contents(path)
    assert stored_shortfall(path) == f"Unfinished: {len(points)} of 4 points are computed."
    run_sweep(stored_plan(path, Sweep), path)
    assert len(done) == len(contents(path)[0]) - len(kept) > 0
    write_csv(tmp_path / "table.csv", read_sweep(path))
    released = cells(SAMPLES / "sweep-1-completed.csv")
    assert [row[: len(released[0])] for row in cells(tmp_path / "table.csv")] == released


def test_a_store_that_the_first_release_named_is_found_again(tmp_path):
    path = shutil.copy(INTERRUPTED, tmp_path / "lattice-d3f1b0b87f03.sqlite")
    assert own_store(stored_plan(path, Sweep), tmp_path) == path


def test_the_second_format_holds_its_model():
    sweep, rows = stored_plan(SECOND, Sweep), list(read_sweep(SECOND))
    assert (sweep.model.name, sweep.plane, len(rows)) == ("Reward", ("beta",), 3)
    assert [row["D"] + row["C"] + row["R"] for row in rows] == pytest.approx([1, 1, 1])


@pytest.mark.parametrize("content", [b"x", b"my notes\n" * 200, FIRST.read_bytes()[:5000]], ids=len)
def test_another_file_is_refused_and_left_alone(tmp_path, content):
    (tmp_path / "file").write_bytes(content)
    with pytest.raises(InputError, match="sweep store"):
        run_sweep(Sweep(), tmp_path / "file")
    assert (tmp_path / "file").read_bytes() == content


@pytest.mark.parametrize(
    ("sample", "change", "cause"),
    [
        (FIRST, "PRAGMA user_version = 3", "newer tolgui"),
        (FIRST, "PRAGMA application_id = 0", "not a tolgui sweep store"),
        (FIRST, "UPDATE sweep SET header = '[]'", "damaged"),
        (FIRST, """UPDATE sweep SET header = '{"settings": {"r": "x"}}'""", "damaged"),
        (FIRST, "UPDATE points SET C = 'many'", "damaged"),
        (FIRST, "UPDATE points SET phase = '$x$'", "damaged"),
        (FIRST, "DROP TABLE points", "no such table"),
        (SECOND, "UPDATE plan SET header = json_set(header, '$.model', 'reward')", "damaged"),
        (SECOND, "UPDATE plan SET header = json_set(header, '$.kind', 'trace')", "tolgui trace"),
        (SECOND, "UPDATE findings SET finding = json_remove(finding, '$.R')", "damaged"),
        (SECOND, "UPDATE findings SET finding = json_set(finding, '$.R', NULL)", "damaged"),
        (SECOND, "UPDATE findings SET finding = '['", "damaged"),
    ],
)
def test_a_damaged_store_is_explained(tmp_path, sample, change, cause):
    path = shutil.copy(sample, tmp_path)
    with contextlib.closing(sqlite3.connect(path)) as db, db:
        db.execute(change)
    with pytest.raises(InputError, match=cause):
        list(read_sweep(path))
