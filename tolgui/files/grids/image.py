"""A lattice as a picture, a pixel per cell."""

import itertools
import math
import re
import struct
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray
from PIL import (
    BmpImagePlugin,
    GifImagePlugin,
    Image,
    ImageOps,
    JpegImagePlugin,
    PngImagePlugin,
    PpmImagePlugin,
    TiffImagePlugin,
)

from tolgui.base.arrays import Bytes
from tolgui.base.errors import InputError
from tolgui.files.grids.array import sheet_of_lines
from tolgui.files.grids.codes import color_of, pairs_of
from tolgui.files.grids.colors import MOST_COLORS, SAME, exact_sheet, grouped_sheet
from tolgui.files.grids.enlargement import with_layout_doubts
from tolgui.files.grids.sheet import Color, Sheet, check_shape, read_stamp, stamp
from tolgui.model.palette import Palette

FORMATS = {
    ".png": "PNG",
    ".gif": "GIF",
    ".bmp": "BMP",
    ".jpg": "JPEG",
    ".jpeg": "JPEG",
    ".tif": "TIFF",
    ".tiff": "TIFF",
    ".ppm": "PPM",
    ".pgm": "PGM",
}
_GAP = rb"(?:\s|#[^\r\n]*[\r\n])+"
NETPBM = re.compile(rb"P([1-6])%b\d+%b\d+(?:%b(\d{1,5}))?" % (_GAP, _GAP, _GAP))
# Opened directly, since `Image.open` refuses lattices that are within our own size limit.
_READERS: dict[bytes, Callable[[BinaryIO], Image.Image]] = {
    b"\x89P": PngImagePlugin.PngImageFile,
    b"GI": GifImagePlugin.GifImageFile,
    b"BM": BmpImagePlugin.BmpImageFile,
    b"\xff\xd8": JpegImagePlugin.JpegImageFile,
    **dict.fromkeys((b"II", b"MM"), TiffImagePlugin.TiffImageFile),
    **{b"P%d" % kind: PpmImagePlugin.PpmImageFile for kind in range(1, 7)},
}
_DAMAGE = (
    *(OSError, SyntaxError, ValueError, EOFError, TypeError, LookupError, ArithmeticError),
    *(struct.error, Image.DecompressionBombError),
)
_HIGHEST_CODE = 15  # greys this dark are numbers, not a drawing
_BMP_MARK = slice(6, 10), b"tolg"  # BMP has no comments, but leaves these bytes to the writer


def read_image(file: BinaryIO, palettes: Sequence[Sequence[Color]]) -> Sheet:
    """`palettes` are the colours that the picture may be meant to have."""
    head = file.read(4096)
    try:
        with warnings.catch_warnings(action="ignore"):  # about odd tags and large sizes
            image, several = _decode(file, head)
            legend, own = read_stamp(head, image.size[::-1])
            declared = (
                [color for key, _ in pairs_of(legend) if (color := color_of(key))] if legend else []
            )
            sheet = _sheet(image, head, [*palettes, declared] if declared else palettes)
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"it is damaged or cut short ({error})") from error
    if not (own or head[_BMP_MARK[0]] == _BMP_MARK[1]):
        ours = any({value.color for value in sheet.values} <= set(one) for one in palettes)
        sheet = with_layout_doubts(sheet, in_our_colors=ours)
    frames = ["it holds several frames, and the first was read; save the one you want alone"]
    return replace(sheet, legend=legend, doubts=(*sheet.doubts, *frames * several))


def write_image(
    file: BinaryIO, cells: Bytes, names: Sequence[str], palette: Palette, suffix: str
) -> None:
    kind = FORMATS[suffix]
    if kind == "PGM":
        comment = stamp(cells, range(len(names)), names)
        _write_netpbm(file, "P5", comment, cells, len(names) - 1)
        return
    _check_apart(names, palette, 2 * SAME if kind == "JPEG" else 0)
    comment = stamp(cells, palette.colors, names)
    if kind == "PPM":
        _write_netpbm(file, "P6", comment, palette.rgb[cells], 255)
        return
    image = Image.fromarray(cells)
    image.putpalette(palette.rgb.tobytes())
    chunks = PngImagePlugin.PngInfo()
    chunks.add_text("Comment", comment)
    options: dict[str, dict[str, Any]] = {
        "PNG": {"pnginfo": chunks},
        "GIF": {"comment": comment},
        "TIFF": {"description": comment},
        # At this quality every pixel stays within `SAME` of its own colour.
        "JPEG": {"comment": comment, "quality": 100, "subsampling": 0},
    }
    (image.convert("RGB") if kind == "JPEG" else image).save(file, kind, **options.get(kind, {}))
    if kind == "BMP":
        file.seek(_BMP_MARK[0].start)
        file.write(_BMP_MARK[1])


def _write_netpbm(file: BinaryIO, magic: str, comment: str, pixels: Bytes, top: int) -> None:
    file.write(f"{magic}\n# {comment}\n{pixels.shape[1]} {pixels.shape[0]}\n{top}\n".encode())
    file.write(pixels.tobytes())


def _check_apart(names: Sequence[str], palette: Palette, gap: float) -> None:
    pairs = itertools.combinations(zip(names, palette.rgb.tolist(), strict=True), 2)
    for (one, color), (other, its) in pairs:
        if math.dist(color, its) <= gap:
            raise InputError(
                f"the colours of {one} and {other} are too alike to be told apart in this "
                "picture; change one in the model, or export as .csv or .npy"
            )


def _decode(file: BinaryIO, head: bytes) -> tuple[Image.Image, bool]:
    """The first frame, upright, and whether there are more."""
    reader = _READERS.get(head[:2])
    if reader is None:
        raise InputError("it is not a PNG, JPEG, GIF, BMP, TIFF, PGM or PPM image")
    file.seek(0)
    image = reader(file)
    check_shape(image.height, image.width)
    several = bool(getattr(image, "is_animated", False))
    return ImageOps.exif_transpose(image) or image, several


def _sheet(image: Image.Image, head: bytes, palettes: Sequence[Sequence[Color]]) -> Sheet:
    if image.mode == "F" or image.mode.startswith("I"):  # `convert` would clip these to white
        levels = np.asarray(image)
        if image.mode == "F" or levels.min() < 0 or levels.max() > 65535:
            return _numbers(levels)
        if len(np.unique(levels)) <= MOST_COLORS:
            return _greys(levels, 65535, head)
        image = Image.fromarray((levels >> 8).astype(np.uint8))
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    image = image.convert("RGB")
    pixels, few = np.asarray(image), image.getcolors(MOST_COLORS)
    if not few:
        return grouped_sheet(pixels, palettes)
    colors: list[Any] = [color for _, color in sorted(few, reverse=True)]  # the commonest first
    ours = any(set(colors) <= set(palette) for palette in palettes) and head[:1] != b"P"
    if not ours and all(len(set(color)) == 1 for color in colors):
        return _greys(pixels[..., 0], 255, head)
    return exact_sheet(pixels, colors)


def _numbers(levels: NDArray[Any]) -> Sheet:
    return sheet_of_lines(levels, levels.shape, place="the pixel at x = {x}, y = {y}")


def _greys(levels: NDArray[Any], white: int, head: bytes) -> Sheet:
    """Grey levels are numbers. Those too high to be codes are also colours."""
    header = NETPBM.match(head)
    top = int(header[2]) if header and header[1] in b"2356" and header[2] else white
    if top != white:  # Pillow has stretched the file's numbers
        levels = (np.arange(white + 1) * top / white).round().astype(levels.dtype)[levels]
    sheet = _numbers(levels)
    if levels.max() <= _HIGHEST_CODE:
        return sheet
    shades = [255 * int(value.text) // top for value in sheet.values]
    values = [replace(one, color=(g, g, g)) for one, g in zip(sheet.values, shades, strict=True)]
    return replace(sheet, values=tuple(values))
