"""The status line of the Lattice workspace."""

from tolgui.gui.lattice.messages import Snapshot
from tolgui.model.parameters import Choice


def status_text(snapshot: Snapshot) -> str:
    settings, model = snapshot.settings, snapshot.settings.model
    choices = (one for one in model.parameters if isinstance(one, Choice))
    parts = [
        f"t = {snapshot.t:,} MCS",
        _survivors(snapshot),
        motion_text(snapshot),
        f"{snapshot.engine} engine",
        *(f"{settings[one.name]} {one.symbol}" for one in choices),
        *(["payoff from the own group"] if settings.groups == "own" else []),
        f"seed {settings.seed}",
    ]
    if snapshot.has_regions:
        parts.append("walls closed" if snapshot.walls_closed else "walls open")
    if cell := snapshot.inspection:
        name = model.strategies[cell.strategy]
        parts.append(f"cell ({cell.x}, {cell.y}): {name}, payoff {cell.payoff:.2f}")
    return "  ·  ".join(parts)


def _survivors(snapshot: Snapshot) -> str:
    model = snapshot.settings.model
    if snapshot.settings.mutation:
        return f"nothing dies out at {snapshot.settings.caption('mutation')}"
    alive = [model.strategies[code] for code in model.order if snapshot.fractions[code]]
    return f"alive: {' '.join(alive)}" + (" only" if len(alive) == 1 else "")


def motion_text(snapshot: Snapshot) -> str:
    goal = "" if snapshot.goal is None else f" to t = {snapshot.goal - snapshot.zero:,}"
    if snapshot.replaying:
        return f"replaying{goal}"
    if not snapshot.running:
        return "paused"
    rate = float(f"{snapshot.rate:.2g}")
    return (f"{rate:,.0f}" if rate >= 10 else f"{rate:g}") + f" MCS/s{goal}"
