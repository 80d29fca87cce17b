"""A lattice as a two-dimensional NumPy array, in .npy or .npz. Nothing is ever unpickled."""

import zipfile
import zlib
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import IO, Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from tolgui.base.arrays import Bytes
from tolgui.base.errors import InputError
from tolgui.files import archive
from tolgui.files.grids.sheet import Sheet, Vocabulary, check_shape, read_stamp, stamp

ZIP_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)
_OWN_HEADER = 256  # bytes. An .npy file has no comments, so ours are known by this extra padding.


def read_npy(file: IO[bytes]) -> Sheet:
    try:
        shape, column_major, dtype = archive.read_header(file)
    except (ValueError, OverflowError) as error:
        raise InputError("it is not a readable .npy file") from error
    marked = file.tell() == _OWN_HEADER
    check_dimensions(shape)
    if dtype.kind not in "biufSU" or not 0 < dtype.itemsize <= 64:
        raise InputError(f"it holds values of type {dtype}; use numbers or names of strategies")
    sheet = read_lines(file, shape, dtype, column_major, "element [{y}, {x}]")
    if file.read(1):
        doubt = "more follows its first array, which alone was read; save the one you want alone"
        return replace(sheet, doubts=(doubt,))
    # Release 1.0 left no mark. Bytes are taken for its export unless they run 1, 2, and so on.
    held = {value.text for value in sheet.values}
    counted = len(held) > 1 and held == {str(n + 1) for n in range(len(held))}
    return replace(sheet, own=dtype == np.uint8 and (marked or not counted))


def read_npz(file: BinaryIO) -> Sheet:
    try:
        with zipfile.ZipFile(file) as arrays:
            check_one([name.removesuffix(".npy") for name in arrays.namelist()])
            with arrays.open(arrays.namelist()[0]) as stream:
                sheet = read_npy(stream)
            return replace(sheet, own=False, legend=read_stamp(arrays.comment, ())[0])
    except InputError:
        raise
    except ZIP_DAMAGE as error:
        raise InputError("it is damaged or cut short") from error


def write_npy(file: BinaryIO, cells: Bytes) -> None:
    start = np.lib.format.magic(1, 0) + (_OWN_HEADER - 10).to_bytes(2, "little")
    header = repr({"descr": "|u1", "fortran_order": False, "shape": cells.shape})
    file.write((start + header.encode()).ljust(_OWN_HEADER - 1) + b"\n")
    file.write(cells.tobytes())


def write_npz(file: BinaryIO, cells: Bytes, names: Sequence[str]) -> None:
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as arrays:
        arrays.comment = stamp(cells, range(len(names)), names).encode()
        archive.write_array(arrays, "cells", cells)


def check_one(names: Sequence[str]) -> None:
    if len(names) != 1:
        listed = ", ".join(repr(name[:30]) for name in names[:5]) or "none"
        raise InputError(f"it holds {len(names)} arrays ({listed}); save the lattice alone")


def check_dimensions(shape: tuple[int, ...]) -> None:
    if len(shape) != 2:
        hint = "; if it is a stack of snapshots, save one alone" if len(shape) == 3 else ""
        raise InputError(f"it has {len(shape)} dimensions and a lattice has 2{hint}")
    check_shape(*shape)


def read_lines(
    file: IO[bytes], shape: tuple[int, ...], dtype: np.dtype[Any], column_major: bool, place: str
) -> Sheet:
    """Read raw values a line at a time, so that a wide type costs no memory."""
    count, length = shape[::-1] if column_major else shape
    lines = (archive.take(file, (length,), dtype) for _ in range(count))
    try:
        return sheet_of_lines(lines, shape, place=place, column_major=column_major)
    except InputError:
        raise
    except (ValueError, SystemError) as error:
        raise InputError("it is damaged or cut short") from error


def sheet_of_lines(
    lines: Iterable[NDArray[Any]], shape: tuple[int, ...], *, place: str, column_major: bool = False
) -> Sheet:
    """`place` names an element by {y} and {x}, from 0, or by {row} and {column}, from 1."""

    def name(line: int, firsts: NDArray[np.intp], which: int) -> str:
        y, x = (firsts[which], line) if column_major else (line, firsts[which])
        return place.format(y=y, x=x, row=y + 1, column=x + 1)

    vocabulary, indices = Vocabulary(), np.empty(shape, np.uint8)
    targets = indices.T if column_major else indices
    for number, (target, line) in enumerate(zip(targets, lines, strict=True)):
        distinct, firsts, inverse = np.unique(line, return_index=True, return_inverse=True)
        tokens = (distinct.astype(np.uint8) if line.dtype == bool else distinct).astype(str)
        encoded = vocabulary.encode(tokens.tolist(), partial(name, number, firsts))
        target[:] = np.frombuffer(encoded, np.uint8)[inverse]
    return Sheet(indices, tuple(vocabulary.values))
