"""`Model`: strategies, parameters and the payoff of one game, read from a file."""

import functools
import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from tolgui.base.errors import InputError
from tolgui.model import catalog
from tolgui.model import parameters as p
from tolgui.model.document import clean
from tolgui.model.errors import ModelError, likely
from tolgui.model.palette import DEFAULT_PALETTE, Palette
from tolgui.model.reader import read_definition
from tolgui.model.strategies import Mix, joint

_definition = functools.lru_cache(maxsize=32)(read_definition)


class Model:
    """A checked model. It is its text: two with the same text are equal."""

    def __init__(self, text: str, source: str = "") -> None:
        """`source` names the file in messages."""
        self.text, self.source = clean(text), source
        try:
            self.definition = found = _definition(self.text)
        except ModelError as error:
            raise ModelError(error.problem, error.line, source) from None
        self.name, self.about = found.name, found.about
        self.strategies = tuple(found.strategies)  # names, in code order
        self.labels = tuple(one.label for one in found.strategies.values())
        self.order = tuple(map(self.strategies.index, found.order))  # codes, as a phase lists them
        self.parameters = tuple(one.parameter for one in found.declarations.values())

    @classmethod
    def parse(cls, text: str, source: str = "") -> "Model":
        """The model with this text. No file is read."""
        return cls(text, source)

    @classmethod
    def load(cls, given: "Model | str | os.PathLike[str] | None") -> "Model":
        """The model with this name, path or text. None is the default model."""
        if given is None:
            return default_model()
        if isinstance(given, Model):
            return given
        if not isinstance(given, str | os.PathLike):
            raise InputError(f"model must be a name, a path or a Model, not {given!r}")
        if isinstance(given, str) and "\n" in given:
            return cls(given)
        return cls(*catalog.find(given))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self.text == other.text

    def __hash__(self) -> int:
        return hash(self.text)

    def __reduce__(self) -> tuple[Callable[..., "Model"], tuple[str, str]]:
        return Model, (self.text, self.source)

    def __repr__(self) -> str:
        return f"<Model {self.name!r}: {', '.join(self.strategies)}>"

    @functools.cached_property
    def key(self) -> str:
        """The name of the built-in model with this very text, or ""."""
        return next((n for n in catalog.BUILT_IN if catalog.built_in_text(n) == self.text), "")

    def phase_name(self, amounts: Iterable[float]) -> str:
        """Name the strategies whose amount (in code order) is above zero."""
        alive = [amount > 0 for amount in amounts]
        return joint(self.strategies).join(self.strategies[c] for c in self.order if alive[c])

    def members(self, phase: str) -> tuple[int, ...]:
        """The codes of a phase's strategies, rising."""
        weights = self.mix(phase, "a phase").weights if phase else ()
        return tuple(code for code, weight in enumerate(weights) if weight)

    def by_name(self, amounts: Iterable[float]) -> dict[str, float]:
        """Amounts in code order, as a mapping from the strategies' names."""
        return {name: float(x) for name, x in zip(self.strategies, amounts, strict=True)}

    def mix(self, value: object, name: str = "start") -> Mix:
        return Mix.parse(value, name, names=self.strategies)

    def shares(self, parameter: p.Shares, default: object = "all") -> p.Shares:
        """A parameter that holds a mix, for this model's strategies."""
        return replace(parameter, default=self.mix(default, parameter.word))

    def palette(self, name: str = DEFAULT_PALETTE) -> Palette:
        palettes = self.definition.palettes
        if name not in palettes:
            raise InputError(f"unknown palette {name!r}; {likely(str(name), palettes)}")
        return palettes[name]

    def example(self, kind: str) -> dict[str, Any]:
        """The file's settings worth watching, for "lattice", "mixed", "invasion" or "sweep"."""
        return dict(self.definition.examples.get(kind, {}))


@functools.cache
def default_model() -> Model:
    return Model.load(catalog.DEFAULT)
