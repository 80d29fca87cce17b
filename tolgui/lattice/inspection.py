"""One player's payoff, group by group."""

from dataclasses import dataclass

import numpy as np

from tolgui.lattice.kernels.board import DX, DY
from tolgui.lattice.lattice import Lattice
from tolgui.model.payoff import payoffs_in, taking_part

# Where each group's centre lies, in the order of DY and DX.
_PLACES = (
    "own",
    "right",
    "below",
    "left",
    "above",
    "below right",
    "below left",
    "above left",
    "above right",
)


@dataclass(frozen=True)
class Group:
    place: str
    members: tuple[int, ...]  # counts by strategy
    taking_part: tuple[bool, ...]  # by strategy: whether its members play this game
    payoff: float


@dataclass(frozen=True)
class Inspection:
    y: int
    x: int
    strategy: int
    groups: tuple[Group, ...]  # those that it earns from

    @property
    def payoff(self) -> float:
        """Per game."""
        return sum(group.payoff for group in self.groups) / len(self.groups)


def inspect(lattice: Lattice, y: int, x: int) -> Inspection:
    settings, reach = lattice.settings, np.arange(-2, 3)
    near = lattice.read((y + reach) % settings.shape[0], (x + reach) % settings.shape[1])
    strategy, dy, dx = int(near[2, 2]), DY[: settings.group_size], DX[: settings.group_size]
    games, kinds = 1 if settings.groups == "own" else len(dy), len(settings.model.strategies)
    cells = (near[2 + dy[k] + dy, 2 + dx[k] + dx] for k in range(games))
    members = np.array([np.bincount(group, minlength=kinds) for group in cells])
    playing, payoffs = taking_part(settings, members), payoffs_in(settings, members)[:, strategy]
    groups = (
        Group(_PLACES[k], tuple(members[k].tolist()), tuple(playing[k].tolist()), float(payoffs[k]))
        for k in range(games)
    )
    return Inspection(y, x, strategy, tuple(groups))
