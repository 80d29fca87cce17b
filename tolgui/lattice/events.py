"""What a user does to a run. An event happens after step `mcs` and before the next."""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, Self

import numpy as np

from tolgui.base.arrays import Bytes
from tolgui.lattice.lattice import Lattice, check_continuation
from tolgui.model.settings import Settings

Layer = Literal["cells", "regions"]
KEEP = 255  # in a patch: leave this site as it is


@dataclass(frozen=True)
class Change:
    mcs: int
    values: Mapping[str, Any]  # checked parameter values by name, and perhaps a "model"
    previous: Mapping[str, Any]  # the values that take it back
    label: str

    @classmethod
    def between(cls, mcs: int, before: Settings, after: Settings) -> Self:
        check_continuation(before, after)
        values = before.changes_to(after)
        return cls(mcs, values, after.changes_to(before), before.describe(values))

    def apply(self, lattice: Lattice) -> None:
        lattice.configure(lattice.settings.updated(self.values))


@dataclass(frozen=True)
class Walls:
    mcs: int
    closed: bool

    def apply(self, lattice: Lattice) -> None:
        lattice.set_walls(self.closed)

    @property
    def label(self) -> str:
        return "walls closed" if self.closed else "walls open"


@dataclass(frozen=True)
class Paint:
    """A rectangle inside the lattice, with `KEEP` at the sites it leaves alone."""

    mcs: int
    layer: Layer
    top: int
    left: int
    shape: tuple[int, int]
    packed: bytes

    label = "paint"

    @classmethod
    def of(cls, mcs: int, layer: Layer, top: int, left: int, values: Bytes) -> Self:
        packed = zlib.compress(np.ascontiguousarray(values).data, 1)
        return cls(mcs, layer, top, left, (values.shape[0], values.shape[1]), packed)

    @property
    def spans(self) -> tuple[slice, slice]:
        height, width = self.shape
        return slice(self.top, self.top + height), slice(self.left, self.left + width)

    def values(self) -> Bytes:
        return np.frombuffer(zlib.decompress(self.packed), np.uint8).reshape(self.shape)

    def apply(self, lattice: Lattice) -> None:
        values = self.values()
        merged = np.where(values == KEEP, read_layer(lattice, self.layer, *self.spans), values)
        write = lattice.write if self.layer == "cells" else lattice.write_regions
        write(*self.spans, merged)


Event = Change | Walls | Paint


def read_layer(lattice: Lattice, layer: Layer, rows: slice, columns: slice) -> Bytes:
    return (
        lattice.read(rows, columns) if layer == "cells" else lattice.regions[rows, columns].copy()
    )


def event_bytes(event: Event) -> int:
    """Roughly the memory an event holds."""
    return 400 + (len(event.packed) if isinstance(event, Paint) else 0)
