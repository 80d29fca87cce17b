"""A checked request to locate the transitions in one interval, as a plan for the workers."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from tolgui.base.errors import InputError, InputWarning
from tolgui.base.numbers import format_real
from tolgui.experiments.locate.interval import Interval
from tolgui.experiments.locate.lattice import LatticeMethod
from tolgui.experiments.locate.method import Method
from tolgui.experiments.locate.mixed import MixedMethod
from tolgui.experiments.sweep.plan import POPULATION as POPULATION
from tolgui.lattice.record import TRAJECTORY_VERSION
from tolgui.mixed.table import check_group_size
from tolgui.model import parameters as p
from tolgui.model.model import Model
from tolgui.model.settings import Game, Settings

# Raise the first number whenever the same request would ask for other jobs, or a job would give
# another result.
METHOD_VERSION = f"2.{TRAJECTORY_VERSION}"

# fmt: off
PRECISION = p.Real(
    "precision", "Precision", "precision", 0.01,
    "The standard error to reach, in the parameter's units. On the lattice, halving it takes "
    "about five times the work.",
    1e-9, 1000, 0.005,
)
# fmt: on


def method_for(population: str, model: Model, values: Mapping[str, Any]) -> Method:
    """`values` are the model's parameters and the population's own, each of which may be text."""
    given = dict(values)
    if POPULATION.parse(population) == "lattice":
        if p.GROUP_SIZE.name in given:
            raise InputError("group-size needs the mixed population; use neighborhood on a lattice")
        if given.pop(p.SIZE.name, None) is not None:
            _no_effect("size", "the search chooses its own lattices")
        return LatticeMethod(Settings(model, **given))
    for one in p.LATTICE_PARAMETERS:
        if one.name != p.START.name and given.pop(one.name, None) is not None:
            _no_effect(one.word, "a well-mixed population has no lattice")
    size = p.GROUP_SIZE.parse(given.pop(p.GROUP_SIZE.name, p.GROUP_SIZE.default))
    start = model.mix(given.pop(p.START.name, "all"))
    game = Game.well_mixed(model, **given)
    check_group_size(game, size)
    return MixedMethod(game, size, start)


def _no_effect(word: str, why: str) -> None:
    warnings.warn(InputWarning(f"{word} has no effect: {why}"), stacklevel=2)


def is_interval(name: str, given: object) -> bool:
    if isinstance(given, str):
        return ":" in given
    return name != p.SIZE.name and (isinstance(given, tuple | list) or np.ndim(given) == 1)  # type: ignore[arg-type]


def parse_interval(parameter: p.Parameter[Any], given: Any) -> tuple[float, float]:
    """From "3.4:3.9" or a pair, in either order."""
    word = parameter.word
    if not isinstance(parameter, p.Real):
        raise InputError(f"{word} does not vary continuously, so it has no transition; sweep it")
    parts = given.split(":") if isinstance(given, str) else list(given)
    if len(parts) != 2:
        raise InputError(f"an interval of {word} is low:high, with no step; got {given!r}")
    low, high = sorted(parameter.parse(part) for part in parts)
    if high - low <= 1e-9 * max(abs(low), abs(high), 1e-3):
        raise InputError(f"the ends of an interval of {word} must differ; got {given!r}")
    return low, high


class Request:
    """One of the values is the interval: "3.4:3.9", or a pair."""

    kind = "locate"
    method = METHOD_VERSION

    def __init__(
        self,
        population: object = POPULATION.default,
        *,
        model: Any = None,
        precision: object = PRECISION.default,
        **values: Any,
    ) -> None:
        self.model = Model.load(model)
        self.population = POPULATION.parse(population)
        self.precision = PRECISION.parse(precision)
        intervals = [name for name, given in values.items() if is_interval(name, given)]
        if len(intervals) != 1:
            raise InputError(self._how_many(intervals))
        (self.parameter,) = intervals
        interval = values.pop(self.parameter)
        plain = method_for(self.population, self.model, {}).game
        grouping = self.parameter == p.GROUP_SIZE.name
        varied = p.GROUP_SIZE if grouping else plain.parameter(self.parameter)
        self.low, self.high = parse_interval(varied, interval)
        self.finder = method_for(self.population, self.model, values | {self.parameter: self.low})
        self.finder.game.updated({self.parameter: self.high})
        self._own = {name: values[name] for name in (p.GROUP_SIZE.name, "start") if name in values}

    def _how_many(self, intervals: list[str]) -> str:
        if intervals:
            return f"locate takes one interval, not {' and '.join(intervals)}; trace takes two"
        names = [one.word for one in self.model.parameters if isinstance(one, p.Real)]
        return f"give one parameter as an interval low:high ({', '.join([*names, 'noise'])})"

    def to_json(self) -> dict[str, Any]:
        values = self.finder.game.to_json()
        if self.population == "mixed":
            size = self._own.get(p.GROUP_SIZE.name, p.GROUP_SIZE.default)
            values[p.GROUP_SIZE.name] = p.GROUP_SIZE.parse(size)
            values["start"] = str(self.model.mix(self._own.get("start", "all")))
        values[self.parameter] = f"{format_real(self.low)}:{format_real(self.high)}"
        kept = {name: one for name, one in values.items() if name not in ("model", p.SIZE.name)}
        return {"population": self.population, "precision": self.precision, **kept}

    def caption(self, *varied: str) -> str:
        """The values that stay fixed, in a line."""
        game, stored = self.finder.game, self.to_json()
        names = [*game.caption_names(), *(one.name for one in self.model.parameters)]
        if self.population == "lattice":
            names += [p.NOISE.name, p.NEIGHBORHOOD.name, p.SEED.name]
        fixed = game.describe({n: game[n] for n in names if n not in (self.parameter, *varied)})
        where = (
            "lattice" if self.population == "lattice" else f"well-mixed, G = {stored['group_size']}"
        )
        parts = self.model.name, where, fixed, f"start = {stored['start']}"
        return ", ".join(filter(None, parts))

    def begin(self) -> Interval:
        return Interval(self.finder, {}, self.parameter, self.low, self.high, self.precision)
