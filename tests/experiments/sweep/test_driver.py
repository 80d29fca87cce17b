import contextlib
import csv

import psutil
import pytest

from tests.experiments.sweep.helpers import TINY, compute_inline, contents, python
from tolgui.base.errors import Cancelled, InputError
from tolgui.experiments.sweep import lattice_trial
from tolgui.experiments.sweep.diagram import load_diagram
from tolgui.experiments.sweep.driver import run_sweep
from tolgui.experiments.sweep.plan import Sweep
from tolgui.experiments.sweep.results import read_sweep, stored_shortfall
from tolgui.files.outputs import write_csv
from tolgui.lattice.record import Record
from tolgui.lattice.run import Run

SWEEP = Sweep(
    **TINY | {"r": "2.4,4.8", "gamma": "0.1,0.7", "replicas": 2, "retries": 1, "refine": 1}
)


def test_workers_and_interruptions_change_no_row(monkeypatch, tmp_path):
    run_sweep(SWEEP, tmp_path / "two", workers=2)
    done = compute_inline(monkeypatch)
    lacking = set()
    for stop in range(3, 1000, 3):

        def impatient(*_, stop=stop):
            if len(done) >= stop:
                raise Cancelled

        with contextlib.suppress(Cancelled):
            run_sweep(SWEEP, tmp_path / "resumed", progress=impatient)
            break
        lacking.add(stored_shortfall(tmp_path / "resumed").split()[-1:] == ["refined."])
    runs, points = contents(tmp_path / "resumed")
    assert (runs, points) == contents(tmp_path / "two")
    assert len(done) == len(runs) == len({run[10] for run in runs})  # none repeated; seeds differ
    assert len(points) > 4
    assert (lacking, stored_shortfall(tmp_path / "resumed")) == ({False, True}, "")
    assert run_sweep(SWEEP, tmp_path / "resumed").runs_computed == 0


def test_a_failed_run_is_marked_and_tried_again(monkeypatch, tmp_path):
    done, measure = compute_inline(monkeypatch), lattice_trial.measure
    run_sweep(SWEEP, tmp_path / "clean")

    def broken(settings, *rest):
        if (settings["r"], settings["gamma"]) == (2.4, 0.1):
            raise MemoryError("no room")
        return measure(settings, *rest)

    with monkeypatch.context() as patch:
        patch.setattr(lattice_trial, "measure", broken)
        assert run_sweep(SWEEP, tmp_path / "store").failed == 1
    first, *others = read_sweep(tmp_path / "store")
    assert (first["status"], first["note"], first["C"]) == ("failed", "MemoryError: no room", None)
    assert len(others) >= 3
    assert all(row["status"] != "failed" for row in others)
    assert "runs failed at 1 of" in stored_shortfall(tmp_path / "store")
    done.clear()
    assert run_sweep(SWEEP, tmp_path / "store").failed == 0
    assert contents(tmp_path / "store") == contents(tmp_path / "clean")


def test_a_script_needs_no_guard_and_its_imports_stay_out_of_the_workers(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import PySide6.QtCore, psutil\n"
        "from tolgui.experiments.sweep.driver import run_sweep, Sweep\n"
        "loaded = set()\n"
        "def look(done, total, text):\n"
        "    for child in psutil.Process().children() if done else ():\n"
        "        loaded.update(part.path for part in child.memory_maps())\n"
        "assert not run_sweep(Sweep('mixed'), 'store', progress=look).failed\n"
        "assert any('numba' in path for path in loaded)\n"
        "assert not any('PySide6' in path for path in loaded)\n"
    )
    if not hasattr(psutil.Process, "memory_maps"):
        pytest.skip("this system does not list a process's libraries")
    with python(script, cwd=tmp_path) as process:
        assert process.wait() == 0


def test_other_settings_and_versions_are_refused(monkeypatch, tmp_path):
    compute_inline(monkeypatch)
    store = tmp_path / "store"
    run_sweep(Sweep(r="3,4", **TINY), store)
    before = store.read_bytes()
    assert run_sweep(Sweep(r="3:4:1", **TINY), store).runs_computed == 0
    with pytest.raises(InputError, match=r"other settings \(seed 1, not 2\)"):
        run_sweep(Sweep(r="3,4", seed=2, **TINY), store)
    monkeypatch.setattr(Sweep, "method", "99")
    with pytest.raises(InputError, match="another version"):
        run_sweep(Sweep(r="3,4", **TINY), store)
    assert store.read_bytes() == before


def test_an_opened_point_replays_its_first_replica(monkeypatch, tmp_path):
    compute_inline(monkeypatch)
    run_sweep(Sweep(**TINY | {"start": "DM", "discard": 59}), tmp_path / "store")
    diagram = load_diagram(tmp_path / "store", 0)
    run = Run(Record.random(diagram.settings(diagram.rows[0])))
    run.advance(60)
    assert run.lattice.mean_payoff == diagram.rows[0].numbers["payoff"]


def test_text_stays_text_in_a_spreadsheet(tmp_path):
    write_csv(tmp_path / "t.csv", [{"sigma": -1.0, "note": "=1+1", "C_se": None}])
    assert list(csv.reader((tmp_path / "t.csv").read_text().splitlines()))[1] == [
        "-1.0",
        "'=1+1",
        "",
    ]
