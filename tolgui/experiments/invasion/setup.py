"""The set-up of an invasion, and the run that it starts."""

from collections.abc import Mapping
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
from tolgui.model.model import Model
from tolgui.model.settings import Settings
from tolgui.model.strategies import Mix

PAINTED = "painted"  # the layout of regions that no template made

# fmt: off
INNER = replace(
    p.START, name="inner", label="Inner phase", symbol="inner",
    help="The strategies that settle inside the walls: names for equal shares (AB or A+B), or "
    "starting shares (A=0.1,B=0.9).",
)
OUTER = replace(
    p.START, name="outer", label="Outer phase", symbol="outer",
    help="The strategies that settle outside the walls.",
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
_NAMES = tuple(one.name for one in INVASION_PARAMETERS)
_USUAL_SIDE = 200


def example_settings(model: Any = None) -> Settings:
    """Those of the invasion in the model's file. For the default model, Fig. 5 of the paper."""
    usual = Settings(model, size=_USUAL_SIDE)
    example = usual.model.example("invasion")
    return usual.updated({name: v for name, v in example.items() if name in usual.parameters})


def example_choices(model: Model) -> dict[str, Any]:
    """The rest of that invasion. If the file has none, the first two strategies meet."""
    given = {"inner": model.strategies[0], "outer": model.strategies[1]} | model.example("invasion")
    return _checked(model, given)


def _checked(model: Model, values: Mapping[str, Any]) -> dict[str, Any]:
    fitted = (model.shares(x) if isinstance(x, p.Shares) else x for x in INVASION_PARAMETERS)
    return {one.name: one.parse(values.get(one.name, one.default)) for one in fitted}


@dataclass(frozen=True, init=False, eq=False)
class Invasion:
    """Construction checks each value and takes it as text.

    What is not given comes from the example of the settings' model, so `Invasion()` is Fig. 5.
    With `regions`, an array of labels, the layout is "painted": the lowest label is the outer
    phase's ground, all others are the inner one's, and the array's shape is the lattice's.
    """

    settings: Settings
    inner: Mix
    outer: Mix
    layout: str
    extent: float
    settle: int
    mcs: int
    regions: Bytes | None = field(repr=False)

    def __init__(
        self, *, settings: Settings | None = None, regions: Bytes | None = None, **choices: Any
    ) -> None:
        settings = settings or example_settings()
        if unknown := choices.keys() - _NAMES:
            raise TypeError(f"an invasion has no {', '.join(unknown)}")
        if choices.keys() != set(_NAMES):
            choices = example_choices(settings.model) | choices
        values = _checked(settings.model, choices)
        if regions is not None:
            settings = settings.updated({"size": np.shape(regions)[::-1]})
            values["layout"] = PAINTED
        elif values["layout"] == PAINTED:
            raise InputError(f"layout must be one of {', '.join(LAYOUTS)}, or come with regions")
        vars(self).update(values, settings=settings, regions=regions)
        if len(set(self.phases.values())) == 1:
            raise InputError(
                "inner and outer must differ in at least one strategy; "
                f"both are {self.phases['inner']}"
            )

    @classmethod
    def from_keywords(cls, model: Any = None, **keywords: Any) -> Self:
        """The model's example, with any of its settings, choices or `regions` replaced."""
        own = {name: keywords.pop(name) for name in (*_NAMES, "regions") if name in keywords}
        if "start" in keywords:
            raise InputError("an invasion starts from inner and outer, and has no start")
        return cls(settings=example_settings(model).updated(keywords), **own)

    @property
    def model(self) -> Model:
        return self.settings.model

    @property
    def phases(self) -> dict[str, str]:
        """The names of the "inner" and the "outer" phase."""
        name = self.model.phase_name
        return {"inner": name(self.inner.weights), "outer": name(self.outer.weights)}

    @property
    def title(self) -> str:
        return "{inner} (inner) against {outer} (outer)".format_map(self.phases)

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
        values = {name: getattr(self, name) for name in _NAMES}
        for side, phase in self.phases.items():  # equal shares are spelt as the phase is
            values[side] = str(values[side]) if "=" in str(values[side]) else phase
        return values

    @classmethod
    def of(cls, record: Record) -> Self | None:
        """The invasion that a run was started as, if any."""
        stored = record.experiment.get("invasion")
        if not isinstance(stored, dict):
            return None
        values = {name: stored[name] for name in _NAMES if name in stored}
        regions = record.origin.regions() if values.get("layout") == PAINTED else None
        return cls(settings=record.origin.settings, regions=regions, **values)


def open_walls_now(run: Run) -> None:
    """End the settling of an invasion at the present step, which becomes t = 0."""
    run.zero = run.mcs
    run.experiment = {
        **run.experiment,
        "invasion": run.experiment["invasion"] | {"settle": run.mcs},
    }
    run.set_walls(False)
