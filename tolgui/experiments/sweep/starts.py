"""The lattices that the runs of a sweep start from."""

from collections.abc import Sequence

import numpy as np

from tolgui.base.arrays import Bytes
from tolgui.lattice.lattice import ALL, Lattice
from tolgui.lattice.layouts import domains
from tolgui.lattice.streams import derive_seed, random_cells
from tolgui.model.settings import Settings

RANDOM, PATCHES, ANNEALED = "random", "patches", "annealed"
_PATCH = 12  # sites on a side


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
        return patches(settings.shape, codes, seed)

    if method in (PATCHES, ANNEALED):
        return Lattice(settings, squares(model.phase_name(settings.start.weights), seed))
    rivals = method.split()[1].split("/")
    halves = domains("halves", settings.shape)
    sides = [squares(phase, derive_seed(seed, phase)) for phase in rivals]
    lattice = Lattice(settings, np.where(halves, *sides))
    lattice.write_regions(ALL, ALL, halves)
    lattice.set_walls(True)
    return lattice


def patches(shape: tuple[int, int], codes: Sequence[int], seed: int) -> Bytes:
    """Squares of one strategy each, equally many, shuffled.

    Contributors start among their own kind, so they outlive the collapse that follows a fine mix.
    """
    side = max(min(_PATCH, min(shape) // 4), 1)
    down, across = (-(-length // side) for length in shape)
    dealt = np.resize(np.array(codes, np.uint8), down * across)
    squares = np.random.default_rng(seed).permutation(dealt).reshape(down, across)
    return squares.repeat(side, 0).repeat(side, 1)[: shape[0], : shape[1]]
