"""Telling two phases apart by their markers: the strategies that only one of them has."""

import numpy as np

from tolgui.base.arrays import Bytes, Floats
from tolgui.experiments.invasion.ground import Ground, shares_by
from tolgui.experiments.invasion.setup import Invasion
from tolgui.model.strategies import phase_name

_PRESENT = 0.25  # of its settled density, at which a marker counts as having reached a shell
_MIXED = 0.8  # of the tiles must hold both sides' markers for the phases to count as merged


class Territory:
    """Arrays of `fractions` have the strategies, in code order, on their last axis."""

    def __init__(self, setup: Invasion, ground: Ground, settled: Floats) -> None:
        """`settled` are the lattice's fractions as the walls open."""
        self.ground = ground
        self._phases = np.array([setup.inner.weights, setup.outer.weights]) > 0  # (side, strategy)
        markers = self._phases & ~self._phases[::-1]
        self._marked = [bool(side.any()) for side in markers]
        densities = markers @ settled / (ground.share, 1 - ground.share)
        # Ground that one marker stands for, by strategy and side.
        self._weights = (markers / np.where(densities > 0, densities, np.inf)[:, None]).T

    def inner_share(self, fractions: Floats) -> Floats:
        """The inner phase's share of the ground; a half where no marker says."""
        inner, outer = np.moveaxis(fractions @ self._weights, -1, 0)
        if not self._marked[0]:  # a side without markers has what the other leaves
            inner = np.maximum(1 - outer, 0)
        if not self._marked[1]:
            outer = np.maximum(1 - inner, 0)
        total = inner + outer
        share: Floats = np.divide(inner, total, out=np.full_like(total, 0.5), where=total > 0)
        return share

    def profile(self, cells: Bytes) -> Floats:
        """The inner share along the axis of the space-time picture, from sampled cells."""
        return self.inner_share(shares_by(self.ground.bins, cells))

    def verdict_by_extinction(self, fractions: Floats) -> str | None:
        alive = fractions > 0
        intact = [alive[phase].all() for phase in self._phases]
        if not any(intact):
            return "neither"
        for side, name in enumerate(("inner", "outer")):
            if not intact[1 - side] and (alive == self._phases[side]).all():
                return name
        return None

    def verdict_by_spread(self, cells: Bytes) -> str | None:
        """A phase that contains its rival kills no strategy. It wins by reaching every shell."""
        if all(self._marked):
            return None
        side = self._marked.index(True)
        held = shares_by(self.ground.shells, cells) @ self._weights[:, side]
        return ("inner", "outer")[side] if (held >= _PRESENT).all() else None

    def merged(self, cells: Bytes) -> bool:
        """Whether the markers of both sides now live together all over the lattice."""
        both = (shares_by(self.ground.tiles, cells) @ self._weights > 0).all(axis=1)
        return self.ground.roomy and bool(both.mean() >= _MIXED)


def lost_strategies(setup: Invasion, cells: Bytes, inside: Bytes) -> dict[str, str]:
    """For each side that lacks strategies of its phase on its own ground, their letters."""
    lost = {}
    for name, mix, own in (
        ("inner", setup.inner, inside != 0),
        ("outer", setup.outer, inside == 0),
    ):
        wanted = enumerate(mix.weights)
        lost[name] = phase_name(w > 0 and not np.any(cells == s, where=own) for s, w in wanted)
    return {name: letters for name, letters in lost.items() if letters}
