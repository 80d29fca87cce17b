"""What the publication plots share: type sizes, frames, time axes and writing."""

import colorsys
import contextlib
import math
import string
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

import matplotlib
import matplotlib.style
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure

from tolgui.figures.page import MM, SIZES
from tolgui.files.atomic import atomic_file
from tolgui.files.formats import PICTURE
from tolgui.files.provenance import SOFTWARE

COLUMN, PAGE = (SIZES[name][0] * MM for name in ("column", "page"))  # inches
LEGEND: dict[str, Any] = {"fontsize": 7, "frameon": False, "columnspacing": 1.1}
PNG_DPI = 600
_PLAIN: Any = {"text.parse_math": False, "text.usetex": False}
_AS_TYPED: dict[str, Any] = {"parse_math": False, "usetex": False}
# Journals refuse Type 3 fonts. The salt makes the same figure the same file.
_FILES: Any = {"pdf.fonttype": 42, "svg.fonttype": "none", "svg.hashsalt": "tolgui"}
_SCALABLE: Any = {"text.hinting": "no_hinting"}  # so a preview breaks lines as the file does
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_TURN = threading.RLock()  # matplotlib's settings and fonts are shared by all threads


@contextlib.contextmanager
def plain_text() -> Iterator[None]:
    """Text made in this block is shown as typed, dollar signs included."""
    with _TURN, matplotlib.rc_context(_PLAIN):
        yield


@contextlib.contextmanager
def drawing() -> Iterator[None]:
    """Our own settings, whatever the user's matplotlibrc says."""
    with _TURN, matplotlib.style.context(["default", _PLAIN, _FILES, _SCALABLE]):
        yield


def new_figure(width: float, height: float) -> Figure:
    figure = Figure(figsize=(width, height), dpi=PNG_DPI, layout="constrained", facecolor="white")
    FigureCanvasAgg(figure)  # which keeps one renderer for measuring text
    return figure


def frame(axes: Axes, across: str, up: str, title: str = "") -> None:
    axes.set_xlabel(across, size=8.5, labelpad=2, **_AS_TYPED)
    axes.set_ylabel(up, size=8.5, labelpad=3, **_AS_TYPED)
    axes.set_title(title, size=8.5, loc="left", pad=4, **_AS_TYPED)
    axes.tick_params(labelsize=7.5, length=2.5, width=0.6)
    axes.tick_params(which="minor", length=1.4, width=0.4)
    axes.spines[:].set_linewidth(0.6)
    for axis in (axes.xaxis, axes.yaxis):
        axis.get_offset_text().set_fontsize(7.5)


def line_color(color: str) -> str:
    """A strategy's colour, darkened just enough for a thin line to show on white."""
    hue, lightness, saturation = colorsys.rgb_to_hls(*to_rgb(color))
    return to_hex(colorsys.hls_to_rgb(hue, min(lightness, 0.68), saturation))


def panel_letter(number: int, count: int) -> str:
    """Such as "(b)  ", to stand before a title; nothing for a lone panel."""
    return f"({string.ascii_lowercase[number]})  " if 1 < count <= 26 else ""


def time_axis(axes: Axes, first: float, last: float, *, log: bool = False) -> None:
    """With `log`, `first` must be positive."""
    if log:
        axes.set_xscale("log")
        axes.set_xlim(first, max(last, 10 * first))
        axes.xaxis.set_major_formatter(ticker.FuncFormatter(lambda t, _: power_of_ten(t)))
        axes.xaxis.set_minor_formatter(ticker.NullFormatter())
        return
    axes.set_xlim(first, last if last > first else first + 1)
    long = max(abs(first), abs(last)) >= 10_000
    axes.xaxis.set_major_locator(
        ticker.MaxNLocator(4 if long else "auto", steps=[1, 2, 2.5, 5, 10], integer=last >= 5)
    )
    axes.xaxis.set_major_formatter(ticker.FuncFormatter(lambda t, _: number_text(t)))


def power_of_ten(value: float) -> str:
    return "10" + str(round(math.log10(value))).translate(_RAISED)


def number_text(value: float) -> str:
    return f"{value:,.12g}".replace("-", "−")


def footnote(figure: Figure, text: str) -> None:
    figure.supxlabel(text.replace(" = ", "\N{NBSP}=\N{NBSP}"), size=6, color="0.35", wrap=True)


def write_figure(file: BinaryIO, kind: str, figure: Figure, about: str, dpi: float = 0) -> None:
    """`about` goes into the metadata."""
    metadata: dict[str, dict[str, Any]] = {
        "pdf": {"Creator": SOFTWARE, "Subject": about, "CreationDate": None},
        "svg": {"Creator": SOFTWARE, "Description": about, "Date": None},
        "png": {"Software": SOFTWARE, "Description": about},
    }
    with drawing():
        figure.savefig(file, format=kind, dpi=dpi or figure.dpi, metadata=metadata[kind])


def save_figure(path: Path, figure: Figure, about: str = "") -> None:
    PICTURE.check_name(path)
    with atomic_file(path) as file:
        write_figure(file, path.suffix[1:].lower(), figure, about)
