import contextlib
import sqlite3
import subprocess
import sys
import time

from tolgui.experiments.jobs import study
from tolgui.experiments.jobs.pool import InlinePool
from tolgui.experiments.sweep import trial as trials
from tolgui.experiments.sweep.trial import compute

TINY = {"size": 24, "mcs": 60, "engine": "exact", "retries": 0}


def compute_inline(monkeypatch, how=compute):
    """Do the runs of every sweep in this process, newest first. Returns the trials done."""
    done = []

    class NewestFirst(InlinePool):
        def submit(self, job):
            self._waiting.appendleft(job)

    def counted(trial, bench):
        done.append(trial)
        return how(trial, bench)

    monkeypatch.setattr(study, "LocalPool", lambda *_: NewestFirst())
    monkeypatch.setattr(trials, "compute", counted)
    return done


def made_up(shares):
    """A stand-in for `compute`: `shares(values)` gives the fractions by name."""

    def how(trial, bench):
        found = dict.fromkeys(trial.model.strategies, 0.0) | shares(trial.values)
        return trial.done(phase=trial.model.phase_name(found.values()), payoff=1.0, **found)

    return how


def table(path, name):
    with contextlib.closing(sqlite3.connect(path, timeout=30)) as db:
        return db.execute(f"SELECT * FROM {name}").fetchall()


def contents(path):
    """Each run and each point, through the views that a store offers to SQL."""
    return sorted(table(path, "runs")), table(path, "points")


def runs_in(path):
    try:
        return len(table(path, "runs")) if path.exists() else 0
    except sqlite3.OperationalError:  # not created yet
        return 0


def wait_until(condition, seconds=240):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@contextlib.contextmanager
def python(*words, **options):
    with subprocess.Popen([sys.executable, *map(str, words)], text=True, **options) as process:
        try:
            yield process
        finally:
            process.kill()
