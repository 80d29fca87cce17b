"""The colour table and the lettering of frames.

A frame is an array of indices into one table, so a GIF holds it exactly. The first four entries
are the strategies. The others are ramps from the background to a full colour: Pillow draws on a
frame as if it were grey, and the smooth edge of a letter then falls on the ramp of its ink.
"""

import functools
from pathlib import Path

import matplotlib
import numpy as np
from PIL import ImageFont

from tolgui.base.arrays import Bytes
from tolgui.model.palette import PALETTES

BACKGROUND, GRID, MUTED, INK = 4, 6, 15, 19  # on the ramp from white to ink
CURVES, CURVE_LEVELS = 20, 5  # a ramp for each strategy starts here
_INK_RGB = (24, 27, 32)


def color_table(name: str) -> Bytes:
    """Shape (n, 3), for the palette of this name."""
    palette, white = PALETTES[name], (255, 255, 255)
    ramps = [np.linspace(white, _INK_RGB, INK - BACKGROUND + 1)]
    ramps += [np.linspace(white, color, CURVE_LEVELS) for color in palette.rgb]
    return np.concatenate([palette.rgb, *ramps]).round().astype(np.uint8)


def font(pixels: int, *, bold: bool = False) -> ImageFont.FreeTypeFont:
    """matplotlib's DejaVu Sans: it has γ and σ, and is the same on every machine."""
    path = _font_folder() / ("DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf")
    return ImageFont.truetype(path, pixels, layout_engine=ImageFont.Layout.BASIC)


@functools.cache
def _font_folder() -> Path:
    return Path(matplotlib.get_data_path()) / "fonts" / "ttf"
