"""Arrays in a zip file, read only after their declared size has been checked."""

import contextlib
import math
import tokenize
import warnings
import zipfile
from collections.abc import Iterator
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import DTypeLike, NDArray

HEADER_ROOM = 4096  # bytes allowed for an .npy header


def read_header(stream: IO[bytes]) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    """(shape, column-major, dtype) of an .npy stream. Raises ValueError."""
    first = npy.read_magic(stream) == (1, 0)
    try:
        with warnings.catch_warnings(action="ignore"):  # about headers in an old style
            return (npy.read_array_header_1_0 if first else npy.read_array_header_2_0)(stream)
    except (SyntaxError, tokenize.TokenError, TypeError) as error:
        raise ValueError("an array has an unreadable header") from error


@contextlib.contextmanager
def writing(
    archive: zipfile.ZipFile, name: str, shape: tuple[int, ...], dtype: DTypeLike
) -> Iterator[IO[bytes]]:
    """A stream for the bytes of an array, in row-major order."""
    with archive.open(f"{name}.npy", "w", force_zip64=True) as stream:
        header = {"descr": np.dtype(dtype).str, "fortran_order": False, "shape": shape}
        npy.write_array_header_1_0(stream, header)
        yield stream


def write_array(archive: zipfile.ZipFile, name: str, array: NDArray[Any]) -> None:
    with writing(archive, name, array.shape, array.dtype) as stream:
        stream.write(np.ascontiguousarray(array).reshape(-1).view(np.uint8).data)


@contextlib.contextmanager
def reading(
    archive: zipfile.ZipFile, name: str, shape: tuple[int, ...], dtype: DTypeLike
) -> Iterator[IO[bytes]]:
    """A stream of the bytes of an array that must have this shape and type."""
    if f"{name}.npy" not in archive.namelist():
        raise ValueError(f"{name}.npy is missing")
    with archive.open(f"{name}.npy") as stream:
        if read_header(stream) != (shape, False, np.dtype(dtype)):
            raise ValueError(f"{name}.npy is not a row-major {np.dtype(dtype)} array of {shape}")
        yield stream
        if stream.read(1):  # reading to the end also verifies the checksum
            raise ValueError(f"{name}.npy is longer than it declares")


def take(stream: IO[bytes], shape: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
    length = math.prod(shape) * np.dtype(dtype).itemsize
    data = stream.read(length)
    if len(data) < length:
        raise ValueError("an array is cut short")
    return np.frombuffer(data, dtype).reshape(shape)


def read_array(
    archive: zipfile.ZipFile, name: str, shape: tuple[int, ...], dtype: DTypeLike
) -> NDArray[Any]:
    with reading(archive, name, shape, dtype) as stream:
        return take(stream, shape, dtype)
