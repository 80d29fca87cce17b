"""A lattice as the one matrix of a MATLAB file, in the format of versions 5 to 7.

SciPy's reader trusts the sizes and type codes that a file declares, so a damaged file can end the
process. The little that a plain matrix needs is therefore read here.
"""

import io
import math
import struct
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import IO, BinaryIO

import numpy as np

from tolgui.base.arrays import Bytes
from tolgui.base.errors import InputError
from tolgui.files.grids.array import check_dimensions, check_one, read_lines
from tolgui.files.grids.sheet import Sheet, read_stamp, stamp

_HEADER, _TEXT = 128, 116  # bytes
_MATRIX, _COMPRESSED = 14, 15
_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8"}
_TYPES |= {13: "u8", 16: "u1", 17: "u2"}  # the last two are text
_CHARACTERS, _NUMBERS, _COMPLEX = 4, range(6, 16), 0x800  # classes of array, and a flag
_START = 512  # bytes that hold a matrix's flags, shape, name and the tag of its data
_MOST_VARIABLES = 1000


def read_mat(file: BinaryIO) -> Sheet:
    header = file.read(_HEADER)
    order = ">" if header.endswith(b"MI") else "<"
    try:
        variables = list(_variables(file, order))
        check_one([_describe(io.BytesIO(_unpacked(*one, _START)), order)[2] for one in variables])
        sheet = _matrix(*variables[0], order)
    except InputError:
        raise
    except (struct.error, zlib.error, ValueError, KeyError) as error:
        raise InputError("it is damaged or cut short") from error
    return replace(sheet, legend=read_stamp(header[:_TEXT], ())[0])


def write_mat(file: BinaryIO, cells: Bytes, names: Sequence[str]) -> None:
    from scipy.io import savemat  # slow to load

    savemat(file, {"cells": cells}, do_compression=True)
    file.seek(0)
    comment = f"MATLAB 5.0 MAT-file, {stamp(cells, range(len(names)), names)}"
    file.write(comment.encode().ljust(_TEXT))


def _variables(file: BinaryIO, order: str) -> Iterator[tuple[bytes, bool]]:
    """The stored bytes of each variable, and whether they are compressed."""
    rest = memoryview(file.read())
    for _ in range(_MOST_VARIABLES):
        if not rest:
            return
        kind, length = struct.unpack(f"{order}II", rest[:8])
        if kind not in (_MATRIX, _COMPRESSED) or len(rest) < 8 + length:
            raise ValueError("a variable is cut short")
        yield bytes(rest[8 * (kind == _COMPRESSED) : 8 + length]), kind == _COMPRESSED
        rest = rest[8 + length :]


def _unpacked(stored: bytes, compressed: bool, most: int) -> bytes:
    return zlib.decompressobj().decompress(stored, most) if compressed else stored[:most]


def _element(stream: IO[bytes], order: str) -> bytes:
    (word,) = struct.unpack(f"{order}I", stream.read(4))
    if word >> 16:  # a small element shares its eight bytes with its tag
        return stream.read(4)[: word >> 16]
    (length,) = struct.unpack(f"{order}I", stream.read(4))
    return stream.read(length + -length % 8)[:length]


def _describe(stream: IO[bytes], order: str) -> tuple[int, tuple[int, ...], str]:
    """The flags, shape and name of a matrix. The stream is left at its data."""
    stream.read(8)
    (flags,) = struct.unpack(f"{order}I", _element(stream, order)[:4])
    sizes = _element(stream, order)
    shape = struct.unpack(f"{order}{len(sizes) // 4}i", sizes[: len(sizes) // 4 * 4])
    return flags, shape, _element(stream, order).decode("latin-1")


def _matrix(stored: bytes, compressed: bool, order: str) -> Sheet:
    start = io.BytesIO(_unpacked(stored, compressed, _START))
    flags, shape, name = _describe(start, order)
    if flags & _COMPLEX or flags & 0xFF not in (_CHARACTERS, *_NUMBERS):
        raise InputError(f"its variable {name!r} is not a full matrix of real numbers or letters")
    check_dimensions(shape)
    kind, length = struct.unpack(f"{order}II", start.read(8))
    dtype = np.dtype(order + _TYPES[kind])
    if length != math.prod(shape) * dtype.itemsize:
        raise ValueError("the data do not fit the shape")
    # Asking for a little more reaches the end of the stream, where its checksum is verified.
    data = io.BytesIO(_unpacked(stored, compressed, start.tell() + length + 16))
    data.seek(start.tell())
    sheet = read_lines(data, shape, dtype, True, "element ({row}, {column})")
    if flags & 0xFF != _CHARACTERS:
        return sheet
    letters = (replace(value, text=chr(int(value.text) & 0xFFFF)) for value in sheet.values)
    return replace(sheet, values=tuple(letters))
