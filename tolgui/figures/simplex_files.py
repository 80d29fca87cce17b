"""Pictures and tables of one well-mixed game, as files that record their settings."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from tolgui.base.progress import Progress, silent
from tolgui.figures.simplex import draw_scene
from tolgui.figures.style import save_figure
from tolgui.mixed.flow import Flow, Orbit
from tolgui.mixed.scene import Scene
from tolgui.model.palette import PAPER, Palette
from tolgui.model.strategies import LETTERS


def save_picture(path: Path, flow: Flow, picture: Scene, palette: Palette = PAPER) -> None:
    figure = Figure(figsize=(3.6, 3.45), dpi=600, facecolor="white")
    draw_scene(figure.add_axes((0.01, 0.06, 0.98, 0.93)), picture, palette)
    figure.text(0.5, 0.02, flow.caption(), ha="center", size=7)
    save_figure(path, figure)


def orbit_rows(flow: Flow, orbit: Orbit, progress: Progress = silent) -> Iterator[dict[str, Any]]:
    """A row for each step. The logarithms keep fractions that are too small for a float."""
    names = ("t", *LETTERS, "payoff", *(f"ln_{letter}" for letter in LETTERS))
    fractions, settings = orbit.fractions, flow.settings()
    columns = (orbit.times, *fractions.T, flow.mean_payoff(fractions), *orbit.logs.T)
    for n, values in enumerate(zip(*columns, strict=True)):
        if n % 2000 == 0:
            progress(n, len(orbit), "Writing the orbit")
        yield dict(zip(names, map(float, values), strict=True)) | settings
