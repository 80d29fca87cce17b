"""From the runs of one point: whether to try again and how, or else what was found."""

import json
import math
import statistics
from collections import Counter
from collections.abc import Sequence

from tolgui.experiments.sweep.lattice_trial import INVADABLE, UNSETTLED
from tolgui.experiments.sweep.plan import Sweep
from tolgui.experiments.sweep.points import in_force, plain
from tolgui.experiments.sweep.rows import PointRow, RunRow, members, quantities
from tolgui.experiments.sweep.starts import ANNEALED, PATCHES, RANDOM, contest
from tolgui.experiments.sweep.trial import HETEROCLINIC, REPLICATOR, Trial, growth
from tolgui.model.model import Model
from tolgui.model.parameters import MAX_SIDE

DISAGREE = "disagree"
DOUBTS = {
    INVADABLE: "an extinct strategy could invade",
    DISAGREE: "the replicas disagree",
    UNSETTLED: "the run has not settled",
    HETEROCLINIC: "a heteroclinic cycle, whose means never converge",
}
NO_PHASE = "?"


def next_step(sweep: Sweep, point: int, runs: Sequence[RunRow]) -> list[Trial] | PointRow:
    """The runs that the point needs next, given those it has, or its result if it needs none."""
    model, values, attempt = sweep.model, sweep.point(point), 0
    method = RANDOM if sweep.population == "lattice" else REPLICATOR
    while True:
        these = [run for run in runs if run.attempt == attempt]
        if missing := sorted(set(range(sweep.replicas)) - {run.replica for run in these}):
            return [Trial(model, point, values, attempt, n, method) for n in missing]
        found = _combine(model, json.dumps(in_force(plain(model, values))), these)
        if found.status != "unsure" or method == REPLICATOR or attempt == sweep.retries:
            return found
        attempt += 1
        if max(values["size"]) * growth(attempt)[0] > MAX_SIDE:
            return found
        method = _remedy(model, these)


def _remedy(model: Model, runs: Sequence[RunRow]) -> str:
    rivals = [phase for phase in _ranked(model, runs) if len(members(model, phase)) > 1][:2]
    sets = [set(members(model, phase)) for phase in rivals]
    if len(sets) == 2 and not (sets[0] <= sets[1] or sets[0] >= sets[1]):
        return contest(*sorted(rivals))
    if runs[0].method != RANDOM:
        return PATCHES
    if any(len(members(model, run.phase)) == 1 for run in runs):
        return ANNEALED
    return PATCHES if any(run.doubt == INVADABLE for run in runs) else RANDOM


def _ranked(model: Model, runs: Sequence[RunRow]) -> list[str]:
    """Phases from the most to the least credible. Luck can kill a strategy but never revive one."""
    votes = Counter(run.phase for run in runs if run.doubt != INVADABLE)
    settled = Counter(run.phase for run in runs if not run.doubt)
    sizes = {run.phase: len(members(model, run.phase)) for run in runs}
    return sorted(sizes, key=lambda one: (-votes[one], -settled[one], -sizes[one], one))


def _doubt(runs: Sequence[RunRow], agreeing: Sequence[RunRow]) -> str:
    """One run's tests can misfire, so a doubt needs half of the runs; any disagreement counts."""
    raised = Counter(run.doubt for run in agreeing)
    shared = [doubt for doubt in DOUBTS if 2 * raised[doubt] >= len(agreeing)]
    if len(agreeing) < len(runs) and INVADABLE not in shared:
        return DISAGREE
    return shared[0] if shared else ""


def _combine(model: Model, parameters: str, runs: Sequence[RunRow]) -> PointRow:
    done = [run for run in runs if run.status == "done"]
    phase = _ranked(model, done)[0] if done else ""
    agreeing = [run for run in done if run.phase == phase]
    doubt = _doubt(done, agreeing) if done else ""
    failed = [run for run in runs if run.status != "done"]
    note = next((run.note for run in (*failed, *agreeing) if run.note), "")
    if doubt == DISAGREE and not failed:
        note = " ".join(f"{one}:{n}" for one, n in sorted(Counter(r.phase for r in done).items()))
    return PointRow(
        point=runs[0].point,
        parameters=parameters,
        phase=phase,
        numbers=_statistics(model, agreeing),
        status="failed" if failed else "unsure" if doubt else "sure",
        doubt=doubt,
        replicas=len(runs),
        agreeing=len(agreeing),
        retries_used=runs[0].attempt,
        method=runs[0].method,
        size_used=runs[0].size,
        mcs_used=runs[0].mcs,
        engine_used=runs[0].engine,
        note=note,
    )


def _statistics(model: Model, runs: Sequence[RunRow]) -> dict[str, float | None]:
    found: dict[str, float | None] = dict.fromkeys(PointRow.number_names(model))
    for name in quantities(model) if runs else ():
        numbers = [run.numbers[name] or 0.0 for run in runs]
        found[name] = statistics.fmean(numbers)
        if len(runs) > 1:
            found[f"{name}_se"] = statistics.stdev(numbers) / math.sqrt(len(runs))
    return found


def region(model: Model, row: PointRow) -> str:
    """What a diagram shows at a point. A lone survivor that can be invaded is no phase."""
    accident = row.doubt == INVADABLE and len(members(model, row.phase)) == 1
    return NO_PHASE if accident or row.status == "failed" else row.phase
