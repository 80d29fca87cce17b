"""The lattices that the runs of a sweep start from."""

import numpy as np

from tolgui.base.arrays import Bytes
from tolgui.lattice.lattice import ALL, Lattice
from tolgui.lattice.layouts import PATCH, domains, patches
from tolgui.lattice.streams import derive_seed, random_cells
from tolgui.model.settings import Settings

RANDOM, PATCHES, ANNEALED = "random", "patches", "annealed"


def contest(first: str, second: str) -> str:
    """The method that sets two phases against each other."""
    return f"contest {first}/{second}"


def first_lattice(settings: Settings, method: str) -> Lattice:
    """For a contest the walls are closed, so that each phase can form before they meet."""
    seed = derive_seed(settings.seed, "start")
    if method == RANDOM:
        return Lattice(settings, random_cells(settings.shape, settings.start, seed))
    model = settings.model

    def squares(phase: str, seed: int) -> Bytes:
        codes = [code for code in model.order if code in model.members(phase)]
        return patches(settings.shape, codes, seed, max(min(PATCH, min(settings.shape) // 4), 1))

    if method in (PATCHES, ANNEALED):
        return Lattice(settings, squares(model.phase_name(settings.start.weights), seed))
    rivals = method.split()[1].split("/")
    halves = domains("halves", settings.shape)
    sides = [squares(phase, derive_seed(seed, phase)) for phase in rivals]
    lattice = Lattice(settings, np.where(halves, *sides))
    lattice.write_regions(ALL, ALL, halves)
    lattice.set_walls(True)
    return lattice
