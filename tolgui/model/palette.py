"""The colours of the strategies, shared by every view and export."""

from dataclasses import dataclass

import numpy as np

from tolgui.base.arrays import Bytes


@dataclass(frozen=True)
class Palette:
    name: str
    label: str
    colors: tuple[str, ...]  # "#rrggbb" in code order: C, D, L, M

    @property
    def rgb(self) -> Bytes:
        """Shape (4, 3); `rgb[cells]` is a picture of a lattice."""
        return np.array([list(bytes.fromhex(color[1:])) for color in self.colors], np.uint8)


PAPER = Palette("paper", "Colours of the paper", ("#1f3fb4", "#e0312b", "#35a84a", "#9fd3f5"))
# From the set of Okabe and Ito, keeping the paper's dark and light blue for C and M.
COLORBLIND = Palette(
    "colorblind", "Colour-blind safe", ("#0072b2", "#d55e00", "#f0e442", "#56b4e9")
)
PALETTES = {palette.name: palette for palette in (PAPER, COLORBLIND)}
