"""A lattice as a two-dimensional .npy array of codes or letters. Nothing is ever unpickled."""

from typing import BinaryIO

import numpy as np

from tolgui.base.arrays import Bytes
from tolgui.base.errors import InputError
from tolgui.files.archive import read_header, take
from tolgui.files.grids.codes import ALLOWED, INVALID, bad_value, check_shape, code_of


def read_array(file: BinaryIO) -> Bytes:
    try:
        shape, column_major, dtype = read_header(file)
    except (ValueError, OverflowError) as error:
        raise InputError("it is not a readable .npy file") from error
    if len(shape) != 2:
        raise InputError(f"it has {len(shape)} dimensions and a lattice has 2")
    check_shape(*shape)
    if dtype.kind not in "iufSU" or not 0 < dtype.itemsize <= 64:
        raise InputError(f"it holds values of type {dtype}; use {ALLOWED}")
    cells = np.empty(shape, np.uint8)
    for index, line in enumerate(cells.T if column_major else cells):
        try:
            values = take(file, line.shape, dtype)
            distinct, inverse = np.unique(values, return_inverse=True)
            tokens = distinct.astype(str).tolist()
        except (ValueError, SystemError) as error:
            raise InputError("it is damaged or cut short") from error
        line[:] = np.array([code_of(token.strip()) for token in tokens], np.uint8)[inverse]
        if (wrong := np.flatnonzero(line == INVALID)).size:
            y, x = (wrong[0], index) if column_major else (index, wrong[0])
            raise bad_value(tokens[inverse[wrong[0]]], f"element [{y}, {x}]")
    return cells


def write_array(file: BinaryIO, cells: Bytes) -> None:
    np.save(file, cells, allow_pickle=False)
