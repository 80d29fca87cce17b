"""Where the parts of a frame go. It follows from the options alone, never from the screen."""

from dataclasses import dataclass
from typing import Self

from tolgui.files.movie.options import CROP, VIDEO, MovieOptions
from tolgui.files.movie.viewport import Viewport

_LINE_WIDTH = 28  # in text heights: room for the time and the legend, or for the parameters


@dataclass(frozen=True)
class Layout:
    """All in pixels. Margins are even, so that cells line up with the colour blocks of video."""

    size: tuple[int, int]  # (width, height) of the frame
    viewport: Viewport
    corner: tuple[int, int]  # (x, y) of the lattice
    text: int  # the height of letters
    margin: int
    plot: tuple[int, int, int, int] | None  # left, top, right, bottom

    @classmethod
    def of(cls, options: MovieOptions, size: tuple[int, int], suffix: str) -> Self:
        """For a lattice of this (width, height), in the format with this suffix."""
        # Video stores one colour for each 2 x 2 pixels.
        block = 2 if suffix.lower() in VIDEO else 1
        viewport = Viewport.fit(CROP.inside(options.crop, size), options.movie_size, block)
        width, height = viewport.size
        shown = set(options.overlays)
        text = max(max(width, height) // 64 * 2, 12)
        if shown <= {"walls"}:
            return cls((width, height), viewport, (0, 0), text, 0, None)
        margin = _even(0.7 * text)
        top = _even(2.4 * text) if shown & {"time", "legend"} else margin
        foot = _even(2.2 * text) if "parameters" in shown else margin
        beside = _even(min(max(0.75 * height, 18 * text), 24 * text)) if "plot" in shown else 0
        inner = max(width + beside, _LINE_WIDTH * text), max(height, 12 * text if beside else 0)
        corner = margin + _even((inner[0] - beside - width) / 2), top
        right = margin + inner[0]
        plot = (right - beside + text, top + text // 2, right, top + inner[1]) if beside else None
        return cls((right + margin, top + inner[1] + foot), viewport, corner, text, margin, plot)


def _even(length: float) -> int:
    return int(length) // 2 * 2
