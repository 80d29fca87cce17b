"""What stands around the panels: a warning, a title, the legend and the caption.

Each is measured and wrapped to the width of the page, so that none is ever clipped.
"""

import math
from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.legend import Legend
from matplotlib.text import Text

from tolgui.figures.style import LEGEND

_EDGE = 0.04  # inches, around each part
_WARNING: dict[str, Any] = {"size": 7.5, "weight": "bold", "color": "#b3261e"}
_KEYS: dict[str, Any] = LEGEND | {"handlelength": 1.4, "handletextpad": 0.45, "borderpad": 0}


def surround(
    figure: Figure, warning: str, title: str, keys: Sequence[Artist], caption: str, *, grow: bool
) -> None:
    """With `grow` the figure gets taller by what is added; otherwise its panels get less room."""
    above: list[Text | Legend] = []
    if warning:
        above.append(_paragraph(figure, warning, va="top", **_WARNING))
    if title:
        above.append(_paragraph(figure, title, va="top", size=8.5))
    if keys:
        above.append(_legend(figure, keys))
    below = [_paragraph(figure, caption, va="bottom", size=6, color="0.3")] if caption else []
    tops = [_inches(figure, part)[1] + 1.5 * _EDGE for part in above]
    bottom = sum(_inches(figure, part)[1] + _EDGE for part in below)
    height = figure.get_figheight() + (sum(tops) + bottom if grow else 0)
    figure.set_figheight(height)
    for number, part in enumerate(above):
        place = 0.5, 1 - (sum(tops[:number]) + _EDGE) / height
        if isinstance(part, Legend):
            part.set_bbox_to_anchor(place)
        else:
            part.set_position(place)
    for text in below:
        text.set_position((0.5, _EDGE / height))
    engine = figure.get_layout_engine()
    assert isinstance(engine, ConstrainedLayoutEngine)
    engine.set(rect=(0, bottom / height, 1, max(1 - (sum(tops) + bottom) / height, 0.2)))


def take_room(figure: Figure) -> tuple[float, float]:
    """End the automatic layout. Returns the bottom and top of the panels' room, in inches."""
    engine = figure.get_layout_engine()
    assert isinstance(engine, ConstrainedLayoutEngine)
    _, bottom, _, height = engine.get()["rect"]
    figure.set_layout_engine(None)
    return bottom * figure.get_figheight(), (bottom + height) * figure.get_figheight()


def lower_legend(figure: Figure, inches: float) -> None:
    for legend in figure.legends:
        top = legend.get_bbox_to_anchor().transformed(figure.transFigure.inverted()).y1
        legend.set_bbox_to_anchor((0.5, top - inches / figure.get_figheight()))


def shrink_to(text: Text, inches: float) -> None:
    """Make one line of text no longer than this."""
    figure = text.figure
    if isinstance(figure, Figure) and text.get_text():
        length = max(_inches(figure, text))
        text.set_fontsize(float(text.get_fontsize()) * min(0.97 * inches / length, 1))


def beside(axes: Sequence[Axes], warning: str, keys: Sequence[Artist]) -> None:
    """On axes of the user's, whose figure is not ours to arrange."""
    if keys:
        corner = max(axes, key=lambda one: (round(one.get_position().x1, 2), one.get_position().y1))
        corner.legend(handles=keys, loc="upper left", bbox_to_anchor=(1.01, 1), **_KEYS)
    if warning:
        above: dict[str, Any] = {
            "xycoords": "axes fraction",
            "xytext": (0, 16),
            "textcoords": "offset points",
        }
        axes[0].annotate(warning, (0, 1), wrap=True, **above, **_WARNING)


def _inches(figure: Figure, artist: Artist) -> tuple[float, float]:
    box = artist.get_window_extent()
    return box.width / figure.dpi, box.height / figure.dpi


def _room(figure: Figure) -> float:
    return 0.98 * figure.get_figwidth() - 2 * _EDGE  # type is a little wider in some formats


def _paragraph(figure: Figure, words: str, **style: Any) -> Text:
    """Lines break between words, but not within "r = 3", and within a word only if they must."""
    text = figure.text(0.5, 0.5, "", ha="center", in_layout=False, linespacing=1.25, **style)

    def fits(line: str) -> bool:
        text.set_text(line)
        return _inches(figure, text)[0] <= _room(figure)

    for sign in "=×±":
        words = words.replace(f" {sign} ", f"\N{NBSP}{sign}\N{NBSP}")
    lines = [""]
    for word in words.replace("\n", " ").split(" "):
        if fits(longer := f"{lines[-1]} {word}".lstrip(" ")):
            lines[-1] = longer
            continue
        while len(word) > 1 and not fits(word):
            cut = max(int(len(word) * 0.9 * _room(figure) / _inches(figure, text)[0]), 1)
            lines.append(word[:cut])
            word = word[cut:]
        lines.append(word)
    text.set_text("\n".join(line.strip(" ·") for line in lines if line))
    return text


def _legend(figure: Figure, keys: Sequence[Artist]) -> Legend:
    """In the fewest rows that fit, read from left to right."""
    for columns in sorted({math.ceil(len(keys) / n) for n in range(1, len(keys) + 1)})[::-1]:
        by_column = [key for first in range(columns) for key in keys[first::columns]]
        legend = figure.legend(
            handles=by_column, loc="upper center", ncols=columns, borderaxespad=0, **_KEYS
        )
        legend.set_in_layout(False)
        if _inches(figure, legend)[0] <= _room(figure):
            return legend
        if columns > 1:
            legend.remove()
    for text in legend.get_texts():
        while len(text.get_text()) > 4 and _inches(figure, text)[0] > _room(figure) - 0.25:
            text.set_text(text.get_text()[: len(text.get_text()) * 9 // 10 - 1] + "…")
    return legend
