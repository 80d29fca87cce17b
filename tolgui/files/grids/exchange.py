"""Chooses the reader or writer for a lattice file."""

import functools
import re
import warnings
from pathlib import Path
from typing import BinaryIO

from tolgui.base.arrays import Bytes
from tolgui.base.errors import InputError, InputWarning
from tolgui.files.atomic import atomic_file, open_to_read
from tolgui.files.formats import Format
from tolgui.files.grids import array, image, matlab, text
from tolgui.files.grids.codes import Codes, CodesLike, color_of, parse_codes
from tolgui.files.grids.formats import kind_of
from tolgui.files.grids.meaning import Meaning, meaning_of, palettes_of, usual_strategy
from tolgui.files.grids.sheet import Sheet
from tolgui.model.model import Model

KINDS = {
    "PNG image": [".png"],
    "GIF image": [".gif"],
    "BMP image": [".bmp"],
    "JPEG image": [".jpg", ".jpeg"],
    "TIFF image": [".tif", ".tiff"],
    "PPM image": [".ppm"],
    "PGM image of codes": [".pgm"],
    "NumPy array": [".npy", ".npz"],
    "MATLAB matrix": [".mat"],
    "CSV grid": [".csv"],
    "Text grid": [".txt", ".tsv", ".dat"],
}
SUFFIXES = [suffix for suffixes in KINDS.values() for suffix in suffixes]
LATTICE = Format("a lattice", tuple(SUFFIXES))
_SEPARATORS = {".csv": ",", ".tsv": "\t", ".dat": " ", ".txt": ""}


def read_grid(
    path: Path, model: Model, codes: CodesLike | None = None, size: tuple[int, int] | None = None
) -> Bytes:
    """The cells of an image, array or text. Each guess is an `InputWarning`.

    An enlarged picture is shrunk to `size`, a width and a height, if that loses nothing.
    """
    given = parse_codes(codes, model)
    sheet = _fitted(read_sheet(path, model, given), size)
    meaning = meaning_of(sheet, model, given)
    if meaning.problem:
        causes = "; ".join([*sheet.doubts, meaning.problem])
        raise InputError(f"cannot import {path}: {causes}{_remedy(meaning)}")
    doubts = (*sheet.doubts, _enlarged(sheet), meaning.doubt and meaning.doubt + _remedy(meaning))
    for doubt in filter(None, doubts):  # the level is that of whoever called `Simulation.load`
        warnings.warn(f"{path}: {doubt}", InputWarning, stacklevel=4)
    return sheet.cells(meaning.codes)


def read_sheet(path: Path, model: Model, codes: Codes) -> Sheet:
    """The values of a file. The model and the codes only help to tell cells from the rest."""
    kind = kind_of(path)
    with open_to_read(path) as file:
        try:
            return _read(file, kind, model, codes)
        except InputError as error:
            raise InputError(f"cannot import {path}: {error}") from None


def write_grid(path: Path, cells: Bytes, model: Model, palette: str = "paper") -> None:
    """Write in the format that the suffix names. `read_grid` gives the same cells back."""
    suffix, names = path.suffix.lower(), model.strategies
    LATTICE.check_name(path)
    with atomic_file(path) as file:
        if suffix in image.FORMATS:
            image.write_image(file, cells, names, model.palette(palette), suffix)
        elif suffix == ".npy":
            array.write_npy(file, cells)
        elif suffix == ".npz":
            array.write_npz(file, cells, names)
        elif suffix == ".mat":
            matlab.write_mat(file, cells, names)
        else:
            text.write_text(file, cells, names, _SEPARATORS[suffix])


def _read(file: BinaryIO, kind: str, model: Model, codes: Codes) -> Sheet:
    @functools.cache
    def known(value: str) -> bool:
        listed = any(value.casefold() == key.casefold() for key in codes)
        return listed or usual_strategy(value, model) is not None

    match kind:
        case "image":
            colors = [color for key in codes if (color := color_of(key))]
            return image.read_image(file, [colors] if colors else palettes_of(model))
        case "npy":
            return array.read_npy(file)
        case "npz":
            return array.read_npz(file)
        case "mat":
            return matlab.read_mat(file)
        case "text":
            return text.read_text(file, known)
        case "session":
            raise InputError("it is a session; open it with File ▸ Open")
    formats = "" if ";" in kind else f"; a lattice can be read from {' '.join(SUFFIXES)}"
    raise InputError(f"it is {kind}{formats}")


def _fitted(sheet: Sheet, size: tuple[int, int] | None) -> Sheet:
    height, width = sheet.indices.shape
    for factor in range(1, sheet.block + 1):
        if sheet.block % factor == 0 and size == (width // factor, height // factor):
            return sheet.shrunk(factor)
    return sheet


def _enlarged(sheet: Sheet) -> str:
    if sheet.block == 1:
        return ""
    height, width = sheet.indices.shape
    return (
        f"each of its {width} × {height} pixels counts as a cell, but it looks enlarged "
        f"{sheet.block} times; if so, shrink it with --size {width // sheet.block}x"
        f"{height // sheet.block} (size= in Python)"
    )


def _remedy(meaning: Meaning) -> str:
    if not meaning.example:
        return ""
    quote = "" if re.fullmatch(r"\w[\w=,.-]*", meaning.example) else '"'
    example = (
        f" {quote}{meaning.example}{quote}" if meaning.example[0] != "-" else f"={meaning.example}"
    )
    return f"; say what each means, as in --codes{example} (codes= in Python)"
