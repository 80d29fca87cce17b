"""The colour table and the lettering of frames.

A frame is an array of indices into one table, so a GIF holds it exactly. The first entries
are the strategies. The others are ramps from the background to a full colour: Pillow draws on a
frame as if it were grey, and the smooth edge of a letter then falls on the ramp of its ink.
"""

import functools
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.ft2font import FT2Font
from PIL import ImageFont

from tolgui.base.arrays import Bytes
from tolgui.model.palette import Palette
from tolgui.model.strategies import MOST_STRATEGIES

BACKGROUND, GRID, MUTED, INK = (MOST_STRATEGIES + n for n in (0, 2, 11, 15))  # from white to ink
CURVES, CURVE_LEVELS = INK + 1, 5  # a ramp for each strategy starts here
_INK_RGB = (24, 27, 32)


@functools.lru_cache(maxsize=8)
def color_table(palette: Palette) -> Bytes:
    """Shape (n, 3). Do not change it."""
    white = (255, 255, 255)
    unused = np.full((MOST_STRATEGIES - len(palette.colors), 3), white)
    ramps = [np.linspace(white, _INK_RGB, INK - BACKGROUND + 1)]
    ramps += [np.linspace(white, color, CURVE_LEVELS) for color in palette.rgb]
    return np.concatenate([palette.rgb, unused, *ramps]).round().astype(np.uint8)


def font(pixels: int, *, bold: bool = False) -> ImageFont.FreeTypeFont:
    """matplotlib's DejaVu Sans: it has γ and σ, and is the same on every machine."""
    path = _font_folder() / ("DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf")
    return ImageFont.truetype(path, pixels, layout_engine=ImageFont.Layout.BASIC)


def fitting_font(text: str, room: float, pixels: int) -> ImageFont.FreeTypeFont:
    """The largest, up to `pixels`, in which the text is no wider than `room`."""
    return font(next((n for n in range(pixels, 1, -1) if font(n).getlength(text) <= room), 1))


def legible(text: str) -> bool:
    """Whether the font has every character. It would draw a box for any other."""
    return _characters().issuperset(map(ord, text))


@functools.cache
def _characters() -> frozenset[int]:
    return frozenset(FT2Font(str(_font_folder() / "DejaVuSans.ttf")).get_charmap())


@functools.cache
def _font_folder() -> Path:
    return Path(matplotlib.get_data_path()) / "fonts" / "ttf"
