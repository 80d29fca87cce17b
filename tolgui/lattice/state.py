"""A lattice at one moment, packed small and immutable."""

import zlib
from dataclasses import dataclass
from typing import Self

import numpy as np

from tolgui.base.arrays import Bytes
from tolgui.lattice.kernels.board import pack, unpack
from tolgui.lattice.lattice import ALL, Lattice, check_cells
from tolgui.model.settings import Settings


def _cell_bits(settings: Settings) -> int:
    return 2 if len(settings.model.strategies) <= 2**2 else 4


def packed_size(settings: Settings) -> int:
    """The bytes that the cells take."""
    return (settings.sites * _cell_bits(settings) + 7) // 8


def pack_cells(cells: Bytes, settings: Settings) -> bytes:
    if cells.shape != settings.shape:  # the kernel would write out of bounds
        raise ValueError(f"cells of shape {cells.shape} do not fit {settings.shape}")
    check_cells(cells, settings)
    packed = np.zeros(packed_size(settings), np.uint8)
    pack(np.require(cells, np.uint8, ["C", "W"]).ravel(), _cell_bits(settings), packed)
    return packed.tobytes()


def pack_regions(regions: Bytes) -> bytes:
    """Empty for a lattice that is all one region, region 0."""
    return zlib.compress(np.ascontiguousarray(regions).data, 1) if regions.any() else b""


@dataclass(frozen=True)
class State:
    settings: Settings
    mcs: int
    packed_cells: bytes
    packed_regions: bytes
    walls_closed: bool
    events_done: int = 0  # how many of the run's events came before

    def __post_init__(self) -> None:
        if len(self.packed_cells) != packed_size(self.settings):
            raise ValueError("the packed cells do not fit the lattice's size and strategies")

    @classmethod
    def of(
        cls, settings: Settings, cells: Bytes, regions: Bytes | None = None, closed: bool = False
    ) -> Self:
        """A state at step 0. The cells decide the size."""
        sized = settings.updated({"size": cells.shape[::-1]})
        walls = b"" if regions is None else pack_regions(regions)
        return cls(sized, 0, pack_cells(cells, sized), walls, closed)

    @property
    def nbytes(self) -> int:
        return len(self.packed_cells) + len(self.packed_regions)

    def cells(self) -> Bytes:
        cells = np.empty(self.settings.sites, np.uint8)
        unpack(np.frombuffer(self.packed_cells, np.uint8), _cell_bits(self.settings), cells)
        return cells.reshape(self.settings.shape)

    def regions(self) -> Bytes:
        if not self.packed_regions:
            return np.zeros(self.settings.shape, np.uint8)
        flat = np.frombuffer(zlib.decompress(self.packed_regions), np.uint8)
        return flat.reshape(self.settings.shape)

    def restore(self) -> Lattice:
        lattice = Lattice(self.settings, self.cells(), self.mcs)
        if self.packed_regions:
            lattice.write_regions(ALL, ALL, self.regions())
        lattice.set_walls(self.walls_closed)
        return lattice
