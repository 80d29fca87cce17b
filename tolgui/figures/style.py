"""What the publication plots share: type sizes, frames and saving."""

from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tolgui.files.atomic import atomic_path
from tolgui.files.outputs import check_picture_path

COLUMN, PAGE = 3.4, 7.0  # inches: the widths of a journal's figures
LEGEND: dict[str, Any] = {"fontsize": 7, "frameon": False, "columnspacing": 1.1}
_PNG_DPI = 400


def new_figure(width: float, height: float) -> Figure:
    return Figure(figsize=(width, height), dpi=_PNG_DPI, layout="constrained", facecolor="white")


def frame(axes: Axes, across: str, up: str, title: str = "") -> None:
    axes.set_xlabel(across, size=8.5, labelpad=2)
    axes.set_ylabel(up, size=8.5, labelpad=3)
    axes.set_title(title, size=8.5, loc="left", pad=4)
    axes.tick_params(labelsize=7.5, length=2.5, width=0.6)
    axes.spines[:].set_linewidth(0.6)


def footnote(figure: Figure, text: str) -> None:
    figure.supxlabel(text.replace(" = ", "\N{NBSP}=\N{NBSP}"), size=6, color="0.35", wrap=True)


def save_figure(path: Path, figure: Figure) -> None:
    """Fonts are embedded as TrueType, since journals refuse Type 3."""
    check_picture_path(path)
    with atomic_path(path) as scratch, matplotlib.rc_context({"pdf.fonttype": 42}):
        figure.savefig(scratch, dpi=figure.dpi)
