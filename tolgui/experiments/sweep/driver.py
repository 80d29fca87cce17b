"""Runs a sweep into its store, holding only the points that are being computed."""

from dataclasses import dataclass
from os import PathLike

from tolgui.base.progress import Progress, silent
from tolgui.experiments.jobs.driver import Driver
from tolgui.experiments.jobs.job import JobFailed, Search
from tolgui.experiments.jobs.study import WAITING, pool_for, store_for
from tolgui.experiments.sweep.grid import coarse_first
from tolgui.experiments.sweep.plan import Sweep
from tolgui.experiments.sweep.results import add_views, checked, points_to_refine
from tolgui.experiments.sweep.rows import PointRow, RunRow
from tolgui.experiments.sweep.trial import Trial
from tolgui.experiments.sweep.verdict import next_step
from tolgui.files.stores.store import Store


@dataclass(frozen=True)
class SweepSummary:
    points: int
    unsure: int
    failed: int  # points with a failed run, which the next call tries again
    runs_computed: int  # by this call; the others were in the store

    def __str__(self) -> str:
        failed = f", {self.failed:,} failed" if self.failed else ""
        return f"{self.points:,} point{'s' * (self.points != 1)}, {self.unsure:,} unsure{failed}"


def run_sweep(
    sweep: Sweep,
    store: str | PathLike[str],
    *,
    workers: int = 0,
    scheduler: str = "",
    threads: int = 1,
    progress: Progress = silent,
) -> SweepSummary:
    """Compute whatever the store still lacks, on local workers or on those of a dask scheduler."""
    with (
        pool_for(workers, scheduler, threads) as pool,
        store_for(sweep, store, progress) as opened,
    ):
        add_views(opened, sweep)
        opened.forget_findings("failed")
        opened.commit()
        survey, driver = _Survey(sweep, opened), Driver(opened, pool)

        def report() -> None:
            progress(survey.done, survey.total, WAITING if driver.idle else survey.stage)

        driver.run(survey.search(), report)
        report()
        counts = opened.statuses()
    unsure, failed = counts.get("unsure", 0), counts.get("failed", 0)
    return SweepSummary(sum(counts.values()), unsure, failed, driver.computed)


class _Survey:
    """Keeps each finished point in the store and not in memory, since there may be a million."""

    def __init__(self, sweep: Sweep, store: Store) -> None:
        self._sweep, self._store = sweep, store
        self.done, self.total, self.stage = 0, sweep.grid_points, "Grid"

    def search(self) -> Search[None]:
        sweep = self._sweep
        yield map(self._point, coarse_first(sweep))
        for level in range(sweep.refine):
            self.stage = f"Refining {level + 1} of {sweep.refine}"
            while points := (yield from self._wanted(2 ** (sweep.refine - level))):
                self.total += len(points)
                yield map(self._point, points)

    def _wanted(self, stride: int) -> Search[list[int]]:
        points: list[int] = []
        for layer in range(self._sweep.layers):
            points += points_to_refine(self._store, self._sweep, layer, [stride])
            yield ()  # a chance to cancel
        return points

    def _point(self, point: int) -> Search[None]:
        if not self._store.has_finding(point):
            runs: list[RunRow] = []
            while not isinstance(step := next_step(self._sweep, point, runs), PointRow):
                runs += yield map(self._run, step)
            self._store.add_finding(point, step.status, step.to_json())
        self.done += 1

    def _run(self, trial: Trial) -> Search[RunRow]:
        """Whatever goes wrong in a run fails that run alone."""
        try:
            [result] = yield [trial.job()]
        except JobFailed as error:
            return trial.failed(str(error))
        return checked(self._store, RunRow, self._sweep, result)
