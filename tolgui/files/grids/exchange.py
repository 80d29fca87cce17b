"""Chooses the reader or writer for a lattice file."""

from pathlib import Path

from tolgui.base.arrays import Bytes
from tolgui.base.errors import InputError
from tolgui.files.atomic import atomic_path, open_to_read
from tolgui.files.grids import array, image, text
from tolgui.model.palette import PAPER, Palette

KINDS = {
    "PNG image": [".png"],
    "GIF image": [".gif"],
    "BMP image": [".bmp"],
    "JPEG image": [".jpg", ".jpeg"],
    "NumPy array": [".npy"],
    "CSV grid": [".csv"],
    "Text grid": [".txt", ".tsv"],
}
SUFFIXES = [suffix for suffixes in KINDS.values() for suffix in suffixes]
_MAGIC = {
    b"PK": "session",
    b"\x93NUMPY": "array",
    **dict.fromkeys((b"\x89PNG", b"GIF8", b"\xff\xd8\xff"), "image"),
}


def kind_of(path: Path) -> str:
    """One of "session", "image", "array" and "text": by the first bytes, else by the suffix."""
    with open_to_read(path) as file:
        start = file.read(8)
    by_suffix = {".tolgui": "session", ".npy": "array"} | dict.fromkeys(image.FORMATS, "image")
    usual = by_suffix.get(path.suffix.lower(), "text")
    return next((kind for magic, kind in _MAGIC.items() if start.startswith(magic)), usual)


def read_grid(path: Path) -> Bytes:
    """The cells of an image, array or text grid. Colours go to the nearest of a palette."""
    kind = kind_of(path)
    if kind == "image":
        picture = image.read_image(path)
        return picture.cells(picture.nearest)
    with open_to_read(path) as file:
        try:
            return array.read_array(file) if kind == "array" else text.read_text(file)
        except InputError as error:
            raise InputError(f"cannot import {path}: {error}") from None


def write_grid(path: Path, cells: Bytes, palette: Palette = PAPER) -> None:
    """Write in the format that the suffix names. `read_grid` gives the same cells back."""
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"cannot write {path}: its name must end in one of {' '.join(SUFFIXES)}")
    with atomic_path(path) as scratch, scratch.open("wb") as file:
        if suffix in image.FORMATS:
            image.write_image(file, cells, palette, suffix)
        elif suffix == ".npy":
            array.write_array(file, cells)
        else:
            text.write_text(file, cells, {".csv": ",", ".tsv": "\t"}.get(suffix, ""))
