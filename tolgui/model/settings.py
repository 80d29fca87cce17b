"""Checked, immutable sets of parameter values."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Self

from tolgui.base.errors import InputError
from tolgui.model import parameters as p
from tolgui.model.strategies import Mix


@dataclass(frozen=True, kw_only=True)
class Game:
    """The parameters of one game. Construction checks each value and accepts it as text."""

    r: float = p.R.default
    gamma: float = p.GAMMA.default
    threshold: int = p.THRESHOLD.default
    sigma: float = p.SIGMA.default
    lone_rule: str = p.LONE_RULE.default

    def __post_init__(self) -> None:
        for name, value in self.values().items():
            object.__setattr__(self, name, p.PARAMETERS[name].parse(value))

    def values(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def updated(self, changes: Mapping[str, Any]) -> Self:
        values = self.values()
        if unknown := sorted(set(changes) - set(values)):
            raise InputError(f"{unknown[0]!r} is not a parameter; use {', '.join(values)}")
        return type(self)(**(values | dict(changes)))

    def to_json(self) -> dict[str, Any]:
        """Plain values that `updated` reads back exactly."""
        return {k: str(v) if isinstance(v, Mix) else v for k, v in self.values().items()}

    def check_group_size(self, group_size: int) -> None:
        if self.threshold > group_size:
            raise InputError(
                f"threshold must be from 0 to the group size, {group_size}, not {self.threshold}"
            )

    def caption(self, *names: str) -> str:
        """Such as "r = 2.7, γ = 0.15, H = 2", for these three unless others are named."""
        shown = [p.PARAMETERS[name] for name in names or ("r", "gamma", "threshold")]
        return ", ".join(f"{one.symbol} = {one.format(getattr(self, one.name))}" for one in shown)


@dataclass(frozen=True, kw_only=True)
class Settings(Game):
    """A game on a lattice: all that fixes a run from a random start."""

    noise: float = p.NOISE.default
    size: tuple[int, int] = p.SIZE.default  # (width, height)
    neighborhood: str = p.NEIGHBORHOOD.default
    start: Mix = p.START.default
    seed: int = p.SEED.default
    engine: str = p.ENGINE.default

    def __post_init__(self) -> None:
        super().__post_init__()
        self.check_group_size(self.group_size)

    @property
    def group_size(self) -> int:
        return p.GROUP_SIZES[self.neighborhood]

    @property
    def shape(self) -> tuple[int, int]:
        """(height, width): the shape of the cell array."""
        return self.size[1], self.size[0]

    @property
    def sites(self) -> int:
        return self.size[0] * self.size[1]
