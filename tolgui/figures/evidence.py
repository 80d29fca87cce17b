"""The evidence for located transitions: the phases along the interval, and what decided each."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps, ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tolgui.experiments.locate.found import UNRESOLVED, Evidence, Located, Transition
from tolgui.experiments.locate.request import Request
from tolgui.figures import style
from tolgui.figures.plot import Plot, Row
from tolgui.files.provenance import provenance

_MARK = "#c0392b"
_SHAPES = "osD^vP"
_OVERVIEW, _ROW = 1.45, 2.3  # inches


class EvidencePlot(Plot):
    """The first panel is the whole interval. Each transition's own panels follow."""

    name = "transitions"
    size = "page"

    def __init__(self, request: Request, located: Located) -> None:
        self._request, self._located = request, located
        self._shown = [(one, part) for one in located.transitions for part in one.evidence]
        self.panels = 1 + len(self._shown)
        self.caption = request.caption()
        self.warning = "" if located.finished else "Unfinished: transitions may be missing"

    def grid(self, width: float) -> tuple[int, int]:
        columns = 2 if width > 4.5 and len(self._shown) > 1 else 1
        return 1 + -(-len(self._shown) // columns), columns

    def height(self, width: float) -> float:
        return _OVERVIEW + _ROW * (self.grid(width)[0] - 1)

    def add_axes(self, figure: Figure) -> list[Axes]:
        rows, columns = self.grid(figure.get_figwidth())
        ratios = [_OVERVIEW - 0.6] + [_ROW - 0.6] * (rows - 1)
        cells = figure.add_gridspec(rows, columns, height_ratios=ratios)
        places = [cells[0, :], *(cells[columns + n] for n in range(len(self._shown)))]
        return [figure.add_subplot(place) for place in places]

    def draw(self, axes: Sequence[Axes], palette: str) -> Sequence[Artist]:
        letters = [style.panel_letter(n, self.panels) for n in range(self.panels)]
        _draw_phases(axes[0], self._located, letters[0])
        for ax, letter, (one, part) in zip(axes[1:], letters[1:], self._shown, strict=True):
            _draw_evidence(ax, one, part)
            title = one.headline(self._located.symbol) if part.along else part.title
            style.frame(ax, part.x_label, part.y_label, letter + title)
        return []

    def rows(self) -> Iterator[Row]:
        blank = dict.fromkeys(("transition", "panel", "series", "x", "y", "error"), "")
        for x, verdict in self._located.phases:
            sure = "sure" if verdict.sure else "unsure"
            yield blank | {"panel": "Phases", "series": sure, "x": x, "y": verdict.phase}
        for one in self._located.transitions:
            named = blank | {"transition": f"{one.below} to {one.above}"}
            found = {"series": one.kind, "x": one.value, "error": one.error}
            yield named | {"panel": "Transition"} | found
            for part in one.evidence:
                for curve in part.curves:
                    errors = curve.errors or [""] * len(curve.x)
                    for x, y, error in zip(curve.x, curve.y, errors, strict=True):
                        place = {"panel": part.title, "series": curve.label}
                        yield named | place | {"x": x, "y": y, "error": error}

    def provenance(self) -> str:
        found = self._located.to_json()["transitions"]
        return provenance(self._request.model, self._request.to_json(), transitions=found)


def _draw_phases(ax: Axes, located: Located, letter: str) -> None:
    names = list(dict.fromkeys(verdict.phase for _, verdict in located.phases))
    for x, verdict in located.phases:
        face = "0.15" if verdict.sure else "white"
        ax.plot(x, names.index(verdict.phase), "o", ms=4, mec="0.15", mfc=face, mew=0.7)
    for one in located.transitions:
        _mark(ax, one)
    margin = 0.02 * (located.high - located.low)
    ax.set(xlim=(located.low - margin, located.high + margin), ylim=(-0.6, len(names) - 0.4 or 1))
    ax.set_yticks(range(len(names)), names)
    unsure = " (open: unsure)" if not all(one.sure for _, one in located.phases) else ""
    none = ": no transition" if located.finished and not located.transitions else ""
    style.frame(ax, located.symbol, "", f"{letter}Phases{unsure}{none}")


def _mark(ax: Axes, one: Transition) -> None:
    color = "0.5" if one.kind == UNRESOLVED else _MARK
    ax.axvspan(one.value - one.error, one.value + one.error, color=color, alpha=0.15, lw=0)
    dashes = {"continuous": "-", "discontinuous": "--"}.get(one.kind, ":")
    ax.axvline(one.value, color=color, ls=dashes, lw=0.8)


def _draw_evidence(ax: Axes, one: Transition, part: Evidence) -> None:
    measured = sum(not curve.guide for curve in part.curves)
    colors = iter(colormaps["viridis"](np.linspace(0.8, 0, measured) if measured > 1 else [0.0]))
    for number, curve in enumerate(part.curves):
        y = np.array(curve.y, float)
        if part.logarithmic:
            y[y <= 0] = np.nan
        if curve.guide:
            ax.plot(curve.x, y, ":", color="0.2", lw=0.9, label=curve.label)
        elif curve.errors is None:
            ax.plot(curve.x, y, color=next(colors), lw=1.1, label=curve.label)
        else:
            look: dict[str, Any] = {
                "fmt": _SHAPES[number % len(_SHAPES)],
                "ms": 3.5,
                "elinewidth": 0.7,
            }
            ax.errorbar(curve.x, y, curve.errors, color=next(colors), label=curve.label, **look)
    if part.level is not None:
        ax.axhline(part.level, color="0.6", lw=0.6, zorder=0)
    if part.along:
        _mark(ax, one)
        ax.xaxis.set_major_locator(ticker.MaxNLocator(5))
    if part.logarithmic and any(y > 0 for curve in part.curves for y in curve.y):
        ax.set(xscale="log", yscale="log")
        for axis in (ax.xaxis, ax.yaxis):
            axis.set_major_formatter(ticker.FuncFormatter(lambda v, _: style.number_text(v)))
            axis.set_minor_formatter(ticker.NullFormatter())
            low, high = axis.get_view_interval()
            if high < 100 * low:
                axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
    ax.legend(**style.LEGEND | {"fontsize": 6.5})
