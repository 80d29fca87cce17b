"""What a trace finds: located points, the lines through them, and the regions between."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from tolgui.experiments.locate.found import UNRESOLVED, Transition

XY = tuple[float, float]  # values of the two parameters
Path = tuple[XY, ...]


@dataclass(frozen=True)
class Axis:
    name: str
    label: str
    low: float
    high: float

    @property
    def span(self) -> float:
        return self.high - self.low


@dataclass(frozen=True)
class Mark:
    """A located point. Its error lies `along` one axis: 0 across, 1 up."""

    at: XY
    along: int
    transition: Transition

    @property
    def resolved(self) -> bool:
        return self.transition.kind != UNRESOLVED

    @property
    def bar(self) -> tuple[XY, XY]:
        """The ends of the error bar."""
        (x, y), error = self.at, self.transition.error
        dx, dy = (0, error) if self.along else (error, 0)
        return (x - dx, y - dy), (x + dx, y + dy)


@dataclass(frozen=True)
class Stroke:
    kind: str  # of transition
    path: Path


@dataclass(frozen=True)
class Line:
    """The boundary of two phases, from a junction or the frame to the next."""

    left: str
    right: str
    marks: tuple[Mark, ...]
    strokes: tuple[Stroke, ...]  # smooth; each begins where the last ended


@dataclass(frozen=True)
class Spot:
    """The middle of one connected part of a region, and its `room`: the radius that fits there,
    as a share of the panel's side."""

    at: XY
    room: float


@dataclass(frozen=True)
class Region:
    """All of one phase. It lies left of each ring, so a hole runs clockwise."""

    phase: str
    rings: tuple[Path, ...]
    spots: tuple[Spot, ...]

    def holds(self, x: float, y: float) -> bool:
        sides = (zip(ring, ring[1:] + ring[:1], strict=True) for ring in self.rings)
        crossed = (
            (y0 > y) != (y1 > y) and x < x0 + (y - y0) * (x1 - x0) / (y1 - y0)
            for ring in sides
            for (x0, y0), (x1, y1) in ring
        )
        return sum(crossed) % 2 == 1


@dataclass(frozen=True)
class Look:
    """A point of the first scan."""

    at: XY
    phase: str
    sure: bool


@dataclass(frozen=True)
class Panel:
    """One plane. It has no regions until its first scan and that scan's edges are done."""

    values: dict[str, Any]  # what tells it from the other panels
    title: str
    looks: tuple[Look, ...]
    lines: tuple[Line, ...]
    regions: tuple[Region, ...]

    def marks(self) -> Iterator[Mark]:
        return (mark for line in self.lines for mark in line.marks)

    def phase_at(self, x: float, y: float) -> str:
        """The phase as drawn, or "" outside."""
        return next((region.phase for region in self.regions if region.holds(x, y)), "")


@dataclass(frozen=True)
class Chart:
    """The panels of a trace, and all that it takes to draw them."""

    axes: tuple[Axis, Axis]
    panels: tuple[Panel, ...]
    finished: bool

    @property
    def phases(self) -> list[str]:
        found = {region.phase for panel in self.panels for region in panel.regions}
        return sorted(found, key=lambda phase: (len(phase), phase))

    def point(self, panel: Panel, at: XY) -> dict[str, Any]:
        """The parameters' values at a place in a panel."""
        return {axis.name: x for axis, x in zip(self.axes, at, strict=True)} | panel.values

    def rows(self) -> list[dict[str, Any]]:
        """A row for each located point. Lines are numbered through all panels."""
        lines = ((panel, line) for panel in self.panels for line in panel.lines)
        return [
            self.point(panel, mark.at)
            | {"line": number, "along": mark.transition.parameter}
            | {k: v for k, v in mark.transition.to_json().items() if k != "value"}
            for number, (panel, line) in enumerate(lines, 1)
            for mark in line.marks
        ]

    def columns(self) -> list[str]:
        """The keys of a row, even if there is none."""
        varied = [*(axis.name for axis in self.axes), *self.panels[0].values]
        return [*varied, "line", "along", "error", "below", "above", "kind", "reason"]

    def describe(self) -> Iterator[str]:
        """A line of text for each line, numbered as in the rows."""
        lines = ((panel, line) for panel in self.panels for line in panel.lines)
        for number, (panel, line) in enumerate(lines, 1):
            ends = line.strokes[0].path[0], line.strokes[-1].path[-1]
            start, end = (f"({x:.4g}, {y:.4g})" for x, y in ends)
            kinds = " and ".join(dict.fromkeys(one.kind for one in line.strokes))
            where = f"{panel.title}: " if panel.title else ""
            yield f"{number:3}  {where}{line.left} | {line.right}, {start} to {end}, {kinds}"

    def __str__(self) -> str:
        marks = [mark for panel in self.panels for mark in panel.marks()]
        lines = sum(len(panel.lines) for panel in self.panels)
        unresolved = sum(not mark.resolved for mark in marks)
        found = f"{lines} line{'s' * (lines != 1)} through {len(marks)} points"
        found = found if lines else "No transition" if self.finished else "No line yet"
        doubt = f", {unresolved} of them unresolved" if unresolved else ""
        phases = f"; phases {', '.join(self.phases)}" if self.phases else ""
        return f"{found}{doubt}{phases}{'' if self.finished else ' (unfinished)'}"
