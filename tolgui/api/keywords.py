"""The keywords of the public interface. They are the flags of the command line."""

import os
from collections.abc import Sequence
from typing import TypedDict

import numpy as np
from numpy.typing import ArrayLike

from tolgui.base.arrays import Bytes
from tolgui.base.errors import InputError
from tolgui.lattice.events import KEEP
from tolgui.model.model import Model

FilePath = str | os.PathLike[str]
ModelLike = Model | FilePath | None  # a name is a str too


class MovieKeywords(TypedDict, total=False):
    every: int
    fps: int
    movie_size: int
    crop: str
    overlays: str | Sequence[str]
    palette: str


def cell_codes(values: ArrayLike, model: Model) -> Bytes:
    legend = ", ".join(f"{code} = {name}" for code, name in enumerate(model.strategies))
    return _grid(values, len(model.strategies), f"cells must be a 2-D array of {legend}")


def region_labels(values: ArrayLike) -> Bytes:
    return _grid(values, KEEP, f"regions must be a 2-D array of labels from 0 to {KEEP - 1}")


def _grid(values: ArrayLike, limit: int, rule: str) -> Bytes:
    try:
        array = np.asarray(values)
    except ValueError:  # ragged rows
        raise InputError(rule) from None
    if array.ndim != 2 or array.dtype.kind not in "biuf" or not np.isin(array, range(limit)).all():
        raise InputError(rule)
    return array.astype(np.uint8)
