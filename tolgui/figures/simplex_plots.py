"""The figures of one well-mixed game: a picture of its simplex, and an orbit against time."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tolgui.base.progress import Progress, silent
from tolgui.figures.plot import Plot, Row
from tolgui.figures.simplex import draw_scene, portrait_rows
from tolgui.figures.style import frame, time_axis
from tolgui.files.provenance import provenance
from tolgui.mixed.curves import curves
from tolgui.mixed.flow import Flow, Orbit
from tolgui.mixed.portrait import Portrait
from tolgui.mixed.scene import Scene
from tolgui.model.strategies import Mix


@dataclass(eq=False)
class _MixedPlot(Plot):
    flow: Flow
    start: Mix | None  # of the orbit, if one is drawn

    def __post_init__(self) -> None:
        model = self.flow.model
        start = f", start {self.start}" if self.start else ""
        self.caption = f"{model.name}, well-mixed: {self.flow.caption()}{start}"

    def provenance(self) -> str:
        start = {"start": str(self.start)} if self.start else {}
        return provenance(self.flow.model, self.flow.settings() | start, population="mixed")


@dataclass(eq=False)
class SimplexPlot(_MixedPlot):
    """Its numbers are the fixed points and cycles."""

    portrait: Portrait
    scene: Scene
    name: str = "simplex"

    def height(self, width: float) -> float:
        left, bottom, right, top = self.scene.bounds
        return min(width, 5.0) * (top - bottom) / (right - left)

    def draw(self, axes: Sequence[Axes], palette: str) -> Sequence[Artist]:
        draw_scene(axes[0], self.scene, self.flow.model.palette(palette))
        return []

    def fit(self, figure: Figure) -> None:
        figure.draw_without_rendering()
        self._scale(figure.axes[0])

    def on(self, ax: Any = None, palette: str = "paper") -> Any:
        self._scale(np.ravel(ax := super().on(ax, palette))[0])
        return ax

    def _scale(self, axes: Axes) -> None:
        """Type and lines grow with the picture."""
        axes.apply_aspect()
        left, _, right, _ = self.scene.bounds
        scale = axes.get_window_extent().width / axes.figure.dpi / (right - left) / 1.4
        for text in axes.texts:
            text.set_fontsize(scale * float(text.get_fontsize()))
        for line in axes.lines:
            line.set_linewidth(scale * line.get_linewidth())

    def rows(self) -> Iterable[Row]:
        return portrait_rows(self.flow, self.portrait)


@dataclass(eq=False)
class OrbitPlot(_MixedPlot):
    orbit: Orbit
    logarithmic: bool = False  # the fractions
    name: str = "orbit"

    def draw(self, axes: Sequence[Axes], palette: str) -> Sequence[Artist]:
        [ax], model = axes, self.flow.model
        found, span = curves(self.flow, self.orbit, self.logarithmic, columns=3000)
        colors, keys = model.palette(palette).colors, []
        for code in (code for code in model.order if code in found):
            keys += ax.plot(*found[code], color=colors[code], lw=1.1, label=model.strategies[code])
        frame(ax, "Time", "log₁₀ fraction" if self.logarithmic else "Fraction")
        time_axis(ax, 0, self.orbit.duration)
        ax.set_ylim(*(np.array(span) + np.array([-0.02, 0.02]) * np.ptp(span)))
        return keys

    def rows(self) -> Iterable[Row]:
        return orbit_rows(self.flow, self.orbit)


def orbit_rows(flow: Flow, orbit: Orbit, progress: Progress = silent) -> Iterator[dict[str, Any]]:
    """A row for each step. The logarithms keep fractions that are too small for a float."""
    strategies = flow.model.strategies
    names = ("t", *strategies, "payoff", *(f"ln_{name}" for name in strategies))
    fractions, settings = orbit.fractions, flow.columns()
    columns = (orbit.times, *fractions.T, flow.mean_payoff(fractions), *orbit.logs.T)
    for n, values in enumerate(zip(*columns, strict=True)):
        if n % 2000 == 0:
            progress(n, len(orbit), "Writing the orbit")
        yield dict(zip(names, map(float, values), strict=True)) | settings
