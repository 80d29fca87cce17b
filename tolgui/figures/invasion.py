"""A panel in the style of Fig. 5: snapshots, a magnified inset and a legend."""

import math
import os
import string
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import ConnectionPatch, Patch, Rectangle

from tolgui.base.arrays import Bytes
from tolgui.base.progress import Progress, silent
from tolgui.experiments.invasion.snapshots import TIMES, Still, Stills, take_stills
from tolgui.figures.style import save_figure
from tolgui.files.atomic import check_writable
from tolgui.files.movie.options import Box
from tolgui.files.outputs import check_picture_path
from tolgui.lattice.record import Record
from tolgui.model.palette import PAPER, Palette
from tolgui.model.strategies import NAMES, PHASE_ORDER

# In inches.
_SIDE, _GAP, _TITLE, _LEGEND, _CAPTION = 1.7, 0.07, 0.2, 0.24, 0.2
_COLUMNS = 4
_PIXELS = 1000  # along the longer side of a snapshot, at least


def panel_figure(stills: Stills, palette: Palette = PAPER) -> Figure:
    """Saved at its own `dpi`, every cell of a snapshot is a square of whole pixels."""
    count, shape = len(stills.stills) + 1, stills.stills[0].cells.shape
    columns = math.ceil(count / math.ceil(count / _COLUMNS))
    dpi = max(shape) * math.ceil(_PIXELS / max(shape)) / _SIDE
    tall = max(_SIDE * shape[0] / max(shape), _SIDE / 2)
    width = max(columns * (_SIDE + _GAP) + _GAP, 4.2)
    height = _LEGEND + math.ceil(count / columns) * (_TITLE + tall) + _CAPTION
    figure = Figure(figsize=(width, height), dpi=dpi, facecolor="white")
    margin = (width - columns * (_SIDE + _GAP) + _GAP) / 2

    def place(slot: int, cells: Bytes) -> Axes:
        scale = min(_SIDE / cells.shape[1], tall / cells.shape[0])
        down, across = (side * scale for side in cells.shape)
        left = margin + slot % columns * (_SIDE + _GAP) + (_SIDE - across) / 2
        bottom = height - _LEGEND - slot // columns * (_TITLE + tall) - _TITLE - down
        left, bottom = (round(edge * dpi) / dpi for edge in (left, bottom))
        axes = figure.add_axes((left / width, bottom / height, across / width, down / height))
        _draw_cells(axes, cells, palette)
        return axes

    for number, still in enumerate(stills.stills):
        slot, letter = number + (number > stills.magnified), string.ascii_lowercase[number]
        axes = place(slot, still.cells)
        _title(axes, f"({letter})  t = {still.t:,} MCS".replace("-", "−"))
        segments = still.walls.reshape(-1, 2, 2).tolist()
        axes.add_collection(LineCollection(segments, colors="black", linewidths=0.8))
        if number == stills.magnified:
            close_up = place(slot + 1, stills.close_up)
            _title(close_up, f"inset of ({letter})")
            _mark_inset(axes, close_up, still, stills.inset, joined=(slot + 1) % columns > 0)
    _annotate(figure, stills.stills[0], palette)
    return figure


def _draw_cells(axes: Axes, cells: Bytes, palette: Palette) -> None:
    # Enlarged beforehand, since some PDF viewers blur a small image whatever it asks for.
    scale = math.ceil(_PIXELS / max(cells.shape))
    picture = palette.rgb[cells].repeat(scale, axis=0).repeat(scale, axis=1)
    height, width = cells.shape
    axes.imshow(picture, interpolation="none", extent=(0, width, height, 0), aspect="auto")
    axes.set(xticks=[], yticks=[], xlim=(0, width), ylim=(height, 0))
    axes.spines[:].set_linewidth(0.5)


def _title(axes: Axes, text: str) -> None:
    axes.set_title(text, size=8, pad=3)


def _mark_inset(axes: Axes, close_up: Axes, still: Still, inset: Box, *, joined: bool) -> None:
    shrink = np.divide(still.cells.shape[::-1], still.settings.size)
    x, y, width, height = np.tile(shrink, 2) * inset
    axes.add_patch(Rectangle((x, y), width, height, fill=False, edgecolor="black", linewidth=0.9))
    close_up.spines[:].set_linewidth(0.9)
    for edge, corner in ((y, 1), (y + height, 0)) if joined else ():
        ends = (x + width, edge), (0, corner), axes.transData, close_up.transAxes
        axes.figure.add_artist(ConnectionPatch(*ends, linewidth=0.5))


def _annotate(figure: Figure, still: Still, palette: Palette) -> None:
    settings = still.settings
    keys = [Patch(color=palette.colors[s], label=f"{NAMES[s]} ({s.name})") for s in PHASE_ORDER]
    figure.legend(
        handles=keys,
        loc="upper center",
        ncols=len(keys),
        frameon=False,
        fontsize=7.5,
        handlelength=0.8,
        handletextpad=0.4,
        columnspacing=1.2,
        borderaxespad=0.1,
    )
    parts = (
        settings.caption("r", "gamma", "threshold", "sigma", "noise"),
        settings.lone_rule,
        "{} × {}, G = {}".format(*settings.size, settings.group_size),
        f"{still.engine} engine, seed {settings.seed}",
    )
    caption = " · ".join(parts)
    size = min(6.5, 125 * figure.get_figwidth() / len(caption))
    figure.text(0.5, 0.06 / figure.get_figheight(), caption, ha="center", size=size, color="0.3")


def save_panel(
    record: Record,
    path: str | os.PathLike[str],
    times: Iterable[int] | str = TIMES.default,
    *,
    inset: Box | str | None = None,
    palette: Palette = PAPER,
    progress: Progress = silent,
) -> None:
    """Write snapshots of a run as PDF, SVG or PNG."""
    check_picture_path(Path(path))
    check_writable(Path(path))
    save_figure(Path(path), panel_figure(take_stills(record, times, inset, progress), palette))
