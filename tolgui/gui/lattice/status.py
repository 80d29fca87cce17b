"""The status line of the Lattice workspace."""

from tolgui.gui.lattice.messages import Snapshot
from tolgui.model.strategies import phase_name


def status_text(snapshot: Snapshot) -> str:
    alive, settings = phase_name(snapshot.fractions), snapshot.settings
    parts = [
        f"t = {snapshot.t:,} MCS",
        f"alive: {' '.join(alive)}" + (" only" if len(alive) == 1 else ""),
        _motion(snapshot),
        f"{snapshot.engine} engine",
        f"{settings.lone_rule} rule",
        f"seed {settings.seed}",
    ]
    if snapshot.has_regions:
        parts.append("walls closed" if snapshot.walls_closed else "walls open")
    if cell := snapshot.inspection:
        name = settings.model.strategies[cell.strategy]
        parts.append(f"cell ({cell.x}, {cell.y}): {name}, payoff {cell.payoff:.2f}")
    return "  ·  ".join(parts)


def _motion(snapshot: Snapshot) -> str:
    goal = "" if snapshot.goal is None else f" to t = {snapshot.goal - snapshot.zero:,}"
    if snapshot.replaying:
        return f"replaying{goal}"
    if not snapshot.running:
        return "paused"
    rate = float(f"{snapshot.rate:.2g}")
    return (f"{rate:,.0f}" if rate >= 10 else f"{rate:g}") + f" MCS/s{goal}"
