"""Runs an invasion to its verdict, once or over replicas on threads."""

import threading
from collections.abc import Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from itertools import takewhile

from tolgui.base.cores import core_count
from tolgui.base.errors import Cancelled
from tolgui.base.progress import Progress, silent
from tolgui.experiments.invasion.contest import Contest
from tolgui.experiments.invasion.result import InvasionResult
from tolgui.experiments.invasion.setup import REPLICAS, Invasion
from tolgui.experiments.invasion.tracker import Tracker
from tolgui.lattice.observers import Observer, advance_observed
from tolgui.lattice.record import Record
from tolgui.lattice.run import Run
from tolgui.model import parameters as p

_PICTURED = 100  # replicas that keep their space-time picture, of about 200 kB
_SITES_AT_ONCE = 200_000_000  # over all threads: about 1.5 GB


def play(
    setup: Invasion,
    run: Run,
    others: Sequence[Observer] = (),
    progress: Progress = silent,
    *,
    profiles: bool = True,
) -> Contest:
    """Take a run of `setup.record()` to its verdict. The caller closes the other observers."""
    tracker = Tracker(setup, profiles=profiles, origin=run.origin)

    def report(done: float, total: float, _: str) -> None:
        progress(done, total, "Settling" if run.t < 0 else "Competing")

    advance_observed(run, setup.settle + setup.mcs, [tracker, *others], report)
    return tracker.view()


def retrace(setup: Invasion, record: Record, progress: Progress = silent) -> Tracker:
    """A tracker that has seen the whole past of a stored run, and can follow it from there."""
    tracker, run = Tracker(setup), Run(record.rewound())
    while run.mcs < record.end and not tracker.view().winner:
        advance_observed(run, record.end - run.mcs, [tracker], progress)
    return tracker


def invade(
    setup: Invasion | None = None,
    replicas: int = REPLICAS.default,
    *,
    workers: int = 0,
    progress: Progress = silent,
    done: Sequence[Contest] = (),
    keep_partial: bool = False,
) -> InvasionResult:
    """Measure an invasion, by default Fig. 5. The result does not depend on `workers`.

    `done` are its first replicas, if the caller has played them already. With `keep_partial`,
    a cancel returns the replicas before the first unfinished one, if there are any.
    """
    setup = setup or Invasion()
    numbers = range(len(done), REPLICAS.parse(replicas))
    cores = core_count(p.WORKERS.parse(workers))
    at_once = max(min(cores, len(numbers), _SITES_AT_ONCE // setup.settings.sites), 1)
    stop = threading.Event()

    def check(*_: object) -> None:
        if stop.is_set():
            raise Cancelled

    def one(number: int) -> Contest:
        check()
        replica = setup.replica(number)
        run = Run(replica.record(), threads=cores // at_once)
        return play(replica, run, progress=check, profiles=number < _PICTURED)

    with ThreadPoolExecutor(at_once, "replica") as pool:
        futures = [pool.submit(one, number) for number in numbers]
        pending = set(futures)
        try:
            while pending:
                progress(len(done) + len(futures) - len(pending), numbers.stop, "Replicas")
                finished, pending = wait(pending, 0.05, FIRST_EXCEPTION)
                for future in finished:
                    future.result()
        except Cancelled:
            futures = list(takewhile(lambda one: one not in pending, futures))
            if not (keep_partial and (done or futures)):
                raise
        finally:
            stop.set()
    played = (*done, *(future.result() for future in futures))
    return InvasionResult(setup, played, numbers.stop - len(played))
