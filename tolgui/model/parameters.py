"""The kinds of parameter, and those that every model has. Fields and flags derive from here."""

import re
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from tolgui.base.errors import InputError
from tolgui.base.numbers import format_real, parse_real, parse_whole
from tolgui.model.strategies import Mix

T = TypeVar("T")
MIN_SIDE, MAX_SIDE = 8, 12_800
GROUP_SIZES = {"von-neumann": 5, "moore": 9}


@dataclass(frozen=True)
class Parameter(Generic[T]):
    name: str  # the Python keyword
    label: str  # as the window shows it
    symbol: str  # as a caption shows it
    default: T
    help: str

    @property
    def word(self) -> str:
        """The name in messages; with two dashes in front, the flag."""
        return self.name.replace("_", "-")

    def parse(self, value: object) -> T:
        """Check a value, or read it from text. Raises `InputError`."""
        raise NotImplementedError

    def format(self, value: T) -> str:
        """Text that `parse` reads back exactly."""
        return str(value)


@dataclass(frozen=True)
class Real(Parameter[float]):
    low: float
    high: float
    step: float = 0.1  # of one key press in the window

    def parse(self, value: object) -> float:
        number = parse_real(value, self.word)
        if not self.low <= number <= self.high:
            raise InputError(f"{self.word} must be from {self.low:g} to {self.high:g}, not {value}")
        return number

    def format(self, value: float) -> str:
        return format_real(value)


@dataclass(frozen=True)
class Whole(Parameter[int]):
    low: int
    high: int

    def parse(self, value: object) -> int:
        number = parse_whole(value, self.word)
        if not self.low <= number <= self.high:
            raise InputError(f"{self.word} must be from {self.low} to {self.high}, not {value}")
        return number


@dataclass(frozen=True)
class Choice(Parameter[str]):
    choices: tuple[str, ...]

    def parse(self, value: object) -> str:
        if not isinstance(value, str) or value not in self.choices:
            raise InputError(f"{self.word} must be one of {', '.join(self.choices)}, not {value!r}")
        return value


@dataclass(frozen=True)
class Size(Parameter[tuple[int, int]]):
    """(width, height), from 400, "800x200" or a pair."""

    def parse(self, value: object) -> tuple[int, int]:
        parts: Any = re.split("[xX×]", value) if isinstance(value, str) else value
        parts = parts if isinstance(parts, tuple | list) else [parts]
        try:
            sides = [parse_whole(part, self.word) for part in parts]
        except InputError:
            sides = []
        if len(sides) not in (1, 2) or not all(MIN_SIDE <= side <= MAX_SIDE for side in sides):
            raise InputError(
                f"{self.word} must be a side from {MIN_SIDE} to {MAX_SIDE}, or two of them as in "
                f"800x200; got {value!r}"
            )
        return sides[0], sides[-1]

    def format(self, value: tuple[int, int]) -> str:
        return str(value[0]) if value[0] == value[1] else f"{value[0]}x{value[1]}"


@dataclass(frozen=True)
class Shares(Parameter[Mix]):
    """A mix of the strategies that its default names. `Model.shares` fits one to a model."""

    def parse(self, value: object) -> Mix:
        return Mix.parse(value, self.word, names=self.default.names)

    def format(self, value: Mix) -> str:
        text = str(value)
        return "all" if "+" in text and set(value.weights) == {1.0} else text


# fmt: off
MUTATION = Real(
    "mutation", "Mutation μ", "μ", 0.0,
    "The chance that an update gives a player one of the other strategies, in place of imitation. "
    "Above 0, nothing dies out.",
    0, 1, 0.001,
)
GROUPS = Choice(
    "groups", "Payoff from", "groups", "all",
    "Whose games make a player's payoff. all: every group it belongs to. own: only the group "
    "centred on it.",
    ("all", "own"),
)
NOISE = Real(
    "noise", "Noise K", "K", 0.5,
    "How often players copy a neighbour who earns less. At 0 they never do.",
    0, 1000, 0.05,
)
SIZE = Size(
    "size", "Size", "size", (400, 400),
    "The lattice's side, or width x height as in 800x200. Its edges wrap around.",
)
NEIGHBORHOOD = Choice(
    "neighborhood", "Neighbourhood", "neighbourhood", "von-neumann",
    "Who plays with and copies whom. von-neumann: 4 neighbours, groups of 5. moore: 8 "
    "neighbours, groups of 9.",
    tuple(GROUP_SIZES),
)
START = Shares(  # `Model.shares` gives it a model's strategies
    "start", "Start mix", "start", Mix((1.0, 1.0), ("A", "B")),
    "The starting mix: names for equal shares (AB or A+B), all, or shares (A=0.1,B=0.9).",
)
SEED = Whole(
    "seed", "Seed", "seed", 1,
    "Fixes every random choice: the same settings and seed give the same run.",
    0, 2**63 - 1,
)
ENGINE = Choice(
    "engine", "Engine", "engine", "auto",
    "exact: true random sequential update. vector: many tiles at once, several times faster. "
    "auto: vector at sizes where it is shown to agree with exact.",
    ("auto", "exact", "vector"),
)
THREADS = Whole(
    "threads", "Threads", "threads", 0,
    "Cores for one large lattice on the vector engine; 0 takes all. The result does not depend "
    "on it.",
    0, 1024,
)
GROUP_SIZE = Whole(
    "group_size", "Group size G", "G", 5,
    "The number of players in one game of a well-mixed population.",
    2, 25,
)
MCS = Whole(
    "mcs", "Steps", "MCS", 1000,
    "Monte Carlo steps to run. In one, each player has one chance on average to change.",
    0, 10**12,
)
DISCARD = Whole(
    "discard", "Discard", "discard", 0,
    "The first steps, left out of the means.",
    0, 10**12,
)
EVERY = Whole(
    "every", "MCS per frame", "every", 1,
    "Steps between two frames of a movie or two rows of a series.",
    1, 10**9,
)
REPLICAS = Whole(
    "replicas", "Replicas", "replicas", 1,
    "Independent repeats, each with its own seed.",
    1, 1_000_000,
)
WORKERS = Whole(
    "workers", "Workers (0: all)", "workers", 0,
    "Runs computed at once; 0 takes one per core.",
    0, 1024,
)
# fmt: on

LATTICE_PARAMETERS: tuple[Parameter[Any], ...] = (
    NOISE,
    SIZE,
    NEIGHBORHOOD,
    GROUPS,
    START,
    SEED,
    ENGINE,
)
VARIATIONS: tuple[Parameter[Any], ...] = (MUTATION, GROUPS)
