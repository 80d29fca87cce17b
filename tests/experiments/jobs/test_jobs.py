import contextlib
import multiprocessing.connection
import os
import socket
import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from tests.experiments.jobs.bisection import Roots, die, fail, square
from tolgui.base import cores
from tolgui.base.errors import Cancelled, InputError
from tolgui.experiments.jobs import pool, study
from tolgui.experiments.jobs.driver import Driver, compute_here
from tolgui.experiments.jobs.job import Job, JobFailed
from tolgui.experiments.jobs.study import own_store, replay, run_plan, spare_store
from tolgui.files.stores import lease
from tolgui.files.stores.store import Store
from tolgui.model.model import Model
from tolgui.model.settings import Settings

ROOTS = {1: 1.0, 2: 1.40625, 9: 3.0}


@pytest.fixture
def inline(monkeypatch):
    monkeypatch.setattr(study, "LocalPool", lambda *_: pool.InlinePool())


def stop_at(count):
    def progress(done, total, text):
        if done >= count:
            raise Cancelled

    return progress


def test_workers_give_the_result(tmp_path):
    assert run_plan(Roots([1, 2, 9]), tmp_path / "store", workers=2) == ROOTS
    assert replay(tmp_path / "store", Roots) == (Roots([1, 2, 9]), ROOTS, True)
    assert [path.name for path in tmp_path.iterdir()] == ["store"]


def test_a_stopped_plan_is_read_and_resumed(inline, tmp_path):
    seen = []
    with pytest.raises(Cancelled):
        run_plan(Roots([1, 2, 9]), tmp_path / "store", progress=stop_at(1), watch=seen.append)
    _, partial, finished = replay(tmp_path / "store", Roots)
    assert (partial, len(partial), finished) == (seen[-1], 1, False)
    assert run_plan(Roots([1, 2, 9]), tmp_path / "store") == run_plan(Roots([1, 2, 9])) == ROOTS


def test_equal_jobs_are_computed_once_and_answered_in_order():
    def inner(x):
        return (yield [Job(square, x), Job(square, 2)])

    def outer():
        assert (yield []) == []
        return (yield [inner(3), Job(square, 2), inner(np.float64(0.5))])

    with Store.in_memory() as store:
        driver = Driver(store, pool.InlinePool())
        driver.run(outer())
    assert (driver.result, driver.computed) == ([[9, 4], 4, [0.25, 4]], 3)


def test_a_long_list_is_taken_up_as_there_is_room():
    begun, ended, most = [], [], []

    def one(x):
        begun.append(x)
        yield [Job(square, x)]
        ended.append(x)
        most.append(len(begun) - len(ended))

    compute_here(asked for asked in [map(one, range(100))])
    assert (len(ended), max(most)) == (100, 3)


def test_a_failure_is_thrown_once_the_others_have_ended():
    ended = []

    def slow():
        for x in range(3):
            yield [Job(square, x)]
        ended.append(True)

    def broken():
        yield [Job(fail, 1)]

    def both():
        yield [broken(), slow()]

    with pytest.raises(JobFailed, match="MemoryError: no room"):
        compute_here(both())
    assert ended


def test_a_job_that_kills_two_workers_fails():
    with contextlib.closing(pool.LocalPool(1)) as workers:
        workers.submit(Job(die))
        assert workers.collect(240) == []
        [outcome] = workers.collect(240)
    assert outcome.error == "its worker died twice (exit status 3)"


def test_a_key_follows_every_argument():
    others = [Settings(), Settings(seed=2), Settings("reward"), Model.load("reward"), b"1", (1,)]
    assert len({Job(square, one).key for one in others}) == len(others)
    assert Job(square, Settings(r=3)).key == Job(square, Settings(r="3.0")).key


def test_no_more_than_63_workers_are_waited_on_at_once(monkeypatch):
    def wait_as_on_windows(lines, seconds):
        assert len(lines) <= 63
        return multiprocessing.connection.wait(lines, seconds)

    monkeypatch.setattr(pool, "wait", wait_as_on_windows)
    with contextlib.ExitStack() as stack:
        pipes = [[*map(stack.enter_context, multiprocessing.Pipe())] for _ in range(130)]
        for n in (3, 129):
            pipes[n][1].send(n)
        assert [line.recv() for line in pool._ready([one for one, _ in pipes], 1)] == [3, 129]


def test_another_plan_is_refused(inline, tmp_path):
    run_plan(Roots([1]), tmp_path / "store")
    with pytest.raises(InputError, match=r"other settings \(numbers \[1\], not \[2\]\)"):
        run_plan(Roots([2]), tmp_path / "store")
    with pytest.raises(InputError, match=r"another model \(Tolerance\)"):
        run_plan(Roots([1], Model.load("reward")), tmp_path / "store")
    with contextlib.closing(sqlite3.connect(tmp_path / "store")) as db, db:
        db.execute("""UPDATE jobs SET result = '"many"'""")
    with pytest.raises(InputError, match="damaged"):
        replay(tmp_path / "store", Roots)


def elsewhere(function, *arguments):
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(function, *arguments).result()


def test_a_store_has_one_writer(inline, monkeypatch, tmp_path):
    monkeypatch.setattr(lease, "_BEAT_SECONDS", 0.01)
    monkeypatch.setattr(lease, "_SILENT_SECONDS", 600)
    with lease.lease(tmp_path / "store"):
        with pytest.raises(InputError, match=f"process {os.getpid()} on {socket.gethostname()}"):
            elsewhere(run_plan, Roots([1]), tmp_path / "store")
        assert run_plan(Roots([1]), tmp_path / "store") == {1: 1.0}
    assert not [one for one in threading.enumerate() if one.name == "store lease"]


def test_the_same_plan_twice_at_once_gets_two_stores(monkeypatch):
    def spare():
        with spare_store(Roots([1]), "unfinished") as path:
            return path

    monkeypatch.setattr(lease, "_BEAT_SECONDS", 0.01)
    monkeypatch.setattr(lease, "_SILENT_SECONDS", 600)
    with spare_store(Roots([1]), "unfinished") as first:
        assert own_store(Roots([1]), "unfinished") == first != elsewhere(spare)


def test_a_silent_writer_on_another_host_is_replaced_and_then_stops(inline, monkeypatch, tmp_path):
    monkeypatch.setattr(lease, "_SILENT_SECONDS", 0.1)
    lock = tmp_path / "store-lock"
    lock.write_text("far-node\n17\nabc\n")
    assert run_plan(Roots([1]), tmp_path / "store") == {1: 1.0}
    (tmp_path / "store").unlink()
    with pytest.raises(InputError, match="taken over"):
        run_plan(
            Roots([1]),
            tmp_path / "store",
            progress=lambda *_: lock.write_text("far-node\n17\nabc\n"),
        )
    assert lock.read_text().startswith("far-node")


@pytest.mark.parametrize(
    ("groups", "files", "found"),
    [
        ("0::/a/b", {"a/b/cpu.max": "max 100000", "a/cpu.max": "250000 100000"}, (3,)),
        ("0::/", {"cpu.max": "50000 100000"}, (1,)),
        ("3:cpu,cpuacct:/x", {"cpu/cpu.cfs_quota_us": "200", "cpu/cpu.cfs_period_us": "100"}, (2,)),
        ("3:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100"}, ()),
        ("nonsense", {}, ()),
    ],
)
def test_quotas_of_control_groups(tmp_path, groups, files, found):
    texts = {"proc/self/cgroup": groups} | {f"sys/fs/cgroup/{n}": x for n, x in files.items()}
    for name, text in texts.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert cores.quotas(tmp_path) == found


@pytest.mark.parametrize(("slurm", "count"), [("3", 3), ("64", 6), ("", 6), ("0", 6)])
def test_the_least_limit_gives_the_cores(monkeypatch, slurm, count):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(16), raising=False)
    monkeypatch.setattr(cores, "quotas", lambda _: (6,))
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", slurm)
    assert (cores.core_count(), cores.core_count(9)) == (count, 9)
