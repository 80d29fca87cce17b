"""Mixes of strategies, as people type them."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from tolgui.base.errors import InputError
from tolgui.base.numbers import format_real, parse_real

FEWEST_STRATEGIES, MOST_STRATEGIES = 2, 8


def joint(names: Iterable[str]) -> str:
    """What stands between names in a phase: nothing if all the model's are single letters."""
    return "" if all(len(name) == 1 for name in names) else "+"


@dataclass(frozen=True)
class Mix:
    """Relative weights of a model's strategies, in code order, kept as they were given."""

    weights: tuple[float, ...]
    names: tuple[str, ...]

    def __post_init__(self) -> None:
        if len(self.weights) != len(self.names) or min(self.weights) < 0:
            raise InputError(
                f"a mix needs a share of 0 or more for each of {', '.join(self.names)}"
            )
        if not 0 < sum(self.weights) < float("inf"):
            raise InputError("a mix needs at least one strategy with a finite share above 0")

    @classmethod
    def parse(cls, value: object, name: str = "start", *, names: tuple[str, ...]) -> "Mix":
        """Read "AB" or "A+B" (equal shares), "all", "A=1,B=3" or a mapping of names to shares."""
        pairs = _pairs(value, names)
        shares = {_known(str(word).strip(), names): share for word, share in pairs}
        if not shares or len(shares) < len(pairs) or None in shares:
            first, second = names[:2]
            raise InputError(
                f"{name} must name each of {', '.join(names)} at most once, as in "
                f"{first}{joint(names)}{second} or {first}=0.1,{second}=0.9; "
                f"got {str(value) if isinstance(value, Mix) else value!r}"
            )
        weights = (parse_real(shares.get(one, 0), f"{name} share of {one}") for one in names)
        return cls(tuple(weights), names)

    @property
    def fractions(self) -> tuple[float, ...]:
        return tuple(weight / sum(self.weights) for weight in self.weights)

    @property
    def present(self) -> dict[str, float]:
        return {name: w for name, w in zip(self.names, self.weights, strict=True) if w}

    def __str__(self) -> str:
        if set(self.present.values()) == {1.0}:
            return joint(self.names).join(self.present)
        return ",".join(f"{name}={format_real(weight)}" for name, weight in self.present.items())


def _known(word: str, names: tuple[str, ...]) -> str | None:
    """The name that `word` spells, in any case if that leaves no doubt."""
    found = [word] if word in names else [name for name in names if name.lower() == word.lower()]
    return found[0] if len(found) == 1 else None


def _pairs(value: object, names: tuple[str, ...]) -> list[tuple[object, object]]:
    if isinstance(value, Mix):
        return list(value.present.items())
    if isinstance(value, Mapping):
        return list(value.items())
    if not isinstance(value, str):
        return []
    if "=" in value:
        # A comma parts entries only before a letter, so "A=0,1,B=0,9" keeps its decimal commas.
        entries = re.split(r"[\s,;+]+(?=[A-Za-z])", value.strip())
        return [(entry.partition("=")[0], entry.partition("=")[2]) for entry in entries]
    if value.strip() == "all":
        return [(name, 1) for name in names]
    words = re.findall(r"[^\s,;+]+", value)
    parts = ([word] if _known(word, names) else re.findall(r".\d*", word) for word in words)
    return [(part, 1) for several in parts for part in several]
