"""What a sweep computes: its grid of points, and how thoroughly each point is run."""

import math
from typing import Any

from tolgui.base.display import facts_html
from tolgui.base.errors import InputError
from tolgui.experiments.sweep.points import (
    AUTOMATIC,
    Values,
    describe,
    game_of,
    in_force,
    point_parameters,
    settings_of,
)
from tolgui.experiments.sweep.values import MOST_RUNS, format_values, halved, parse_values
from tolgui.lattice.record import TRAJECTORY_VERSION
from tolgui.model import parameters as p
from tolgui.model.errors import likely
from tolgui.model.model import Model
from tolgui.model.settings import Game

# Raise the first number whenever the same sweep would give other rows. A store made under
# another version still opens, but cannot be continued.
METHOD_VERSION = f"1.{TRAJECTORY_VERSION}"

# fmt: off
POPULATION = p.Choice(
    "population", "Population", "population", "lattice",
    "lattice: players meet their neighbours. mixed: everyone meets everyone.",
    ("lattice", "mixed"),
)
REFINE = p.Whole(
    "refine", "Refinements", "refine", 0,
    "How many times the grid's step is halved where neighbouring points differ in phase.",
    0, 6,
)
RETRIES = p.Whole(
    "retries", "Retries", "retries", 2,
    "How often a doubtful point is run again: for longer, from a prepared start if need be, and "
    "from the second retry on with the side doubled each time. At 0 doubts are only marked.",
    0, 6,
)
# fmt: on

OPTIONS = {"lattice": (p.REPLICAS, RETRIES, REFINE), "mixed": (REFINE,)}
NO_EXTINCTION = "Nothing dies out under mutation, so read the fractions, not the phase."


class Sweep:
    """A checked plan. Each numeric parameter takes a value, a sequence, "1,2,3" or "2:5:0.1".

    Up to two swept parameters span the `plane` of a diagram, and each combination of the others
    is one layer. Points are numbered through the fully refined grid, layer after layer.
    """

    kind = "sweep"
    method = METHOD_VERSION

    def __init__(
        self, population: object = "lattice", *, model: Any = None, **given: object
    ) -> None:
        self.population, self.model = POPULATION.parse(population), Model.load(model)
        self.parameters = point_parameters(self.model, self.population)
        known = [*self.parameters, *(one.name for one in OPTIONS[self.population])]
        if unknown := [name for name in given if name not in known]:
            raise InputError(
                f"{unknown[0]!r} is not a parameter of a {population} sweep of {self.model.name}; "
                + likely(unknown[0], known)
            )
        usual = (Game.well_mixed if self.population == "mixed" else Game)(self.model).values()
        self.replicas = p.REPLICAS.parse(given.get("replicas", p.REPLICAS.default))
        self.retries = RETRIES.parse(given.get("retries", RETRIES.default))
        self.refine = REFINE.parse(given.get("refine", REFINE.default))
        self.values = {
            one.name: parse_values(one, given[one.name])
            if given.get(one.name) is not None
            else (usual.get(one.name, one.default),)
            for one in self.parameters.values()
            if given.get(one.name) is not None or one.name not in AUTOMATIC
        }
        self._lay_out()
        self._check_combinations()

    def _lay_out(self) -> None:
        swept = [name for name, values in self.values.items() if len(values) > 1]
        smooth = [name for name in swept if self._is_smooth(name)]
        self.plane = tuple(smooth[:2] or swept[:1] or list(self.values)[:1])
        self.layered = tuple(name for name in swept if name not in self.plane)
        self.smooth = self._is_smooth(self.plane[0])  # or else nothing lies between two points
        self.refine = self.refine if smooth else 0
        sides = [(len(self.values[name]) - 1) * 2**self.refine + 1 for name in self.plane]
        self.shape: tuple[int, int] = sides[0], math.prod(sides[1:])  # of a layer: (across, up)
        self.layers = math.prod(len(self.values[name]) for name in self.layered)
        runs = self.layers * math.prod(self.shape) * self.replicas
        if runs > MOST_RUNS:
            verb = "could be refined to" if self.refine else "has"
            raise InputError(
                f"a sweep may have at most {MOST_RUNS:,} runs; this one {verb} {runs:,}"
            )
        self.axes = tuple(halved(self.values[name], self.refine) for name in self.plane)

    def _is_smooth(self, name: str) -> bool:
        return isinstance(self.parameters[name], p.Real) and name != "time"

    def _check_combinations(self) -> None:
        declared = self.model.definition.declarations
        high = {"discard", *(name for name, one in declared.items() if one.up_to_group_size)}
        hardest = {name: values[-1 if name in high else 0] for name, values in self.values.items()}
        if self.population == "mixed":
            game_of(self.model, hardest).check_group_size(hardest["group_size"])
            return
        settings_of(self.model, hardest)
        if hardest["mcs"] < 1:
            raise InputError("mcs must be at least 1 in a sweep, not 0")
        if hardest.get("discard", 0) >= hardest["mcs"]:
            raise InputError(
                f"discard must be below mcs, {hardest['mcs']}, not {hardest['discard']}"
            )

    @property
    def grid_points(self) -> int:
        """Before refinement."""
        return math.prod(map(len, self.values.values()))

    @property
    def mutating(self) -> bool:
        """At any point."""
        return bool(self.values[p.MUTATION.name][-1])

    def number(self, layer: int, across: int, up: int) -> int:
        return (layer * self.shape[0] + across) * self.shape[1] + up

    def layer_values(self, layer: int) -> Values:
        chosen = {}
        for name in reversed(self.layered):
            layer, index = divmod(layer, len(self.values[name]))
            chosen[name] = self.values[name][index]
        return dict(reversed(chosen.items()))

    def point(self, number: int) -> Values:
        layer, within = divmod(number, math.prod(self.shape))
        place = zip(self.plane, self.axes, divmod(within, self.shape[1]), strict=False)
        values = {name: values[0] for name, values in self.values.items()}
        values |= self.layer_values(layer) | {name: axis[index] for name, axis, index in place}
        if self.population == "lattice":
            values.setdefault("discard", values["mcs"] // 2)
        return values

    def to_json(self) -> dict[str, Any]:
        """Keywords that build this sweep again, given its model."""
        texts = {n: format_values(self.parameters[n], values) for n, values in self.values.items()}
        options = {one.name: getattr(self, one.name) for one in OPTIONS[self.population]}
        return {"population": self.population} | texts | options

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sweep) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _identity(self) -> tuple[Any, ...]:
        options = (getattr(self, one.name) for one in OPTIONS[self.population])
        return self.model, self.population, *self.values.items(), *options

    def describe(self, values: Values) -> str:
        return describe(self.model, values)

    def caption(self) -> str:
        """The values that every point shares."""
        fixed = in_force({n: values[0] for n, values in self.values.items() if len(values) == 1})
        hidden = ("seed", "engine", "discard", "neighborhood", *self.plane)
        shown = self.describe({name: value for name, value in fixed.items() if name not in hidden})
        kind = fixed.get("neighborhood", "well-mixed")
        replicas = f", {self.replicas} replicas" if self.replicas > 1 else ""
        return f"{self.model.name}, {kind}, {shown}{replicas}"

    def outline(self) -> str:
        """Such as "Grid of 7 a × 5 b, in 2 layers"."""
        axes = (f"{len(self.values[name])} {self.parameters[name].symbol}" for name in self.plane)
        layers = f", in {self.layers:,} layers" if self.layers > 1 else ""
        return f"Grid of {' × '.join(axes)}{layers}"

    def __repr__(self) -> str:
        return f"<Sweep: {self.outline()}; {self.caption()}>"

    def _repr_html_(self) -> str:
        texts = self.to_json()
        swept = {self.parameters[n].label: texts[n] for n in (*self.plane, *self.layered)}
        return facts_html(f"Sweep: {self.outline()}", swept, self.caption())
