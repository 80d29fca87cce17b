"""Tells what a file is: by its first bytes, else by its suffix."""

import re
import zipfile
from pathlib import Path
from typing import BinaryIO

from tolgui.files.atomic import open_to_read
from tolgui.files.grids import image
from tolgui.files.grids.array import ZIP_DAMAGE

_BY_START = {
    rb"\x93NUMPY": "npy",
    rb"\x89PNG|GIF8|\xff\xd8\xff|II[*+]\0|MM\0[*+]|BM.{12}[\x0c-\x7c]\0\0\0": "image",
    rb"MATLAB 7\.3": "a MATLAB 7.3 file (HDF5); save it with -v7",
    rb"MATLAB 5": "mat",
    rb"\x89HDF": "an HDF5 file",
    rb"CDF[\x01\x02\x05]": "a NetCDF file",
    rb"\xd0\xcf\x11\xe0": "an Excel workbook (.xls) or another Office file; save it as CSV",
    rb"%PDF": "a PDF document",
    rb"%!PS": "a PostScript drawing",
    rb"(<\?xml.*)?<svg": "an SVG drawing",
    rb"\s*<(\?xml|!DOCTYPE|html)": "an XML or HTML document",
    rb"RIFF....WEBP": "a WebP image",
    rb"....ftyp(hei|avi|mif)": "a HEIF or AVIF image",
    rb"....ftyp|\x1aE\xdf\xa3|RIFF....AVI": "a movie",
    rb"\x1f\x8b": "a gzip archive; unpack it",
    rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf": "a compressed archive; unpack it",
    rb"\x80[\x02-\x05]": "a Python pickle, which is never opened; save it with numpy.save",
    rb"SQLite format 3": "an SQLite database, such as a sweep's store",
    rb"PAR1\x15": "a Parquet table",
}
_BY_MEMBER = {
    r"session\.json": "session",
    r"xl/.*": "an Excel workbook (.xlsx); save it as CSV",
    r"content\.xml": "an OpenDocument file (.ods); save it as CSV",
    r"(word|ppt)/.*": "a Word or PowerPoint document",
    r".*\.npy": "npz",
}
_BY_SUFFIX = {
    ".tolgui": "session",
    ".npy": "npy",
    ".npz": "npz",
    ".xlsx": _BY_MEMBER[r"xl/.*"],
    **dict.fromkeys((*image.FORMATS, ".pbm", ".pnm"), "image"),
}


def kind_of(path: Path) -> str:
    """One of "session", "image", "npy", "npz", "mat" and "text".

    For a format that cannot be read it is a description, such as "a PDF document".
    """
    by_suffix = _BY_SUFFIX.get(path.suffix.lower())
    with open_to_read(path) as file:
        start = file.read(4096)
        if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            return _kind_of_zip(file, by_suffix)
    if image.NETPBM.match(start):
        return "image"
    kinds = (kind for magic, kind in _BY_START.items() if re.match(magic, start, re.DOTALL))
    return next(kinds, by_suffix or "text")


def _kind_of_zip(file: BinaryIO, by_suffix: str | None) -> str:
    try:
        with zipfile.ZipFile(file) as archive:
            names = archive.namelist()
    except ZIP_DAMAGE:  # its reader will say so
        return by_suffix or "session"
    for member, kind in _BY_MEMBER.items():
        if any(re.fullmatch(member, name) for name in names):
            return by_suffix if kind == "npz" and by_suffix == "session" else kind
    return by_suffix if by_suffix in ("session", "npz") else "a zip archive; unpack it"
