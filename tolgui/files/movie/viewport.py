"""Which cells a picture shows, and how many pixels each gets."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from tolgui.base.arrays import Bytes, Ints
from tolgui.files.movie.options import Box


@dataclass(frozen=True)
class Viewport:
    """Shrinking picks cells and never averages them, so every colour is a strategy's."""

    rows: Ints
    columns: Ints
    scale: int  # pixels along the side of a shown cell

    @classmethod
    def fit(cls, box: Box, pixels: int, block: int = 1) -> Self:
        """At most `pixels` along the longer side, with cells a multiple of `block` pixels wide."""
        x, y, width, height = box
        longer, room = max(width, height), pixels // block
        share = min(room / longer, 1)
        scale = max(room // longer, 1) * block
        return cls(y + _spread(height, share), x + _spread(width, share), scale)

    @property
    def size(self) -> tuple[int, int]:
        """(width, height) in pixels."""
        return self.columns.size * self.scale, self.rows.size * self.scale

    def enlarge(self, cells: Bytes) -> Bytes:
        return cells.repeat(self.scale, axis=1).repeat(self.scale, axis=0)


def _spread(length: int, share: float) -> Ints:
    count = max(round(length * share), 1)
    return (2 * np.arange(count) + 1) * length // (2 * count)
