"""The immutable values that pass between the window and the worker."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from tolgui.base.arrays import Bytes, Floats, Ints
from tolgui.lattice.editing.shapes import Box, Point
from tolgui.lattice.inspection import Inspection
from tolgui.model.settings import Settings


@dataclass(frozen=True)
class Viewport:
    """What the window wants to see."""

    box: Box | None = None  # the visible cells; None for all
    cells_per_pixel: float = 1.0
    payoffs: bool = False
    inspected: Point | None = None


@dataclass(frozen=True)
class Picture:
    """Every `stride`-th cell of a box: strategy codes, or payoffs scaled to 0..255."""

    box: Box
    stride: int
    values: Bytes

    def part(self, box: Box) -> "Picture | None":
        top, left = self.box.top, self.box.left
        inside = box.shifted(-top, -left).clipped((self.box.height, self.box.width))
        if inside is None:
            return None
        rows, columns = (
            slice(s.start // self.stride, -(-s.stop // self.stride)) for s in inside.spans
        )
        return Picture(inside.shifted(top, left), self.stride, self.values[rows, columns].copy())


@dataclass(frozen=True)
class Mark:
    mcs: int
    label: str  # empty for paint


@dataclass(frozen=True, kw_only=True)
class Snapshot:
    run_number: int  # rises when another run takes the place of this one
    revision: int
    obeyed: int  # how many commands came before it
    settings: Settings
    engine: str
    mcs: int
    zero: int
    start: int  # the timeline's first and last step
    end: int
    running: bool
    goal: int | None  # the step being run or replayed to
    replaying: bool
    rate: float  # MCS per second
    effort: float  # seconds of computing in this document
    fractions: tuple[float, ...]
    mean_payoff: float
    history: Floats
    marks: tuple[Mark, ...]
    picture: Picture
    overview: Picture | None  # all of a large lattice, coarsely, to show while panning
    payoff_range: tuple[float, float] | None  # set when the pictures show payoffs
    walls: Ints  # visible segments, as (x0, y0, x1, y1)
    has_regions: bool
    walls_closed: bool
    inspection: Inspection | None
    selection: Box | None
    can_paste: bool
    undo: str  # the label of the next step back, or empty
    redo: str
    notes: str
    experiment: Mapping[str, Any]
    views: Mapping[str, object]  # `Observer.view()` by the observer's name
    followers: tuple["Snapshot", ...] = ()  # of the other runs of a comparison
    labels: tuple[str, ...] = ()  # of all its runs

    @property
    def abreast(self) -> tuple["Snapshot", ...]:
        return self, *self.followers

    @property
    def t(self) -> int:
        return self.mcs - self.zero
