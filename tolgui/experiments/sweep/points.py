"""The parameters that a point of a sweep has, and what its values stand for."""

import functools
from collections.abc import Mapping
from typing import Any

from tolgui.mixed.outcome import TIME
from tolgui.model import parameters as p
from tolgui.model.model import Model
from tolgui.model.settings import Game, Settings

Values = dict[str, Any]  # one value for each parameter of a point
Parameters = Mapping[str, p.Parameter[Any]]  # by name
AUTOMATIC = {"discard": "half the steps", "time": "until the orbit settles"}  # when not given


@functools.lru_cache(maxsize=32)
def point_parameters(model: Model, population: str) -> Parameters:
    """Earlier ones become a diagram's axes first. Stores number their points by this order."""
    real, whole, choice = (
        [one for one in model.parameters if isinstance(one, kind)]
        for kind in (p.Real, p.Whole, p.Choice)
    )
    start = model.shares(p.START)
    found: tuple[p.Parameter[Any], ...]
    if population == "lattice":
        found = (*real, p.MUTATION, p.NOISE, *whole, p.SIZE, p.MCS, p.DISCARD, p.SEED)
        found += (*choice, p.NEIGHBORHOOD, p.GROUPS, start, p.ENGINE)
    else:
        found = (*real, p.MUTATION, *whole, p.GROUP_SIZE, TIME, *choice, start)
    return {one.name: one for one in found}


@functools.lru_cache(maxsize=32)
def all_parameters(model: Model) -> Parameters:
    """Of either population."""
    return {**point_parameters(model, "lattice"), **point_parameters(model, "mixed")}


def describe(model: Model, values: Mapping[str, Any]) -> str:
    """Such as "a = 2.7, b = 2"."""
    known = all_parameters(model)
    return ", ".join(f"{known[n].symbol} = {known[n].format(v)}" for n, v in values.items())


def plain(model: Model, values: Values) -> Values:
    """Numbers as they are, and everything else as the text of its flag."""
    known = all_parameters(model)
    return {
        name: value if isinstance(known[name], p.Real | p.Whole) else known[name].format(value)
        for name, value in values.items()
    }


def in_force(values: Values) -> Values:
    """Without the variations of the dynamics that are switched off."""
    unused = [one.name for one in p.VARIATIONS if values.get(one.name) == one.default]
    return {name: value for name, value in values.items() if name not in unused}


def game_of(model: Model, values: Values) -> Game:
    return Game(model, **{one.name: values[one.name] for one in (*model.parameters, p.MUTATION)})


def settings_of(model: Model, values: Values) -> Settings:
    own = (*model.parameters, p.MUTATION, *p.LATTICE_PARAMETERS)
    return Settings(model, **{one.name: values[one.name] for one in own})
