"""Checked, immutable sets of parameter values."""

import contextlib
import functools
import math
from collections.abc import Mapping
from typing import Any, ClassVar, Self, cast

import numpy as np

from tolgui.base.errors import InputError
from tolgui.model import parameters as p
from tolgui.model.errors import likely
from tolgui.model.model import Model, default_model
from tolgui.model.payoff import parameter_values, payoff_table
from tolgui.model.strategies import Mix


@functools.lru_cache(maxsize=64)
def _parameters(model: Model, common: tuple[p.Parameter[Any], ...]) -> dict[str, p.Parameter[Any]]:
    fitted = (model.shares(one) if isinstance(one, p.Shares) else one for one in common)
    return {one.name: one for one in (*model.parameters, *fitted)}


class Game:
    """A model, its parameters' values, and mutation. Each value is checked, and may be text."""

    _COMMON: ClassVar[tuple[p.Parameter[Any], ...]] = (p.MUTATION,)

    def __init__(self, model: Any = None, **values: Any) -> None:
        """`model` is anything that `Model.load` takes."""
        self.model = Model.load(model)
        for name in values:
            self.parameter(name)
        self._values = {
            name: one.parse(values[name]) if name in values else one.default
            for name, one in self.parameters.items()
        }

    @staticmethod
    def well_mixed(model: Any = None, **values: Any) -> "Game":
        """A game whose defaults are those for a well-mixed population."""
        loaded = Model.load(model)
        usual = {name: one.mixed_default for name, one in loaded.definition.declarations.items()}
        return Game(loaded, **(usual | values))

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> Self:
        """Read `to_stored`. What was stored before there were models is of the default one."""
        values = dict(stored)
        text = values.pop("model", default_model().text)
        if not isinstance(text, str):
            raise InputError("the stored model is not text")
        return cls(Model.parse(text, "the stored model"), **values)

    def __getitem__(self, name: str) -> Any:
        return self._values[name]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Game):
            return False
        return (self.model, self._values) == (other.model, other._values)

    def __hash__(self) -> int:
        return hash((self.model, *self._values.values()))

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self.model.name!r}: {self.caption(*self._values)}>"

    @property
    def parameters(self) -> Mapping[str, p.Parameter[Any]]:
        """All that has a value here, by name: the model's own first."""
        return _parameters(self.model, self._COMMON)

    def parameter(self, name: str) -> p.Parameter[Any]:
        if name not in self.parameters:
            mend = likely(name, self.parameters)
            raise InputError(f"{name!r} is not a parameter of {self.model.name}; {mend}")
        return self.parameters[name]

    @property
    def mutation(self) -> float:
        return cast(float, self["mutation"])

    @functools.cached_property
    def game(self) -> "Game":
        """Without what only a lattice has."""
        if type(self) is Game:
            return self
        return Game(self.model, **{n: self[n] for n in _parameters(self.model, Game._COMMON)})

    def values(self) -> dict[str, Any]:
        return dict(self._values)

    def updated(self, changes: Mapping[str, Any]) -> Self:
        """With another "model" among the changes, see `_carried_to`."""
        changed = dict(changes)
        model = Model.load(changed.pop("model", self.model))
        kept = self._values if model == self.model else self._carried_to(model)
        return type(self)(model, **(kept | changed))

    def _carried_to(self, model: Model) -> dict[str, Any]:
        """The values that were moved from their defaults, where the other model can have them."""
        theirs, kept = _parameters(model, self._COMMON), {}
        for name, value in self._values.items():
            if name in theirs and value != self.parameters[name].default:
                with contextlib.suppress(InputError):
                    kept[name] = theirs[name].parse(value)
        return kept

    def changes_to(self, other: "Game") -> dict[str, Any]:
        """The changes by which `updated` gives exactly `other`."""
        if other.model == self.model:
            return {name: v for name, v in other._values.items() if v != self[name]}
        unaided = {name: one.default for name, one in other.parameters.items()}
        unaided |= self._carried_to(other.model)
        return {"model": other.model} | {
            name: value
            for name, value in other._values.items()
            if value != unaided[name] or value != self._values.get(name)
        }

    def to_json(self) -> dict[str, Any]:
        """Plain values that `updated` reads back exactly. A built-in model goes by its name."""
        plain = {k: str(v) if isinstance(v, Mix) else v for k, v in self._values.items()}
        return plain | {"model": self.model.key or self.model.text}

    def to_stored(self) -> dict[str, Any]:
        """As `to_json`, but with the model's text, which no later release can change."""
        return self.to_json() | {"model": self.model.text}

    def check_group_size(self, group_size: int) -> None:
        for name, declared in self.model.definition.declarations.items():
            if declared.up_to_group_size and self[name] > group_size:
                one = cast(p.Real, declared.parameter)
                raise InputError(
                    f"{one.word} must be from {one.low:g} to the group size, {group_size}, "
                    f"not {one.format(self[name])}"
                )

    def caption(self, *names: str) -> str:
        """Such as "a = 2.7, b = 0.15": the model's main parameters, unless others are named."""
        return self.describe({name: self[name] for name in names or self.caption_names()})

    def caption_names(self) -> tuple[str, ...]:
        """The model's main parameters, and each variation of the dynamics that is in force."""
        varied = (
            one for one in p.VARIATIONS if self._values.get(one.name) not in (None, one.default)
        )
        return (*self.model.definition.caption, *(one.name for one in varied))

    def describe(self, changes: Mapping[str, Any]) -> str:
        """Checked values as a caption. They are of this model, unless they hold another."""
        model = changes.get("model", self.model)
        known = _parameters(model, self._COMMON)
        shown = ((known[name], value) for name, value in changes.items() if name != "model")
        parts = [f"{one.symbol} = {one.format(value)}" for one, value in shown]
        return ", ".join([f"model {model.name}", *parts] if "model" in changes else parts)

    def reference_lines(self, group_size: int = p.GROUP_SIZE.default) -> dict[str, float]:
        """Payoffs to mark on a plot, by label."""
        names = parameter_values(self) | {"G": np.float64(self._group_size(group_size))}
        with np.errstate(all="ignore"):
            lines = {label: float(t(names)) for label, t in self.model.definition.lines.items()}
        return {label: level for label, level in lines.items() if math.isfinite(level)}

    def _group_size(self, otherwise: int) -> int:
        return p.GROUP_SIZES.get(self._values.get("neighborhood", ""), otherwise)


class Settings(Game):
    """A game on a lattice: all that fixes a run from a random start."""

    _COMMON = (p.MUTATION, *p.LATTICE_PARAMETERS)

    def __init__(self, model: Any = None, **values: Any) -> None:
        super().__init__(model, **values)
        self.noise: float = self["noise"]
        self.size: tuple[int, int] = self["size"]  # (width, height)
        self.neighborhood: str = self["neighborhood"]
        self.groups: str = self["groups"]
        self.start: Mix = self["start"]
        self.seed: int = self["seed"]
        self.engine: str = self["engine"]
        self.group_size = p.GROUP_SIZES[self.neighborhood]
        self.check_group_size(self.group_size)
        payoff_table(self, self.group_size)  # refuses a payoff that is not finite

    @property
    def shape(self) -> tuple[int, int]:
        """(height, width): the shape of the cell array."""
        return self.size[1], self.size[0]

    @property
    def sites(self) -> int:
        return self.size[0] * self.size[1]
