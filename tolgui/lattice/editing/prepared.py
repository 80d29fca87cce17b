"""Whole prepared states: from a template, or from a lattice given another size."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tolgui.base.arrays import Ints
from tolgui.lattice.editing.inks import StrategyInk
from tolgui.lattice.editing.shapes import Box, Mask, Shape
from tolgui.lattice.layouts import domains
from tolgui.lattice.state import State
from tolgui.lattice.streams import derive_seed
from tolgui.model.settings import Settings

RESIZINGS = {
    "centre": "Keep it in the centre",
    "corner": "Keep it in the top left corner",
    "repeat": "Repeat it",
    "stretch": "Stretch it",
}


@dataclass(frozen=True)
class Template:
    layout: str
    inks: Sequence[StrategyInk]  # one per domain
    extent: float = 0.5
    walls: bool = True

    def state(self, settings: Settings) -> State:
        labels = domains(self.layout, settings.shape, self.extent, len(self.inks))
        cells, whole = np.zeros(settings.shape, np.uint8), Box(0, 0, *settings.shape)
        for domain, ink in enumerate(self.inks):
            values = ink.values(whole, settings, derive_seed(settings.seed, "template", domain))
            np.copyto(cells, values, where=labels == domain)
        return State.of(settings, cells, labels if self.walls else None, self.walls)


def resized(state: State, shape: Shape, how: str, ink: StrategyInk) -> State:
    """Cells and regions on a lattice of another shape. `ink` fills the room that is new."""
    (ys, kept_rows), (xs, kept_columns) = (
        _sources(old, new, how) for old, new in zip(state.settings.shape, shape, strict=True)
    )
    cells, regions = state.cells()[ys][:, xs], state.regions()[ys][:, xs]
    fresh = ~np.outer(kept_rows, kept_columns)
    if fresh.any():
        seed = derive_seed(state.settings.seed, "resize")
        np.copyto(cells, ink.values(Box(0, 0, *shape), state.settings, seed), where=fresh)
        regions[fresh] = 0
    return State.of(state.settings, cells, regions, state.walls_closed)


def _sources(old: int, new: int, how: str) -> tuple[Ints, Mask]:
    """For each new row or column, the old one it comes from, and whether there is one."""
    along = np.arange(new)
    source = {
        "centre": along - (new - old) // 2,
        "corner": along,
        "repeat": along % old,
        "stretch": (2 * along + 1) * old // (2 * new),
    }[how]
    return source.clip(0, old - 1), (source >= 0) & (source < old)
