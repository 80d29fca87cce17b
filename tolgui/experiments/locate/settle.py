"""The stable phase at one point of the lattice game.

All strategies start in patches, and run until those that are left have levelled off. What is left
may be an accident of a small lattice, so the lost strategies are brought back to invade it.
"""

from typing import Any

import numpy as np

from tolgui.experiments.jobs.job import Bench, Job, Search
from tolgui.experiments.locate.decay import DELTA
from tolgui.experiments.locate.found import Verdict
from tolgui.experiments.locate.front import Side, mixing, run_front, speed
from tolgui.experiments.locate.runs import (
    FEW,
    SORTED,
    Codes,
    advance,
    name_of,
    neutral,
    run_settings,
    watch,
)
from tolgui.lattice.lattice import ALL, Lattice
from tolgui.lattice.layouts import PATCH, patches
from tolgui.lattice.streams import derive_seed
from tolgui.model.settings import Settings

EFFORTS = ((256, 4096), (352, 8192), (512, 16384))  # (side, most steps)
_FIRST = 128  # steps before the first of the windows, each of which doubles the time
_SHARP = 0.35  # unlike links for each player outside the majority, below which domains are compact


def settle(bench: Bench, settings: Settings, codes: Codes, most: int) -> Any:
    """`alive` strategies, the `lasting` ones among them, and whether all have levelled off."""
    lattice = Lattice(settings, patches(settings.shape, codes, settings.seed))
    found = _rest(bench, lattice, most)
    if found["steady"] and 1 < len(found["alive"]) < len(codes):
        height, width = settings.shape
        seed = derive_seed(settings.seed, "return")
        band = patches((height, width // 4), codes, seed, 2 * PATCH)
        lattice.write(ALL, slice(0, width // 4), band)
        found = _rest(bench, lattice, most, found)
    return found


def _rest(
    bench: Bench, lattice: Lattice, most: int, host: dict[str, Any] | None = None
) -> dict[str, Any]:
    """Run until all is steady, or until only the strategies of `host` are left."""
    everyone = range(len(lattice.counts))
    advance(bench, lattice, _FIRST)
    time, before, parted = _FIRST, None, list[int]()
    while True:
        alive = [code for code in everyone if lattice.counts[code]]
        if host is not None and alive == host["alive"]:
            return host
        if lattice.frozen:
            return {"alive": alive, "lasting": alive, "steady": True}
        tiles, together, rivals = watch(bench, lattice, alive, time)
        parted = rivals or (parted if time > SORTED and host is None else [])
        counts = np.zeros(len(everyone))
        counts[alive] = tiles.sum(axis=(1, 2))
        time *= 2
        left = [code for code in alive if lattice.counts[code]]
        growth = counts / np.maximum(before[1], 1) if before else np.ones(len(counts))
        steady = (
            before is not None
            and before[0] == left
            and time >= most // 4
            and counts[left].min() >= FEW
            and together > 0.9 * before[2]
            and growth[left].min() > (0.92 if time >= most else 0.985)  # a plateau may yet end
        )
        if steady or (time >= most and not lattice.frozen):
            lasting = [c for c in left if growth[c] > 2**-DELTA and counts[c] >= FEW / 4]
            parted = parted if lasting == alive else []
            weakest = min(lasting, key=lambda code: growth[code], default=0)
            if len(lasting) > 3 and not parted and growth[weakest] < 0.92:
                lasting.remove(weakest)  # the likelier end, beside a discontinuous line
            found = {"alive": left, "lasting": lasting, "steady": bool(steady)}
            found["rivals"] = parted
            fading = all(growth[code] < 0.35 for code in left if code not in lasting)
            calm = all(abs(growth[code] - 1) < 0.08 for code in lasting)
            clear = len(lasting) < len(left) and fading and calm
            return found | {"clear": clear, "majority": int(counts.argmax())} | _texture(lattice)
        before = alive, counts, together


def _texture(lattice: Lattice) -> dict[str, bool]:
    cells = lattice.read()
    unlike = sum(np.count_nonzero(cells != np.roll(cells, 1, axis)) for axis in (0, 1))
    outside = cells.size - lattice.counts.max()
    return {"compact": bool(unlike < _SHARP * outside and unlike < 0.1 * cells.size)}


def phase_at(settings: Settings, effort: int) -> Search[Verdict]:
    """Among the strategies of the start."""
    model = settings.model
    everyone = tuple(code for code, weight in enumerate(settings.start.weights) if weight)
    if neutral(settings, everyone):
        return Verdict(name_of(model, everyone), True, "all earn the same")
    run = yield from _run(settings, everyone, effort)
    if len(run["alive"]) == 1:
        return (yield from _succession(settings, everyone, run["alive"][0], effort))
    divided = run["rivals"] and {*run["rivals"]} <= {*run["lasting"]}  # one may have died since
    if divided and (winner := (yield from _contest(settings, run, effort))):
        return winner
    verdict = _judge(settings, run)
    if not verdict.sure and run["compact"]:  # a few slow domains: flat fronts decide sooner
        return (yield from _succession(settings, everyone, run["majority"], effort))
    return verdict


def _run(settings: Settings, codes: Codes, effort: int) -> Search[dict[str, Any]]:
    side, most = EFFORTS[min(effort, len(EFFORTS) - 1)]
    (run,) = yield [Job(settle, run_settings(settings, codes, (side, side), "settle"), codes, most)]
    return dict(run)


def _judge(settings: Settings, run: dict[str, Any]) -> Verdict:
    alive, lasting = (name_of(settings.model, run[key]) for key in ("alive", "lasting"))
    if neutral(settings, tuple(run["alive"])):
        return Verdict(alive, True, "they earn the same, and only drift")
    if run["steady"] and not run["compact"]:
        return Verdict(alive, True, "steady, and no other strategy invades")
    if run["clear"] and len(run["lasting"]) > 1:
        return Verdict(lasting, True, "the other strategies are dying out")
    return Verdict(lasting or alive, False, f"{alive} has not levelled off", lasting == alive)


def _contest(settings: Settings, run: dict[str, Any], effort: int) -> Search[Verdict | None]:
    """Between the two phases that a run has parted into, if each can live alone."""
    sides = [tuple(c for c in run["lasting"] if c != rival) for rival in run["rivals"]]
    front = yield from run_front(settings, Side(sides[0]), Side(sides[1]), effort + 1)
    if "lost" in front:
        return None
    mean, error = speed(front)
    loser, winner = (name_of(settings.model, one) for one in sides[:: 1 if mean > 0 else -1])
    return Verdict(winner, abs(mean) > 2 * error, f"it parts from {loser}, and gains at a front")


def _succession(settings: Settings, everyone: Codes, host: int, effort: int) -> Search[Verdict]:
    """Follow who replaces whom, until a strategy holds, a mixed phase forms or the round closes.

    Strategies that replace each other in a round all live on a lattice that is large enough.
    """
    model, line = settings.model, list[int]()
    while host not in line:
        line.append(host)
        rivals = [c for c in everyone if not neutral(settings, tuple(sorted({c, host})))]
        runs = yield [_duel(settings, host, rival, effort) for rival in rivals]
        gains = {c: gain for c, (gain, _) in zip(rivals, runs, strict=True)}
        invaders = [c for c in rivals if gains[c] > 2]
        if not invaders:
            close = name_of(model, [c for c in rivals if gains[c] > -2])
            why = f"its front against {close} hardly moves" if close else "no strategy invades it"
            return Verdict(model.strategies[host], not close, why)
        strongest = max(invaders, key=lambda code: gains[code])
        if len(invaders) > 1 or runs[rivals.index(strongest)][1]:
            run = yield from _run(settings, tuple(sorted([host, *invaders])), effort)
            if len(run["alive"]) > 1 and not run["compact"]:
                guess = _judge(settings, run).phase
                return Verdict(guess, False, "it forms only when the strategies come one by one")
            winner = run["alive"][0] if len(run["alive"]) == 1 else run["majority"]
            strongest = strongest if winner == host else winner
        host = strongest
    cycle = line[line.index(host) :]
    order = " → ".join(model.strategies[code] for code in (*cycle, host))
    return Verdict(name_of(model, cycle), len(cycle) > 2, f"each replaces the last: {order}")


def _duel(settings: Settings, host: int, rival: int, effort: int) -> Search[tuple[float, bool]]:
    """The rival's gain at a flat front, in units of its error, and whether the two mix."""
    first, second = sorted((host, rival))  # one run serves both as hosts
    run = yield from run_front(settings, Side((first,)), Side((second,)), effort)
    mean, error = speed(run)
    return (mean if rival == second else -mean) / (error + 0.003), mixing(run)
