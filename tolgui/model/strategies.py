"""The four strategies, mixes of them, and the names of phases."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import IntEnum

from tolgui.base.errors import InputError
from tolgui.base.numbers import format_real, parse_real


class Strategy(IntEnum):
    """The value is the code a cell holds and the index into every per-strategy array."""

    C = 0
    D = 1
    L = 2
    M = 3


C, D, L, M = Strategy
LETTERS = "CDLM"
NAMES = ("Cooperator", "Defector", "Loner", "Tolerant")
PHASE_ORDER = (D, C, M, L)


def phase_name(amounts: Iterable[float]) -> str:
    """Name the strategies whose amount (in code order) is above zero, as in "DCM"."""
    alive = [amount > 0 for amount in amounts]
    return "".join(strategy.name for strategy in PHASE_ORDER if alive[strategy])


def by_letter(amounts: Iterable[float]) -> dict[str, float]:
    """Turn per-strategy amounts in code order into {"C": …, "D": …, "L": …, "M": …}."""
    return {letter: float(amount) for letter, amount in zip(LETTERS, amounts, strict=True)}


@dataclass(frozen=True)
class Mix:
    """Relative weights of the strategies, in code order, kept as they were given."""

    weights: tuple[float, ...]

    def __post_init__(self) -> None:
        if len(self.weights) != len(LETTERS) or min(self.weights) < 0:
            raise InputError("a mix needs a share of 0 or more for each of C, D, L and M")
        if not 0 < sum(self.weights) < float("inf"):
            raise InputError("a mix needs at least one strategy with a finite share above 0")

    @classmethod
    def parse(cls, value: object, name: str = "start") -> "Mix":
        """Read "DM" (equal shares), "D=0.1,M=0.9" or a mapping from letters to shares."""
        if isinstance(value, Mix):
            return value
        pairs = _pairs(value, name)
        shares = {str(letter).strip().upper(): share for letter, share in pairs}
        if not shares or len(shares) < len(pairs) or not set(shares) <= set(LETTERS):
            raise _bad_mix(value, name)
        return cls(tuple(parse_real(shares.get(s, 0), f"{name} share of {s}") for s in LETTERS))

    @property
    def fractions(self) -> tuple[float, ...]:
        return tuple(weight / sum(self.weights) for weight in self.weights)

    @property
    def phase(self) -> str:
        return phase_name(self.weights)

    def __str__(self) -> str:
        present = {s: weight for s, weight in by_letter(self.weights).items() if weight}
        if set(present.values()) == {1.0}:
            return "".join(present)
        return ",".join(f"{s}={format_real(weight)}" for s, weight in present.items())


def _pairs(value: object, name: str) -> list[tuple[object, object]]:
    if isinstance(value, Mapping):
        return list(value.items())
    if not isinstance(value, str):
        raise _bad_mix(value, name)
    if "=" not in value:
        return [(letter, 1) for letter in re.sub(r"[\s,;]", "", value)]
    # A comma separates entries only before a letter, so "D=0,1,M=0,9" keeps its decimal commas.
    entries = re.split(r"[\s,;]+(?=[A-Za-z])", value.strip())
    return [(entry.partition("=")[0], entry.partition("=")[2]) for entry in entries]


def _bad_mix(value: object, name: str) -> InputError:
    return InputError(
        f"{name} must name each of C, D, L, M at most once, as in DM or D=0.1,M=0.9; got {value!r}"
    )
