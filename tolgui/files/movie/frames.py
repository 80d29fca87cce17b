"""Draws one frame: the cells of one run or several, and the overlays around them."""

from collections.abc import Sequence

import numpy as np
from PIL import Image, ImageDraw

from tolgui.base.arrays import Bytes
from tolgui.files.movie.inks import BACKGROUND, INK, color_table, font
from tolgui.files.movie.layout import Layout
from tolgui.files.movie.lettering import draw_labels, draw_legend, draw_parameters
from tolgui.files.movie.options import MovieOptions
from tolgui.files.movie.plot import GrowingPlot, signed
from tolgui.lattice.lattice import Lattice
from tolgui.lattice.run import Run
from tolgui.model.settings import Settings

_WALL = 2  # pixels
_TIME_WIDTH = 11  # in text heights: room for a time of seven digits


class Painter:
    def __init__(self, options: MovieOptions, layout: Layout, labels: Sequence[str] = ()) -> None:
        """Several runs have a label each."""
        self._options, self._layout, self._labels = options, layout, labels
        self._plots = [
            tile.plot and GrowingPlot(tile.plot, layout.plot_text, options.every)
            for tile in layout.tiles
        ]
        self._bold = font(layout.text, bold=True)
        self._captioned: list[Settings] = []
        self._backdrop = Image.new("L", layout.size, BACKGROUND)

    def paint(self, runs: Sequence[Run]) -> tuple[Bytes, Bytes]:
        """The present step as indices into a table of colours, and that table."""
        layout, settings = self._layout, [run.settings for run in runs]
        if settings != self._captioned:
            self._captioned, self._backdrop = settings, self._draw_backdrop(settings)
        frame = self._backdrop.copy()
        if "time" in self._options.overlays:
            place = layout.margin, 1.2 * layout.text
            ImageDraw.Draw(frame).text(place, f"t = {signed(runs[0].t)} MCS", INK, self._bold, "lm")
        for run, tile, plot in zip(runs, layout.tiles, self._plots, strict=True):
            if plot:
                plot.add(run.t, run.lattice.counts / np.float64(run.settings.sites))
                plot.draw(frame)
            frame.paste(Image.fromarray(self._cells(run.lattice)), tile.corner)
        return np.asarray(frame), color_table(settings[0].model.palette(self._options.palette))

    def _cells(self, lattice: Lattice) -> Bytes:
        viewport = self._layout.viewport
        picture = viewport.enlarge(lattice.read(viewport.rows, viewport.columns))
        if "walls" in self._options.overlays and lattice.walls_closed:
            regions = viewport.enlarge(lattice.regions[np.ix_(viewport.rows, viewport.columns)])
            picture[:-_WALL][regions[:-_WALL] != regions[_WALL:]] = INK
            picture[:, :-_WALL][regions[:, :-_WALL] != regions[:, _WALL:]] = INK
        return picture

    def _draw_backdrop(self, settings: Sequence[Settings]) -> Image.Image:
        """What stays the same until a parameter changes."""
        layout, shown = self._layout, self._options.overlays
        backdrop = Image.new("L", layout.size, BACKGROUND)
        draw = ImageDraw.Draw(backdrop)
        if "legend" in shown:
            taken = _TIME_WIDTH * layout.text if "time" in shown else 0
            draw_legend(draw, layout, settings[0].model, layout.size[0] - 2 * layout.margin - taken)
        if "parameters" in shown:
            draw_parameters(draw, layout, settings)
        if len(settings) > 1:
            draw_labels(draw, layout, self._labels)
        return backdrop
