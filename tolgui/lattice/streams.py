"""Named random streams, so that no use of a seed can disturb another."""

import hashlib

import numpy as np

from tolgui.base.arrays import Bytes
from tolgui.model.strategies import Mix

_CHUNK = 2**20  # sites drawn at a time, which bounds the scratch memory


def derive_seed(seed: int, *names: object) -> int:
    """A seed for one named use, the same on every machine. Names are told apart by their `str`."""
    text = "/".join(str(name) for name in (seed, *names))
    return int.from_bytes(hashlib.sha256(text.encode()).digest()[:8], "little") >> 1


def random_cells(shape: tuple[int, int], mix: Mix, seed: int) -> Bytes:
    """Cells drawn independently from a mix."""
    present = np.flatnonzero(mix.weights)
    cells = np.full(shape[0] * shape[1], present[0], np.uint8)
    limits = np.cumsum(mix.fractions)[present[:-1]]
    rises = np.diff(present).astype(np.uint8)
    generator = np.random.default_rng(seed)
    for start in range(0, cells.size if rises.size else 0, _CHUNK):
        chunk = cells[start : start + _CHUNK]
        draws = generator.random(chunk.size)
        for limit, rise in zip(limits, rises, strict=True):
            chunk += (draws >= limit) * rise
    return cells.reshape(shape)
