"""What a tool puts into the cells it covers."""

import functools
from dataclasses import dataclass

import numpy as np

from tolgui.base.arrays import Bytes
from tolgui.base.errors import InputError
from tolgui.lattice.editing.shapes import Box
from tolgui.lattice.events import Layer
from tolgui.lattice.lattice import Lattice
from tolgui.lattice.streams import derive_seed, random_cells
from tolgui.model.settings import Settings
from tolgui.model.strategies import Mix

_PATCH_SIDES = (256, 256, 512)  # a try each
_SETTLE = 400  # MCS


@dataclass(frozen=True)
class StrategyInk:
    """A random mix, which may be a single strategy; or, if `settled`, the phase it evolves into."""

    mix: Mix
    settled: bool = False

    @property
    def layer(self) -> Layer:
        return "cells"

    def values(self, box: Box, settings: Settings, seed: int) -> Bytes:
        mix = settings.model.mix(self.mix, "the ink")  # by name, if it was made for another model
        if not self.settled:
            return random_cells((box.height, box.width), mix, seed)
        # The patch is periodic and fixed to the lattice, so separate strokes join without a seam.
        # It evolves without mutation, which would bring in the strategies that the ink leaves out.
        phase = {"start": mix, "size": _PATCH_SIDES[0], "mutation": 0}
        patch = settled_patch(settings.updated(phase))
        ys = np.arange(box.top, box.top + box.height) % len(patch)
        xs = np.arange(box.left, box.left + box.width) % len(patch)
        return patch[ys][:, xs]


@dataclass(frozen=True)
class RegionInk:
    region: int  # 0 is the region everything starts in, so it erases walls

    @property
    def layer(self) -> Layer:
        return "regions"

    def values(self, box: Box, settings: Settings, seed: int) -> Bytes:
        return np.full((box.height, box.width), self.region, np.uint8)


Ink = StrategyInk | RegionInk


@functools.lru_cache(maxsize=16)
def settled_patch(settings: Settings) -> Bytes:
    """A square of the start mix, evolved until it has settled with all its strategies alive."""
    phase = settings.model.phase_name(settings.start.weights)
    for attempt, side in enumerate(_PATCH_SIDES):
        seed = derive_seed(settings.seed, "ink", attempt)
        trial = settings.updated({"size": side, "seed": seed, "engine": "auto"})
        lattice = Lattice(trial, random_cells(trial.shape, trial.start, seed))
        lattice.advance(_SETTLE)
        if (left := settings.model.phase_name(lattice.counts)) == phase:
            return lattice.read()
    raise InputError(
        f"the {phase} phase does not hold at {settings.caption()}: it settles into "
        f"{left}. Change the parameters, or paint a random mix instead"
    )
