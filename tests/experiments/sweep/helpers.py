import contextlib
import sqlite3
import subprocess
import sys
import time

from tolgui.experiments.sweep import driver
from tolgui.experiments.sweep.trial import compute
from tolgui.files.store import PointRow

TINY = {"size": 24, "mcs": 60, "engine": "exact", "retries": 0}


def compute_inline(monkeypatch, how=compute):
    """Do the runs of every sweep in this process, newest first. Returns the trials done."""
    done = []

    class InlinePool:
        size = 1

        def __init__(self, workers):
            self.waiting = []

        def submit(self, trial):
            self.waiting.append(trial)

        def collect(self, seconds):
            done.append(self.waiting.pop())
            return [how(done[-1])]

        def close(self):
            pass

    monkeypatch.setattr(driver, "LocalPool", InlinePool)
    return done


def made_up(shares):
    """A stand-in for `compute`: `shares(values)` gives the fractions by letter."""

    def how(trial):
        found = dict.fromkeys("CDLM", 0.0) | shares(trial.values)
        phase = "".join(letter for letter in "DCML" if found[letter] > 0)
        return trial.row("done", phase=phase, payoff=1.0, **found)

    return how


def table(path, name):
    with contextlib.closing(sqlite3.connect(path, timeout=30)) as db:
        return db.execute(f"SELECT * FROM {name}").fetchall()


def contents(path):
    return table(path, "runs"), [PointRow(*row) for row in table(path, "points")]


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
