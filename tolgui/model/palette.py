"""The colours of a model's strategies, shared by every view and export."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tolgui.base.arrays import Bytes

DEFAULT_PALETTE = "paper"
PALETTE_LABELS = {DEFAULT_PALETTE: "Colours of the model", "colorblind": "Colour-blind safe"}
# For strategies that the file gives no colour. The second row is the set of Okabe and Ito.
_SPARE = {
    DEFAULT_PALETTE: "#1f3fb4 #e0312b #35a84a #9fd3f5 #f5c518 #8e44ad #f7a1c4 #4d3319",
    "colorblind": "#0072b2 #d55e00 #f0e442 #56b4e9 #009e73 #cc79a7 #e69f00 #000000",
}
_ALIKE = 80  # a distance in RGB


@dataclass(frozen=True)
class Palette:
    name: str
    label: str
    colors: tuple[str, ...]  # "#rrggbb" in code order

    @property
    def rgb(self) -> Bytes:
        """Shape (strategies, 3); `rgb[cells]` is a picture of a lattice."""
        return np.array([list(_channels(color)) for color in self.colors], np.uint8)


def _channels(color: str) -> bytes:
    return bytes.fromhex(color[1:])


def parse_color(text: str) -> str | None:
    """Any colour of CSS as "#rrggbb"."""
    from PIL import ImageColor

    try:
        return f"#{bytes(ImageColor.getrgb(text)[:3]).hex()}"
    except ValueError:
        return None


def completed(name: str, given: Sequence[str | None]) -> Palette:
    """Fill each gap with the first spare colour that is unlike all those in use."""
    colors = list(given)

    def unlikeness(spare: str) -> float:
        gaps = (math.dist(_channels(spare), _channels(used)) for used in colors if used)
        return min([_ALIKE, *gaps])

    for code, color in enumerate(given):
        colors[code] = color or max(_SPARE[name].split(), key=unlikeness)
    return Palette(name, PALETTE_LABELS[name], tuple(filter(None, colors)))
