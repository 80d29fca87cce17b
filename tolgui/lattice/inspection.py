"""One player's payoff, group by group."""

from dataclasses import dataclass

import numpy as np

from tolgui.lattice.kernels.board import DX, DY
from tolgui.lattice.lattice import Lattice
from tolgui.model.payoff import game_payoff, tolerant_contribute
from tolgui.model.strategies import Strategy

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
    tolerant_contribute: bool
    payoff: float


@dataclass(frozen=True)
class Inspection:
    y: int
    x: int
    strategy: Strategy
    groups: tuple[Group, ...]

    @property
    def payoff(self) -> float:
        """Per game."""
        return sum(group.payoff for group in self.groups) / len(self.groups)


def inspect(lattice: Lattice, y: int, x: int) -> Inspection:
    settings, reach = lattice.settings, np.arange(-2, 3)
    near = lattice.read((y + reach) % settings.shape[0], (x + reach) % settings.shape[1])
    strategy, dy, dx = Strategy(near[2, 2]), DY[: settings.group_size], DX[: settings.group_size]
    groups = []
    for place, v, u in zip(_PLACES, dy, dx, strict=False):
        members = tuple(np.bincount(near[2 + v + dy, 2 + u + dx], minlength=4).tolist())
        payoff = game_payoff(strategy, members, settings)
        groups.append(Group(place, members, tolerant_contribute(members, settings), payoff))
    return Inspection(y, x, strategy, tuple(groups))
