"""Sorts the pixels of a picture into a few colours. Distances are Euclidean, in RGB."""

from collections.abc import Sequence

import numpy as np

from tolgui.base.arrays import Bytes, Floats
from tolgui.files.grids.codes import hex_of
from tolgui.files.grids.sheet import Color, Sheet, Value

SAME = 10  # our own JPEG moves no colour further
NEAR = 36  # colours further apart are clearly different
MOST_COLORS = 16  # in a picture with more, similar ones are grouped
_MAJOR_SHARE = 0.02  # of the pixels; a rarer colour among many is a blend or a speck
_SAMPLE_SIDE = 200


def distances(pixels: Bytes | Floats, colors: Bytes | Floats) -> Floats:
    """Shape (pixels, colours)."""
    gaps = pixels[:, None, :].astype(float) - colors[None, :, :]
    return np.asarray(np.sqrt(np.einsum("pcx,pcx->pc", gaps, gaps)))


def best_palette(pixels: Bytes, palettes: Sequence[Sequence[Color]]) -> Bytes:
    fits = (np.array(palette, np.uint8) for palette in palettes)
    return min(fits, key=lambda rgb: float((distances(pixels, rgb).min(axis=1) ** 2).sum()))


def exact_sheet(pixels: Bytes, colors: Sequence[Color]) -> Sheet:
    """For a picture, of shape (height, width, 3), that holds only `colors`."""
    indices, _ = _nearest(pixels, np.array(colors, np.uint8))
    return Sheet(indices, tuple(Value(hex_of(color), color=color) for color in colors))


def grouped_sheet(pixels: Bytes, palettes: Sequence[Sequence[Color]]) -> Sheet:
    """For a picture of many colours. `palettes` are those that it may be meant to have."""
    height, width = pixels.shape[:2]
    sample = pixels[:: 1 + height // _SAMPLE_SIDE, :: 1 + width // _SAMPLE_SIDE].reshape(-1, 3)
    palette = best_palette(sample, palettes)
    indices, strays = _nearest(pixels, palette)
    if not strays:
        return _used(indices, palette, len(palette))
    major = _dominant(sample)
    rare = palette[distances(palette, major).min(axis=1) > NEAR]  # so that few cells are not lost
    centres = np.concatenate([major, rare])
    indices, strays = _nearest(pixels, centres)
    doubt = (
        f"it has blended colours, and {strays:,} of its {height * width:,} pixels were given the "
        "nearest one; a smoothed or compressed picture is better saved again as a plain PNG"
    )
    if not strays:
        return _used(indices, centres, len(centres))
    return _used(indices, centres, len(major), (doubt,))


def _nearest(pixels: Bytes, colors: Bytes) -> tuple[Bytes, int]:
    """The index of each pixel's nearest colour, and how many pixels are near none."""
    indices, strays = np.empty(pixels.shape[:2], np.uint8), 0
    for line, row in zip(indices, pixels, strict=True):
        gaps = distances(row, colors)
        line[:] = gaps.argmin(axis=1)
        strays += int((gaps.min(axis=1) > NEAR).sum())
    return indices, strays


def _dominant(sample: Bytes) -> Bytes:
    """The centres of the commonest colours, at least one, found by mean shift."""
    centres: list[Floats] = []
    left = sample
    while len(left) and len(centres) < MOST_COLORS:
        bins = (left // 8).astype(int) @ (1024, 32, 1)
        centre = np.median(left[bins == np.bincount(bins).argmax()], axis=0)
        for _ in range(3):
            near = distances(left, centre[None])[:, 0] <= NEAR
            centre = np.median(left[near], axis=0) if near.any() else centre
        if centres and near.sum() < _MAJOR_SHARE * len(sample):
            break
        centres.append(centre)
        left = left[~near]
    return np.array(centres).round().astype(np.uint8)


def _used(indices: Bytes, colors: Bytes, majors: int, doubts: tuple[str, ...] = ()) -> Sheet:
    """Leave out the colours that no pixel has. All after the first `majors` are minor."""
    used = np.zeros(len(colors), bool)
    used[indices] = True
    values = tuple(
        Value(hex_of((red, green, blue)), color=(red, green, blue), minor=index >= majors)
        for index, (red, green, blue) in enumerate(colors.tolist())
        if used[index]
    )
    return Sheet((used.cumsum() - 1).astype(np.uint8)[indices], values, doubts)
