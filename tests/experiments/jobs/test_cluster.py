"""Against a real scheduler and two worker processes, all on loopback."""

import contextlib
import json
import logging
import socket
import subprocess
import sys

import pytest

import tolgui
from tests.experiments.sweep.helpers import TINY, compute_inline, contents, python, wait_until
from tolgui.base.errors import Cancelled, InputError
from tolgui.experiments.jobs import cluster
from tolgui.experiments.sweep.driver import run_sweep
from tolgui.experiments.sweep.plan import Sweep
from tolgui.model.model import Model

distributed = pytest.importorskip("distributed")
LOCAL = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


@pytest.fixture
def dask(tmp_path, monkeypatch):
    """The scheduler's file, address and process, and a function that starts a worker."""
    # So that the first lost worker makes dask give a job up, as the fourth usually does.
    monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES", "0")
    file = tmp_path / "scheduler.json"
    shared = (*LOCAL, "--scheduler-file", file)
    worker = ("worker", *shared, "--no-nanny", "--nthreads", 1, "--local-directory", tmp_path)
    with contextlib.ExitStack() as stack:

        def start(*words):
            return stack.enter_context(python("-m", "dask", *words, **QUIET))

        scheduler = start("scheduler", *shared, "--port", 0)
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        yield file, json.loads(file.read_text())["address"], scheduler, lambda: start(*worker)


def test_a_cluster_from_start_to_end(dask, monkeypatch, tmp_path, caplog):
    file, address, scheduler, start_worker = dask
    sweep = Sweep(**TINY | {"r": "2.6:4.6:0.2", "replicas": 3, "size": 64, "mcs": 200})
    endless = Sweep(r="3,3.1", start="CDL", size=200, mcs=10**9, engine="exact")
    own = Sweep(**TINY, model=Model.load("reward").text + "# in no file\n")

    def cancel_once_told(done, total, text):
        if text == "Waiting for workers" and "has none" in caplog.text:
            raise Cancelled

    with pytest.raises(Cancelled):
        run_sweep(sweep, tmp_path / "cluster", scheduler=address, progress=cancel_once_told)
    with monkeypatch.context() as patch:
        patch.setattr(cluster, "__version__", "0.1")
        with pytest.raises(InputError, match=r"but here it is tolgui 0\.1 "):
            run_sweep(sweep, tmp_path / "cluster", scheduler=address)
    first, _ = start_worker(), start_worker()

    def busy():
        return sum(client.run(lambda dask_worker: dask_worker.state.executing_count).values())

    def cancel_once_running(*_):
        if busy() == 2:
            raise Cancelled

    def kill_midway(done, total, text):
        if done >= 3:
            first.kill()

    with distributed.Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=240)
        with pytest.raises(Cancelled):
            run_sweep(
                endless, tmp_path / "endless", scheduler=str(file), progress=cancel_once_running
            )
        wait_until(lambda: not busy())  # cancelling frees the workers

        summary = run_sweep(sweep, tmp_path / "cluster", scheduler=address, progress=kill_midway)
        assert (summary.points, summary.failed, len(client.nthreads())) == (11, 0, 1)
        assert not run_sweep(own, tmp_path / "own", scheduler=address).failed
        search = {"population": "mixed", "r": 3.4, "gamma": (0.2, 0.5)}
        located = tolgui.locate(**search, scheduler=address)
        loaded = client.run(
            lambda: [name for name in sys.modules if "PySide6" in name or name == "tolgui"]
        )
        assert list(loaded.values()) == [["tolgui"]]

    def kill_scheduler(done, total, text):
        if done >= 2:
            scheduler.kill()

    logging.disable()  # dask reports the loss at length
    try:
        with pytest.raises(ConnectionError, match="lost the scheduler"):
            run_sweep(sweep, tmp_path / "lost", scheduler=address, progress=kill_scheduler)
    finally:
        logging.disable(logging.NOTSET)
    compute_inline(monkeypatch)
    assert 0 < run_sweep(sweep, tmp_path / "lost").runs_computed < 33
    assert located.transitions and located == tolgui.locate(**search)
    run_sweep(sweep, tmp_path / "local")
    assert (
        contents(tmp_path / "cluster")
        == contents(tmp_path / "local")
        == contents(tmp_path / "lost")
    )


def test_a_scheduler_that_is_not_there(monkeypatch, tmp_path):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as taken:  # ours, and not listening
        taken.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="cannot reach"):
            run_sweep(Sweep(), tmp_path / "store", scheduler=f"127.0.0.1:{taken.getsockname()[1]}")
    with pytest.raises(InputError, match="must be an address"):
        run_sweep(Sweep(), tmp_path / "store", scheduler="my cluster")
    assert not (tmp_path / "store").exists()


def test_without_the_extra(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "distributed", None)
    (tmp_path / "scheduler.json").touch()
    with pytest.raises(InputError, match=r"tolgui\[cluster\]"):
        run_sweep(Sweep(), tmp_path / "store", scheduler=str(tmp_path / "scheduler.json"))


@pytest.mark.parametrize("text", ["", '{"addr', "[]", '{"address": 3}'])
def test_a_scheduler_file_without_an_address(tmp_path, text):
    (tmp_path / "scheduler.json").write_text(text)
    with pytest.raises(InputError, match="holds no scheduler's address"):
        run_sweep(Sweep(), tmp_path / "store", scheduler=str(tmp_path / "scheduler.json"))
