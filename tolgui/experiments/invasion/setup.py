"""The set-up of an invasion, and the run that it starts."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from tolgui.base.arrays import Bytes
from tolgui.base.errors import InputError
from tolgui.lattice.layouts import LAYOUTS, domains
from tolgui.lattice.record import Record
from tolgui.lattice.run import Run
from tolgui.lattice.state import State
from tolgui.lattice.streams import derive_seed, random_cells
from tolgui.model import parameters as p
from tolgui.model.settings import Settings
from tolgui.model.strategies import Mix

PAINTED = "painted"  # the layout of regions that no template made

# fmt: off
INNER = p.Shares(
    "inner", "Inner phase", "inner", Mix.parse("DCL"),
    "The strategies that settle inside the walls: letters (DCL), or starting shares (D=0.1,M=0.9).",
)
OUTER = p.Shares(
    "outer", "Outer phase", "outer", Mix.parse("DM"),
    "The strategies that settle outside the walls.",
)
LAYOUT = p.Choice(
    "layout", "Layout", "layout", "band",
    "The shape of the inner phase's ground. A band gives flat fronts, and so the cleanest speed.",
    (*LAYOUTS, PAINTED),
)
EXTENT = p.Real(
    "extent", "Inner width", "extent", 0.5,
    "The width of a band, disc or square, as a share of the lattice's.",
    0.01, 0.99, 0.05,
)
SETTLE = p.Whole(
    "settle", "Settle (MCS)", "settle", 300,
    "Steps that the phases evolve apart before the walls open at t = 0.",
    0, 10**9,
)
CAP = p.Whole(
    "mcs", "Give up at (MCS)", "MCS", 5000,
    "The most steps after t = 0 to wait for a verdict.",
    1, 10**12,
)
REPLICAS = replace(p.REPLICAS, default=10, high=10_000)
# fmt: on

INVASION_PARAMETERS: tuple[p.Parameter[Any], ...] = (INNER, OUTER, LAYOUT, EXTENT, SETTLE, CAP)
FIGURE_5 = Settings(size=(200, 200))


def mix_text(mix: Mix) -> str:
    """Equal shares are spelt as the phase is, DCL rather than CDL."""
    return mix.phase if str(mix).isalpha() else str(mix)


@dataclass(frozen=True, kw_only=True, eq=False)
class Invasion:
    """The defaults are Fig. 5 of the paper. Construction checks each value and takes it as text.

    With `regions`, an array of labels, the layout is "painted": the lowest label is the outer
    phase's ground, all others are the inner one's, and the array's shape is the lattice's.
    """

    settings: Settings = FIGURE_5
    inner: Mix = INNER.default
    outer: Mix = OUTER.default
    layout: str = LAYOUT.default
    extent: float = EXTENT.default
    settle: int = SETTLE.default
    mcs: int = CAP.default
    regions: Bytes | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        for one in INVASION_PARAMETERS:
            object.__setattr__(self, one.name, one.parse(getattr(self, one.name)))
        if self.inner.phase == self.outer.phase:
            raise InputError(
                f"inner and outer must differ in at least one strategy; both are {self.inner.phase}"
            )
        if self.regions is not None:
            size = np.shape(self.regions)[::-1]
            object.__setattr__(self, "settings", self.settings.updated({"size": size}))
            object.__setattr__(self, "layout", PAINTED)
        elif self.layout == PAINTED:
            raise InputError(f"layout must be one of {', '.join(LAYOUTS)}, or come with regions")

    @property
    def title(self) -> str:
        return f"{self.inner.phase} (inner) against {self.outer.phase} (outer)"

    def same_as(self, other: "Invasion") -> bool:
        alike = (self.settings, self.to_json()) == (other.settings, other.to_json())
        return alike and (self.regions is None or np.array_equal(self.ground(), other.ground()))

    def replica(self, number: int) -> Self:
        """Replica 0 keeps the seed, so it is the run that the window and a movie show."""
        seed = derive_seed(self.settings.seed, "replica", number) if number else self.settings.seed
        return replace(self, settings=self.settings.updated({"seed": seed}))

    def enlarged(self) -> Self:
        """The same contest on a lattice with sides twice as long."""
        settings = self.settings.updated({"size": [2 * side for side in self.settings.size]})
        regions = None if self.regions is None else np.repeat(np.repeat(self.regions, 2, 0), 2, 1)
        return replace(self, settings=settings, regions=regions)

    def ground(self) -> Bytes:
        """1 where the inner phase starts, 0 where the outer one does."""
        if self.regions is None:
            inside = domains(self.layout, self.settings.shape, self.extent) & np.uint8(1)
        else:
            inside = np.not_equal(self.regions, np.min(self.regions)).view(np.uint8)
        if inside.all() or not inside.any():
            advice = "paint a region" if self.layout == PAINTED else "change extent or size"
            raise InputError(f"the {self.layout} layout leaves one phase no ground; {advice}")
        return inside

    def record(self, *, by_hand: bool = False) -> Record:
        """The run at t = −settle. Its walls open by themselves at t = 0, unless `by_hand`."""
        shape, seed, inside = self.settings.shape, self.settings.seed, self.ground()
        cells = random_cells(shape, self.outer, derive_seed(seed, "outer"))
        inner = random_cells(shape, self.inner, derive_seed(seed, "inner"))
        np.copyto(cells, inner, where=inside.view(bool))
        state = State.of(self.settings, cells, inside, closed=by_hand or self.settle > 0)
        record = Record.from_prepared(state, self.settle)
        automatic = record.opens_at_zero and not by_hand
        return replace(record, opens_at_zero=automatic, experiment={"invasion": self.to_json()})

    def to_json(self) -> dict[str, Any]:
        """The values that are not in `settings`."""
        values = {one.name: getattr(self, one.name) for one in INVASION_PARAMETERS}
        return {name: mix_text(v) if isinstance(v, Mix) else v for name, v in values.items()}

    @classmethod
    def of(cls, record: Record) -> Self | None:
        """The invasion that a run was started as, if any."""
        stored = record.experiment.get("invasion")
        if not isinstance(stored, dict):
            return None
        values = {one.name: stored.get(one.name, one.default) for one in INVASION_PARAMETERS}
        regions = record.origin.regions() if values["layout"] == PAINTED else None
        return cls(settings=record.origin.settings, regions=regions, **values)


def open_walls_now(run: Run) -> None:
    """End the settling of an invasion at the present step, which becomes t = 0."""
    run.zero = run.mcs
    run.experiment = {
        **run.experiment,
        "invasion": run.experiment["invasion"] | {"settle": run.mcs},
    }
    run.set_walls(False)
