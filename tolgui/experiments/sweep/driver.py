"""Runs a sweep into its store, holding only the points that are being computed."""

import contextlib
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np

from tolgui.base.progress import Progress, silent
from tolgui.experiments.sweep.cluster import ClusterPool
from tolgui.experiments.sweep.grid import along_boundaries, coarse_first
from tolgui.experiments.sweep.plan import Sweep
from tolgui.experiments.sweep.pool import LocalPool, Pool
from tolgui.experiments.sweep.results import store_for
from tolgui.experiments.sweep.verdict import next_step, region
from tolgui.files.store import PointRow, Store
from tolgui.model import parameters as p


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
    workers, threads = p.WORKERS.parse(workers), p.THREADS.parse(threads)
    pool: Pool = ClusterPool(scheduler) if scheduler else LocalPool(workers)
    with contextlib.closing(pool), store_for(sweep, Path(store)) as opened:
        opened.forget_failures()
        driver = _Driver(sweep, opened, pool, threads, progress)
        driver.run()
        counts = opened.statuses()
    unsure, failed = counts.get("unsure", 0), counts.get("failed", 0)
    return SweepSummary(sum(counts.values()), unsure, failed, driver.computed)


class _Driver:
    def __init__(
        self, sweep: Sweep, store: Store, pool: Pool, threads: int, progress: Progress
    ) -> None:
        self._sweep, self._store, self._pool = sweep, store, pool
        self._threads, self._progress = threads, progress
        self._awaited: dict[int, int] = {}  # by point, the runs that are with the pool
        self._done, self._total, self._stage = 0, sweep.grid_points, "Grid"
        self.computed = 0

    def run(self) -> None:
        sweep = self._sweep
        self._finish(coarse_first(sweep))
        for level in range(sweep.refine):
            self._stage = f"Refining {level + 1} of {sweep.refine}"
            while points := list(self._boundary_points(2 ** (sweep.refine - level))):
                self._total += len(points)
                self._finish(points)

    def _boundary_points(self, stride: int) -> Iterator[int]:
        sweep = self._sweep
        for layer in range(sweep.layers):
            self._report()
            first, area = sweep.number(layer, 0, 0), math.prod(sweep.shape)
            regions, codes = np.full(area, -1, np.int16), dict[str, int]()
            for row in self._store.points(first, first + area):
                code = codes.setdefault(region(row), len(codes))
                regions[row.point - first] = -2 if row.status == "failed" else code
            wanted = along_boundaries(regions.reshape(sweep.shape), stride)
            yield from (sweep.number(layer, *place) for place in sorted(wanted))

    def _finish(self, points: Iterable[int]) -> None:
        for point in points:
            self._report()
            if self._store.has_point(point):
                self._done += 1
                continue
            self._continue(point)
            while sum(self._awaited.values()) > 2 * self._pool.size + 2:
                self._receive()
        while self._awaited:
            self._receive()
        self._report()

    def _continue(self, point: int) -> None:
        step = next_step(self._sweep, point, self._store.runs(point), self._threads)
        if isinstance(step, PointRow):
            self._store.add(step)
            self._done += 1
            return
        self._awaited[point] = len(step)
        for trial in step:
            self._pool.submit(trial)

    def _receive(self) -> None:
        self._report()
        if rows := self._pool.collect(0.05):
            with self._store.transaction():
                for row in rows:
                    self._store.add(row)
                    self._awaited[row.point] -= 1
                    if not self._awaited[row.point]:
                        del self._awaited[row.point]
                        self._continue(row.point)
            self.computed += len(rows)

    def _report(self) -> None:
        waiting = self._awaited and not self._pool.size
        self._progress(self._done, self._total, "Waiting for workers" if waiting else self._stage)
