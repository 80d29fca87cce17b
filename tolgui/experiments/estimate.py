"""How long a sweep or a trace will take, before anything has run."""

import statistics
from dataclasses import dataclass

from tolgui.base.cores import core_count
from tolgui.experiments.sweep.plan import Sweep
from tolgui.experiments.sweep.points import settings_of
from tolgui.experiments.sweep.trial import growth
from tolgui.experiments.trace.plan import Trace
from tolgui.experiments.trace.plane import Plane
from tolgui.lattice.tiling import engine_for

# Seconds on a desktop core, from tests/benchmarks/sweep.py. Moore's groups cost half as much again.
_UPDATE = {"exact": 5.5e-9, "vector": 3.2e-9}
_RUN, _ORBIT, _START = 0.01, 0.02, 1.5
_RETRIED = 0.3  # the share of points that each attempt passes on to the next, near a boundary
# Seconds for each point of a trace's scan, with the lines that it leads to, in the paper's model.
_SCANNED = {"lattice": 1.2, "mixed": 0.15}


@dataclass(frozen=True)
class Estimate:
    runs: int  # of the grid or the first scan alone
    least: float  # seconds
    most: float  # with the usual amount of refinement and retries
    workers: int

    def __str__(self) -> str:
        if not self.runs:
            return "A few seconds"
        low, high = duration(self.least), duration(self.most)
        span = low if low == high else f"{low} to {high}"
        runs = f"{self.runs:,} run{'s' * (self.runs != 1)}"
        return f"{runs}: about {span} on {self.workers} core{'s' * (self.workers != 1)}"


def duration(seconds: float) -> str:
    for unit, length in (("years", 365 * 86400), ("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 1.5 * length:
            return f"{round(seconds / length):,} {unit}"
    return f"{max(round(seconds), 1)} s"


def estimate(*plans: Sweep | Trace, workers: int = 0) -> Estimate:
    sweeps = [one for one in plans if isinstance(one, Sweep)]
    traces = [one for one in plans if isinstance(one, Trace)]
    runs = sum(sweep.grid_points * sweep.replicas for sweep in sweeps) + sum(map(_scan, traces))
    cores = min(core_count(workers), core_count(), max(runs, 1))
    least = sum(sweep.grid_points * _point_seconds(sweep, 0) for sweep in sweeps)
    most = 0.0
    for sweep in sweeps:
        attempts = range(sweep.retries + 1 if sweep.population == "lattice" else 1)
        each = sum(_point_seconds(sweep, attempt) * _RETRIED**attempt for attempt in attempts)
        most += (sweep.grid_points + _refined_points(sweep)) * each
    tracing = sum(map(_trace_seconds, traces))  # it depends on how many lines there are
    least, most = least + tracing / 3, most + 2 * tracing
    return Estimate(runs, _START + least / cores, _START + most / cores, cores)


def _scan(trace: Trace) -> int:
    return len(trace.requests) * trace.scan**2


def _trace_seconds(trace: Trace) -> float:
    finer = Plane(trace.axes, trace.precision).effort if trace.population == "lattice" else 0
    return _scan(trace) * _SCANNED[trace.population] * 2.0**finer


def _refined_points(sweep: Sweep) -> int:
    """As if boundaries ran across the plane one and a half times each way."""
    if not sweep.refine:
        return 0
    if len(sweep.plane) == 1:
        return 3 * sweep.refine * sweep.layers
    along = 4.5 * sum(sweep.shape) * (1 - 2.0**-sweep.refine)
    return round(min(along * sweep.layers, sweep.number(sweep.layers, 0, 0) - sweep.grid_points))


def _point_seconds(sweep: Sweep, attempt: int) -> float:
    if sweep.population == "mixed":
        return _ORBIT * statistics.fmean(1 + size**3 / 500 for size in sweep.values["group_size"])
    wider, longer = growth(attempt)
    sizes, point = sweep.values["size"], sweep.point(0)
    sampled = [
        settings_of(sweep.model, point | {"size": size}) for size in sizes[:: len(sizes) // 20 + 1]
    ]
    step = statistics.fmean(one.sites * _UPDATE[engine_for(one)] for one in sampled)
    step *= wider**2 * (1.5 if point["neighborhood"] == "moore" else 1)
    return sweep.replicas * (_RUN + step * longer * statistics.fmean(sweep.values["mcs"]))
