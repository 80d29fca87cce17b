"""What a sweep computes: its grid of points, and how thoroughly each point is run."""

import hashlib
import json
import math
from collections.abc import Mapping
from typing import Any

from tolgui.base.errors import InputError
from tolgui.experiments.sweep.values import (
    MOST_RUNS,
    can_sweep,
    format_values,
    halved,
    parse_values,
)
from tolgui.lattice.record import TRAJECTORY_VERSION
from tolgui.mixed.outcome import DEFAULT_GAME, TIME
from tolgui.model import parameters as p
from tolgui.model.settings import Game, Settings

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

# The parameters of one point, by population. Earlier ones become a diagram's axes first.
_GAME = (p.R, p.GAMMA, p.SIGMA)
POINT_PARAMETERS: dict[str, tuple[p.Parameter[Any], ...]] = {
    "lattice": (
        *(*_GAME, p.NOISE, p.THRESHOLD, p.SIZE, p.MCS, p.DISCARD, p.SEED),
        *(p.LONE_RULE, p.NEIGHBORHOOD, p.START, p.ENGINE),
    ),
    "mixed": (*_GAME, p.THRESHOLD, p.GROUP_SIZE, TIME, p.LONE_RULE, p.START),
}
OPTIONS = {"lattice": (p.REPLICAS, RETRIES, REFINE), "mixed": (REFINE,)}
BY_NAME = {one.name: one for group in POINT_PARAMETERS.values() for one in group}
AUTOMATIC = {"discard": "half the steps", "time": "until the orbit settles"}  # when not given

Values = dict[str, Any]  # one value for each parameter of a point


class Sweep:
    """A checked plan. Each numeric parameter takes a value, a sequence, "1,2,3" or "2:5:0.1".

    Up to two swept parameters span the `plane` of a diagram, and each combination of the others
    is one layer. Points are numbered through the fully refined grid, layer after layer.
    """

    def __init__(self, population: object = "lattice", **given: object) -> None:
        self.population = POPULATION.parse(population)
        parameters, options = POINT_PARAMETERS[self.population], OPTIONS[self.population]
        known = [one.name for one in (*parameters, *options)]
        if unknown := [name for name in given if name not in known]:
            raise InputError(
                f"{unknown[0]!r} is not a parameter of a {population} sweep; use {', '.join(known)}"
            )
        self.replicas = p.REPLICAS.parse(given.get("replicas", p.REPLICAS.default))
        self.retries = RETRIES.parse(given.get("retries", RETRIES.default))
        self.refine = REFINE.parse(given.get("refine", REFINE.default))
        self.values = {
            one.name: parse_values(one, given[one.name])
            if given.get(one.name) is not None
            else (self._default(one),)
            for one in parameters
            if given.get(one.name) is not None or one.name not in AUTOMATIC
        }
        self._lay_out()
        self._check_combinations()

    def _default(self, parameter: p.Parameter[Any]) -> Any:
        mixed_rule = self.population == "mixed" and parameter is p.LONE_RULE
        return DEFAULT_GAME.lone_rule if mixed_rule else parameter.default

    def _lay_out(self) -> None:
        swept = [name for name, values in self.values.items() if len(values) > 1]
        smooth = [name for name in swept if isinstance(BY_NAME[name], p.Real) and name != "time"]
        self.plane = tuple(smooth[:2] or swept[:1] or ["r"])
        self.layered = tuple(name for name in swept if name not in self.plane)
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

    def _check_combinations(self) -> None:
        hardest = {name: values[0] for name, values in self.values.items()}
        hardest |= {
            name: self.values[name][-1] for name in hardest.keys() & {"threshold", "discard"}
        }
        if self.population == "mixed":
            game_of(hardest).check_group_size(hardest["group_size"])
            return
        settings_of(hardest)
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
        """Keywords that build this sweep again. They are also its flags."""
        texts = {name: format_values(BY_NAME[name], values) for name, values in self.values.items()}
        options = {one.name: getattr(self, one.name) for one in OPTIONS[self.population]}
        return {"population": self.population} | texts | options

    def digest(self) -> str:
        """A short name that only this sweep has."""
        text = json.dumps([METHOD_VERSION, self.to_json()])
        return hashlib.sha256(text.encode()).hexdigest()[:12]

    def caption(self) -> str:
        """The values that every point shares."""
        fixed = {name: values[0] for name, values in self.values.items() if len(values) == 1}
        hidden = ("seed", "engine", "discard", "lone_rule", "neighborhood", *self.plane)
        shown = describe({name: value for name, value in fixed.items() if name not in hidden})
        kind = fixed.get("neighborhood", "well-mixed")
        replicas = f", {self.replicas} replicas" if self.replicas > 1 else ""
        return f"{kind}, {fixed['lone_rule']} rule, {shown}{replicas}"


def describe(values: Mapping[str, Any]) -> str:
    """Such as "r = 2.7, H = 2"."""
    return ", ".join(f"{BY_NAME[n].symbol} = {BY_NAME[n].format(v)}" for n, v in values.items())


def plain(values: Values) -> Values:
    """Numbers as they are, and everything else as the text of its flag."""
    return {
        name: value if can_sweep(BY_NAME[name]) and name != "size" else BY_NAME[name].format(value)
        for name, value in values.items()
    }


def game_of(values: Values) -> Game:
    return Game(**{one.name: values[one.name] for one in p.GAME_PARAMETERS})


def settings_of(values: Values) -> Settings:
    return Settings(**{name: values[name] for name in p.PARAMETERS if name in values})
