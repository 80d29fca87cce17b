"""Where the parts of a frame go. It follows from the options and the runs, never the screen."""

import math
from dataclasses import dataclass
from typing import Self

from tolgui.files.movie import level
from tolgui.files.movie.options import CROP, VIDEO, MovieOptions
from tolgui.files.movie.viewport import Viewport
from tolgui.model.settings import Settings

KEYS_A_ROW = 4  # of the legend
KEY_ROW = 1.25  # its height, in text heights
_LINE_WIDTH = 28  # in text heights: room for the time and the legend, or for the parameters


@dataclass(frozen=True)
class Tile:
    """The place of one run."""

    corner: tuple[int, int]  # (x, y) of the lattice
    plot: tuple[int, int, int, int] | None  # left, top, right, bottom


@dataclass(frozen=True)
class Layout:
    """All in pixels. Margins are even, so that cells line up with the colour blocks of video."""

    size: tuple[int, int]  # (width, height) of the frame
    viewport: Viewport
    tiles: tuple[Tile, ...]
    text: int  # the height of letters
    plot_text: int
    margin: int

    @classmethod
    def of(cls, options: MovieOptions, settings: Settings, suffix: str, runs: int = 1) -> Self:
        """For so many runs of this size and these strategies, in the format with this suffix."""
        # Video stores one colour for each 2 x 2 pixels.
        block = 2 if suffix.lower() in VIDEO else 1
        for pixels in range(options.movie_size, 0, -16):
            layout = cls._within(pixels, block, options, settings, runs)
            if suffix.lower() != ".mp4" or level.allows(layout.size, options.fps):
                break
        return layout

    @classmethod
    def _within(
        cls, pixels: int, block: int, options: MovieOptions, settings: Settings, runs: int
    ) -> Self:
        shown, box = set(options.overlays), CROP.inside(options.crop, settings.size)
        columns, rows = _grid(runs, "plot" in shown)
        share = max(box[2:]) / max(columns * box[2], rows * box[3])
        viewport = Viewport.fit(box, max(int(pixels * share), block), block)
        width, height = viewport.size
        text, small = _text(columns * width, rows * height), _text(width, height)
        if shown <= {"walls"} and runs == 1:
            return cls((width, height), viewport, (Tile((0, 0), None),), text, small, 0)

        margin, label = _even(0.7 * text), _even(1.4 * text) if runs > 1 else 0
        top = _header(shown, len(settings.model.strategies), text) or margin
        foot = _even(2.2 * text) if "parameters" in shown else margin
        beside = _even(min(max(0.75 * height, 18 * small), 24 * small)) if "plot" in shown else 0
        # A tile is the lattice and its plot. Together they are at least as wide as a line of text.
        narrowest = _even((_LINE_WIDTH * text - (columns - 1) * margin) / columns)
        wide, high = max(width + beside, narrowest), max(height, 12 * small if beside else 0)
        across, down = wide + margin, label + high + (margin if beside else 0) // 4 * 2
        tiles = []
        for row, column in (divmod(number, columns) for number in range(runs)):
            x, y = margin + column * across, top + row * down + label
            plot = (x + wide - beside + small, y + small // 2, x + wide, y + high)
            tiles.append(
                Tile((x + _even((wide - beside - width) / 2), y), plot if beside else None)
            )
        size = margin + columns * across, y + high + foot
        return cls(size, viewport, tuple(tiles), text, small, margin)


def _grid(runs: int, plots: bool) -> tuple[int, int]:
    """(columns, rows)"""
    columns = min(runs, 2) if plots else runs if runs <= 3 else math.ceil(math.sqrt(runs))
    return columns, math.ceil(runs / columns)


def _text(width: int, height: int) -> int:
    return max(max(width, height) // 64 * 2, 12)


def _header(shown: set[str], strategies: int, text: int) -> int:
    more_rows = (strategies - 1) // KEYS_A_ROW if "legend" in shown else 0
    return _even((2.4 + more_rows * KEY_ROW) * text) if shown & {"time", "legend"} else 0


def _even(length: float) -> int:
    return int(length) // 2 * 2
