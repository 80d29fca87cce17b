"""One run of a sweep: what is sent to a worker, and the row that comes back."""

import json
from dataclasses import dataclass
from typing import Any

from tolgui.base.errors import Cancelled
from tolgui.base.progress import Progress, silent
from tolgui.experiments.sweep import lattice_trial
from tolgui.experiments.sweep.plan import METHOD_VERSION, Values, game_of, plain, settings_of
from tolgui.files.store import RunRow
from tolgui.lattice.streams import derive_seed
from tolgui.lattice.tiling import engine_for
from tolgui.mixed.attractors import Kind
from tolgui.mixed.outcome import solve
from tolgui.model import parameters as p
from tolgui.model.settings import Settings

REPLICATOR = "replicator"  # the method of every well-mixed run
HETEROCLINIC = "heteroclinic"
_LONGEST = 5  # times the steps asked for
_MIXED_DOUBTS = {Kind.NOT_SETTLED: lattice_trial.UNSETTLED, Kind.HETEROCLINIC_CYCLE: HETEROCLINIC}


def growth(attempt: int) -> tuple[int, int]:
    """The factors on the lattice's side and on the steps."""
    return 2 ** max(attempt - 1, 0), min(attempt + 1, _LONGEST)


@dataclass(frozen=True)
class Trial:
    point: int
    values: Values
    attempt: int
    replica: int
    method: str
    threads: int = 1
    version: str = METHOD_VERSION  # the sender's, which a worker on a cluster may not share

    @property
    def settings(self) -> Settings:
        """The seed follows from the point's values, so no grid or order of work can change it."""
        names = {n: v for n, v in plain(self.values).items() if n not in ("mcs", "discard")}
        place = json.dumps(names, sort_keys=True)
        seed = derive_seed(self.values["seed"], "sweep", place, self.attempt, self.replica)
        size = [side * growth(self.attempt)[0] for side in self.values["size"]]
        return settings_of(self.values | {"seed": seed, "size": size})

    def steps(self, name: str) -> int:
        return int(self.values[name]) * growth(self.attempt)[1]

    def row(self, status: str, **found: Any) -> RunRow:
        place = self.point, self.attempt, self.replica
        if self.method == REPLICATOR:
            return RunRow(*place, 0, self.method, "", 0, "", status, **found)
        settings = self.settings
        size, mcs, engine = p.SIZE.format(settings.size), self.steps("mcs"), engine_for(settings)
        return RunRow(*place, settings.seed, self.method, size, mcs, engine, status, **found)

    def failed(self, reason: str) -> RunRow:
        return self.row("failed", note=" ".join(reason.split()))


def compute(trial: Trial, progress: Progress = silent) -> RunRow:
    """Whatever goes wrong in a run fails that run alone."""
    if trial.version != METHOD_VERSION:
        return trial.failed("the worker has another version of tolgui")
    try:
        measure = _mixed if trial.method == REPLICATOR else _lattice
        return trial.row("done", **measure(trial, progress))
    except Cancelled:
        raise
    except Exception as error:
        return trial.failed(f"{type(error).__name__}: {error}")


def _lattice(trial: Trial, progress: Progress) -> dict[str, Any]:
    steps = trial.steps("mcs"), trial.steps("discard")
    return lattice_trial.measure(trial.settings, trial.method, *steps, trial.threads, progress)


def _mixed(trial: Trial, progress: Progress) -> dict[str, Any]:
    values = trial.values
    found = solve(
        game_of(values), values["group_size"], values["start"], values.get("time"), progress
    )
    return {
        "phase": found.phase,
        **found.mean_fractions,
        "payoff": found.mean_payoff,
        "doubt": _MIXED_DOUBTS.get(found.kind, ""),
        "note": str(found.kind),
    }
