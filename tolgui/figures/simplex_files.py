"""Pictures and tables of one well-mixed game, as files that record their settings."""

import csv
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from matplotlib import rc_context
from matplotlib.figure import Figure

from tolgui.figures.simplex import draw_scene
from tolgui.files.atomic import atomic_path
from tolgui.mixed.flow import Flow, Orbit
from tolgui.mixed.scene import Scene
from tolgui.model.errors import InputError
from tolgui.model.palette import PAPER, Palette
from tolgui.model.progress import Progress, silent
from tolgui.model.strategies import LETTERS


def check_picture_path(path: Path) -> None:
    if path.suffix.lower() not in (".pdf", ".svg", ".png"):
        raise InputError(f"a picture's name must end in .pdf, .svg or .png, not {path.name!r}")


def save_picture(path: Path, flow: Flow, picture: Scene, palette: Palette = PAPER) -> None:
    check_picture_path(path)
    figure = Figure(figsize=(3.6, 3.45))
    draw_scene(figure.add_axes((0.01, 0.06, 0.98, 0.93)), picture, palette)
    figure.text(0.5, 0.02, flow.caption(), ha="center", size=7)
    with atomic_path(path) as scratch, rc_context({"pdf.fonttype": 42}):  # journals refuse Type 3
        figure.savefig(scratch, dpi=600, facecolor="white")


def save_rows(path: Path, rows: Iterable[Mapping[str, Any]]) -> None:
    with atomic_path(path) as scratch, scratch.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        for n, row in enumerate(rows):
            writer.writerows([row.values()] if n else [row.keys(), row.values()])


def orbit_rows(flow: Flow, orbit: Orbit, progress: Progress = silent) -> Iterator[dict[str, Any]]:
    """A row for each step. The logarithms keep fractions that are too small for a float."""
    names = ("t", *LETTERS, "payoff", *(f"ln_{letter}" for letter in LETTERS))
    fractions, settings = orbit.fractions, flow.settings()
    columns = (orbit.times, *fractions.T, flow.mean_payoff(fractions), *orbit.logs.T)
    for n, values in enumerate(zip(*columns, strict=True)):
        if n % 2000 == 0:
            progress(n, len(orbit), "Writing the orbit")
        yield dict(zip(names, map(float, values), strict=True)) | settings
