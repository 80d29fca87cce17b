"""Draws one frame: the cells, and the overlays around them."""

import numpy as np
from PIL import Image, ImageDraw

from tolgui.base.arrays import Bytes
from tolgui.files.movie.inks import BACKGROUND, INK, MUTED, font
from tolgui.files.movie.layout import Layout
from tolgui.files.movie.options import MovieOptions
from tolgui.files.movie.plot import GrowingPlot, signed
from tolgui.lattice.lattice import Lattice
from tolgui.lattice.run import Run
from tolgui.model.settings import Settings
from tolgui.model.strategies import NAMES, PHASE_ORDER

_WALL = 2  # pixels


class Painter:
    def __init__(self, options: MovieOptions, layout: Layout) -> None:
        self._shown, self._layout = options.overlays, layout
        self._plot = layout.plot and GrowingPlot(layout.plot, layout.text, options.every)
        self._bold = font(layout.text, bold=True)
        self._captioned: Settings | None = None
        self._backdrop = Image.new("L", layout.size, BACKGROUND)

    def paint(self, run: Run) -> Bytes:
        """The present step, as indices into the colour table."""
        layout, lattice = self._layout, run.lattice
        if run.settings != self._captioned:
            self._captioned, self._backdrop = run.settings, self._draw_backdrop(run.settings)
        frame = self._backdrop.copy()
        if "time" in self._shown:
            place = layout.margin, 1.2 * layout.text
            ImageDraw.Draw(frame).text(place, f"t = {signed(run.t)} MCS", INK, self._bold, "lm")
        if self._plot:
            self._plot.add(run.t, lattice.counts / np.float64(run.settings.sites))
            self._plot.draw(frame)
        frame.paste(Image.fromarray(self._cells(lattice)), layout.corner)
        return np.asarray(frame)

    def _cells(self, lattice: Lattice) -> Bytes:
        viewport = self._layout.viewport
        picture = viewport.enlarge(lattice.read(viewport.rows, viewport.columns))
        if "walls" in self._shown and lattice.walls_closed:
            regions = viewport.enlarge(lattice.regions[np.ix_(viewport.rows, viewport.columns)])
            picture[:-_WALL][regions[:-_WALL] != regions[_WALL:]] = INK
            picture[:, :-_WALL][regions[:, :-_WALL] != regions[:, _WALL:]] = INK
        return picture

    def _draw_backdrop(self, settings: Settings) -> Image.Image:
        """What stays the same until a parameter changes."""
        backdrop = Image.new("L", self._layout.size, BACKGROUND)
        draw = ImageDraw.Draw(backdrop)
        if "legend" in self._shown:
            self._draw_legend(draw)
        if "parameters" in self._shown:
            self._draw_parameters(draw, settings)
        return backdrop

    def _draw_legend(self, draw: ImageDraw.ImageDraw) -> None:
        layout = self._layout
        text, x = layout.text, layout.size[0] - layout.margin
        letters = font(round(0.8 * text))
        # Whole words where the longest time label leaves room for them.
        words = layout.size[0] >= (33 if "time" in self._shown else 24) * text
        side, top = text // 4 * 4 - 2, int(0.8 * text) // 2 * 2
        for strategy in reversed(PHASE_ORDER):
            name = NAMES[strategy] if words else strategy.name
            draw.text((x, top + side / 2), name, INK, letters, "rm")
            x = int(x - letters.getlength(name) - 0.3 * text - side) // 2 * 2
            draw.rectangle((x, top, x + side - 1, top + side - 1), int(strategy))
            x -= int(0.7 * text)

    def _draw_parameters(self, draw: ImageDraw.ImageDraw, settings: Settings) -> None:
        layout = self._layout
        game = settings.caption("r", "gamma", "threshold", "sigma", "noise")
        shape = "{} × {}, G = {}".format(*settings.size, settings.group_size)
        caption = f"{game} · {settings.lone_rule} · {shape}"
        room, usual = layout.size[0] - 2 * layout.margin, round(0.8 * layout.text)
        fitting = (n for n in range(usual, 1, -1) if font(n).getlength(caption) <= room)
        place = layout.margin, layout.size[1] - 1.1 * layout.text
        draw.text(place, caption, MUTED, font(next(fitting, 1)), "lm")
