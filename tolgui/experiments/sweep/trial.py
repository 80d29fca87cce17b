"""One run of a sweep: what is sent to a worker, and the row that comes back."""

import json
from dataclasses import dataclass
from typing import Any

from tolgui.experiments.jobs.job import Bench, Job
from tolgui.experiments.sweep import lattice_trial
from tolgui.experiments.sweep.points import Values, game_of, in_force, plain, settings_of
from tolgui.experiments.sweep.rows import RunRow, quantities
from tolgui.lattice.streams import derive_seed
from tolgui.lattice.tiling import engine_for
from tolgui.mixed.attractors import Kind
from tolgui.mixed.outcome import solve
from tolgui.model import parameters as p
from tolgui.model.model import Model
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
    model: Model
    point: int
    values: Values
    attempt: int
    replica: int
    method: str

    @property
    def settings(self) -> Settings:
        """The seed follows from the point's values, so no grid or order of work can change it."""
        values = in_force(plain(self.model, self.values))
        place = {name: value for name, value in values.items() if name not in ("mcs", "discard")}
        names = "sweep", json.dumps(place, sort_keys=True), self.attempt, self.replica
        seed = derive_seed(self.values["seed"], *names)
        size = [side * growth(self.attempt)[0] for side in self.values["size"]]
        return settings_of(self.model, self.values | {"seed": seed, "size": size})

    def steps(self, name: str) -> int:
        return int(self.values[name]) * growth(self.attempt)[1]

    def job(self) -> Job:
        return Job(_perform, self, key=f"{self.point}/{self.attempt}/{self.replica}")

    def done(self, **found: Any) -> RunRow:
        """`found` holds the phase, each quantity, and perhaps a doubt and a note."""
        numbers = {name: found.pop(name) for name in quantities(self.model)}
        if self.method != REPLICATOR:
            settings = self.settings
            found |= {"seed": settings.seed, "size": p.SIZE.format(settings.size)}
            found |= {"mcs": self.steps("mcs"), "engine": engine_for(settings)}
        return self._row(status="done", numbers=numbers, **found)

    def failed(self, reason: str) -> RunRow:
        return self._row(status="failed", note=reason)

    def _row(self, **found: Any) -> RunRow:
        return RunRow(
            point=self.point,
            attempt=self.attempt,
            replica=self.replica,
            method=self.method,
            **found,
        )


def _perform(bench: Bench, trial: Trial) -> dict[str, Any]:
    return compute(trial, bench).to_json()


def compute(trial: Trial, bench: Bench) -> RunRow:
    return trial.done(**(_mixed if trial.method == REPLICATOR else _lattice)(trial, bench))


def _lattice(trial: Trial, bench: Bench) -> dict[str, Any]:
    steps, aids = (trial.steps("mcs"), trial.steps("discard")), (bench.threads, bench.progress)
    return lattice_trial.measure(trial.settings, trial.method, *steps, *aids)


def _mixed(trial: Trial, bench: Bench) -> dict[str, Any]:
    values, game = trial.values, game_of(trial.model, trial.values)
    found = solve(game, values["group_size"], values["start"], values.get("time"), bench.progress)
    return {
        "phase": found.phase,
        **found.mean_fractions,
        "payoff": found.mean_payoff,
        "doubt": _MIXED_DOUBTS.get(found.kind, ""),
        "note": str(found.kind),
    }
