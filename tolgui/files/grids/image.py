"""A lattice as a picture, a pixel per cell."""

import struct
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray
from PIL import BmpImagePlugin, GifImagePlugin, Image, ImageOps, JpegImagePlugin, PngImagePlugin

from tolgui.base.arrays import Bytes
from tolgui.base.errors import InputError
from tolgui.files.atomic import open_to_read
from tolgui.files.grids.codes import check_shape
from tolgui.model.palette import PALETTES, Palette

FORMATS = {".png": "PNG", ".gif": "GIF", ".bmp": "BMP", ".jpg": "JPEG", ".jpeg": "JPEG"}
_MOST_COLORS = 12  # an image with more has them grouped by the nearest strategy colour
# Opened directly, since `Image.open` refuses lattices that are within our own size limit.
_READERS: dict[bytes, Callable[[BinaryIO], Image.Image]] = {
    b"\x89P": PngImagePlugin.PngImageFile,
    b"GI": GifImagePlugin.GifImageFile,
    b"BM": BmpImagePlugin.BmpImageFile,
    b"\xff\xd8": JpegImagePlugin.JpegImageFile,
}
_DAMAGE = (OSError, SyntaxError, ValueError, EOFError, struct.error, Image.DecompressionBombError)


@dataclass(frozen=True)
class Picture:
    """An image sorted into a few colours, ready for each to be given a strategy."""

    groups: Bytes  # (height, width): an index into `colors`
    colors: Bytes  # (n, 3)
    nearest: tuple[int, ...]  # for each colour, the strategy that looks most like it

    def cells(self, strategies: Sequence[int]) -> Bytes:
        return np.array(strategies, np.uint8)[self.groups]


def read_image(path: Path) -> Picture:
    with open_to_read(path) as file:
        try:
            return _sorted(_decode(file))
        except InputError as error:
            raise InputError(f"cannot import {path}: {error}") from None
        except _DAMAGE as error:
            raise InputError(
                f"cannot import {path}: it is damaged or cut short ({error})"
            ) from error


def write_image(file: BinaryIO, cells: Bytes, palette: Palette, suffix: str) -> None:
    image = Image.fromarray(cells)
    image.putpalette(palette.rgb.tobytes())
    if FORMATS[suffix] == "JPEG":  # at this quality every pixel stays nearest to its own colour
        image.convert("RGB").save(file, "JPEG", quality=100, subsampling=0)
    else:
        image.save(file, FORMATS[suffix])


def _decode(file: BinaryIO) -> Image.Image:
    reader = _READERS.get(file.read(2))
    if reader is None:
        raise InputError("it is not a PNG, JPEG, GIF or BMP image")
    file.seek(0)
    image = reader(file)
    check_shape(image.height, image.width)
    image = ImageOps.exif_transpose(image)
    if image.mode.startswith("I"):  # 16-bit grey, which `convert` would clip to white
        image = Image.fromarray((np.asarray(image) >> 8).astype(np.uint8))
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    return image.convert("RGB")


def _distances(pixels: Bytes, colors: Bytes) -> NDArray[np.int32]:
    """Squared distances, shape (pixels, colours)."""
    gaps = pixels[:, None, :].astype(np.int32) - colors[None, :, :]
    return np.einsum("pcx,pcx->pc", gaps, gaps)  # type: ignore[no-any-return]


def _sorted(image: Image.Image) -> Picture:
    pixels = np.asarray(image)
    sample = pixels[:: 1 + image.height // 200, :: 1 + image.width // 200].reshape(-1, 3)
    fits = (palette.rgb for palette in PALETTES.values())
    palette = min(fits, key=lambda rgb: int(_distances(sample, rgb).min(axis=1).sum()))
    few = image.getcolors(_MOST_COLORS)
    colors = (
        np.array([color for _, color in sorted(few, reverse=True)], np.uint8) if few else palette
    )
    groups = np.array([_distances(row, colors).argmin(axis=1).astype(np.uint8) for row in pixels])
    nearest = tuple(_distances(colors, palette).argmin(axis=1).tolist())
    if not few:  # show each group in the mean colour of its pixels
        member = _distances(sample, palette).argmin(axis=1)
        means = [sample[member == i].mean(axis=0) if i in member else palette[i] for i in nearest]
        colors = np.array(means).astype(np.uint8)
    return Picture(groups, colors, nearest)
