"""Telling two phases apart by their markers: the strategies that only one of them has."""

import numpy as np
from numpy.typing import NDArray

from tolgui.base.arrays import Bytes, Floats, Ints
from tolgui.experiments.invasion.ground import Ground, shares_by
from tolgui.experiments.invasion.setup import Invasion

SIDES = ("inner", "outer")
_PRESENT = 0.25  # of its settled density, at which a marker counts as having reached a place
_MIXED = 0.8  # of the tiles must hold both sides' markers for the phases to count as merged
# Under mutation nothing dies out, so shares decide.
PREVAILS = 0.98  # of the lattice, which a winner holds
_STRANGERS = 0.05  # of the lattice: the most by which strategies foreign to the winner have grown
_WITHERED = 0.1  # of its settled density, below which a strategy has left its phase
_CONTRAST = 2  # how many times as dense a marker is at home as among the rival's mutants


def settled_fractions(setup: Invasion, cells: Bytes, inside: NDArray[np.bool_]) -> Floats:
    """Shape (side, strategy): the fractions on the inner and on the outer ground."""
    counts = np.zeros((2, len(setup.model.strategies)))
    for code in range(counts.shape[1]):
        here = cells == code
        within = np.count_nonzero(here & inside)
        counts[:, code] = within, np.count_nonzero(here) - within
    fractions: Floats = counts / counts.sum(axis=1, keepdims=True)
    return fractions


class Territory:
    """Arrays of `fractions` have the strategies, in code order, on their last axis."""

    def __init__(
        self, setup: Invasion, ground: Ground, settled: Floats, *, mutating: bool = False
    ) -> None:
        """`settled` are the `settled_fractions` as the walls open."""
        self.ground, self._settled = ground, settled
        self._phases = np.array([setup.inner.weights, setup.outer.weights]) > 0  # (side, strategy)
        markers = self._phases & ~self._phases[::-1]
        self._marked = [bool(side.any()) for side in markers]
        # A side's markers also arise on its rival's ground, as mutants that mark nothing.
        mutants = markers * settled[::-1] * mutating
        densities = (markers * settled - mutants).sum(axis=1)
        # Ground that one marker stands for, by strategy and side.
        self._weights = (markers / np.where(densities > 0, densities, np.inf)[:, None]).T
        self._background = (mutants * self._weights.T).sum(axis=1)
        gone = self._phases & (settled <= _CONTRAST * mutants)
        # For each side whose ground no longer shows all the strategies of its phase, those.
        self.lost = {
            side: setup.model.phase_name(codes)
            for side, codes in zip(SIDES, gone, strict=True)
            if codes.any()
        }

    def _held(self, fractions: Floats) -> Floats:
        """The ground that each side's markers stand for, with the sides on the last axis."""
        held: Floats = np.maximum(fractions @ self._weights - self._background, 0)
        return held

    def _shares_by(self, labels: Ints, cells: Bytes) -> Floats:
        return shares_by(labels, cells, self._phases.shape[1])

    def inner_share(self, fractions: Floats) -> Floats:
        """The inner phase's share of the ground; a half where no marker says."""
        inner, outer = np.moveaxis(self._held(fractions), -1, 0)
        if not self._marked[0]:  # a side without markers has what the other leaves
            inner = np.maximum(1 - outer, 0)
        if not self._marked[1]:
            outer = np.maximum(1 - inner, 0)
        total = inner + outer
        share: Floats = np.divide(inner, total, out=np.full_like(total, 0.5), where=total > 0)
        return share

    def profile(self, cells: Bytes) -> Floats:
        """The inner share along the axis of the space-time picture, from sampled cells."""
        return self.inner_share(self._shares_by(self.ground.bins, cells))

    def verdict_by_extinction(self, fractions: Floats) -> str | None:
        alive = fractions > 0
        intact = [alive[phase].all() for phase in self._phases]
        if not any(intact):
            return "neither"
        for side, name in enumerate(SIDES):
            if not intact[1 - side] and (alive == self._phases[side]).all():
                return name
        return None

    def verdict_by_share(self, fractions: Floats) -> str | None:
        """Under mutation: a side holds nearly everything, and is still the phase that settled."""
        inner = float(self.inner_share(fractions))
        side = int(inner < 0.5)
        own, settled = self._phases[side], self._settled[side]
        whole = (fractions >= _WITHERED * settled)[own].all()
        alone = (fractions - settled)[~own].sum() <= _STRANGERS
        start = (self.ground.share, 1 - self.ground.share)[side]
        nearly_all = max(inner, 1 - inner) >= max(PREVAILS, 1 - (1 - start) / 10)
        return SIDES[side] if nearly_all and whole and alone else None

    def verdict_by_spread(self, cells: Bytes) -> str | None:
        """A phase that contains its rival kills no strategy. It wins by reaching every shell."""
        if all(self._marked):
            return None
        side = self._marked.index(True)
        held = self._held(self._shares_by(self.ground.shells, cells))[:, side]
        return SIDES[side] if (held >= _PRESENT).all() else None

    def merged(self, cells: Bytes, *, mutating: bool = False) -> bool:
        """Whether the markers of both sides now live together all over the lattice."""
        held = self._held(self._shares_by(self.ground.tiles, cells))
        both = (held > _PRESENT * mutating).all(axis=1)
        return self.ground.roomy and bool(both.mean() >= _MIXED)
