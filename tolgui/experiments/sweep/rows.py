"""What a sweep stores of each run and of each point."""

import functools
import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Self

from tolgui.model.model import Model


def quantities(model: Model) -> tuple[str, ...]:
    return *model.strategies, "payoff"


@dataclass(frozen=True, kw_only=True)
class _Row:
    point: int
    phase: str = ""
    numbers: Mapping[str, float | None] = field(default_factory=dict)  # by quantity
    status: str

    @classmethod
    def number_names(cls, model: Model) -> tuple[str, ...]:
        return quantities(model)

    @classmethod
    def columns(cls, model: Model) -> list[str]:
        names = (
            cls.number_names(model) if one.name == "numbers" else [one.name] for one in fields(cls)
        )
        return [name for several in names for name in several]

    def to_json(self) -> dict[str, Any]:
        """Flat, since no strategy's name begins with a small letter."""
        found: dict[str, Any] = {}
        for one in fields(self):
            value = getattr(self, one.name)
            found |= value if one.name == "numbers" else {one.name: value}
        return found

    @classmethod
    def from_json(cls, model: Model, stored: Mapping[str, Any]) -> Self:
        """Raises LookupError, TypeError or ValueError for what `to_json` cannot have made."""
        kinds: dict[str, Any] = {one.name: one.type for one in fields(cls) if one.name != "numbers"}
        numbers = {name: stored[name] for name in cls.number_names(model)}
        if not all(isinstance(stored[name], kind) for name, kind in kinds.items()):
            raise TypeError("a value of the wrong type")
        if not all(x is None or math.isfinite(x) for x in numbers.values()):
            raise ValueError("a number that is not finite")
        measured = None not in (numbers[name] for name in quantities(model))
        if not ((members(model, stored["phase"]) and measured) or stored["status"] == "failed"):
            raise ValueError("a result without its numbers")
        return cls(numbers=numbers, **{name: stored[name] for name in kinds})


@functools.lru_cache(maxsize=1024)
def members(model: Model, phase: str) -> tuple[int, ...]:
    return model.members(phase)


@dataclass(frozen=True, kw_only=True)
class RunRow(_Row):
    """Its status is "done" or "failed"."""

    attempt: int  # 0, then one more for each retry
    replica: int
    seed: int = 0
    method: str  # "random", "annealed", "patches", "contest AB/AC" or "replicator"
    size: str = ""
    mcs: int = 0
    engine: str = ""
    doubt: str = ""
    note: str = ""  # the invaders, the kind of attractor, or the error


@dataclass(frozen=True, kw_only=True)
class PointRow(_Row):
    """Its status is "sure", "unsure" or "failed". Each mean has a standard error, as "A_se"."""

    doubt: str
    replicas: int
    agreeing: int  # those that ended in `phase`, which the means cover
    retries_used: int
    method: str
    size_used: str
    mcs_used: int
    engine_used: str
    note: str
    parameters: str  # a JSON object

    @classmethod
    def number_names(cls, model: Model) -> tuple[str, ...]:
        return *quantities(model), *(f"{name}_se" for name in quantities(model))

    @property
    def mutating(self) -> bool:
        """Then nothing dies out, and `phase` only lists the strategies."""
        return json.dumps("mutation") in self.parameters  # which holds it only if above 0
