"""What a lattice file holds, before its values are given strategies."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tolgui.base.arrays import Bytes
from tolgui.base.errors import InputError
from tolgui.model.parameters import MAX_SIDE, MIN_SIDE

Color = tuple[int, int, int]
_MOST_VALUES = 255
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)
_STAMP = re.compile(rb"tolgui (\d{1,5})x(\d{1,5}) ([#\w]+=\w+(?:,[#\w]+=\w+)*);")


@dataclass(frozen=True)
class Value:
    """One of the different things that a file's cells hold."""

    text: str  # as codes spell it: "M", "2" or "#440154"
    place: str = ""  # where it first occurs
    color: Color | None = None  # set if it is to be judged by its looks
    minor: bool = False  # a few blended pixels, which may share a strategy with another colour


@dataclass(frozen=True)
class Sheet:
    indices: Bytes  # (height, width), into `values`
    values: tuple[Value, ...]
    doubts: tuple[str, ...] = ()  # guesses about the layout, each with its cause and remedy
    legend: str = ""  # the codes that a file of our own declares
    own: bool = False  # laid out exactly as we write it, so the usual codes are no guess
    block: int = 1  # the side of the squares that an enlarged picture is made of

    def cells(self, strategies: Sequence[int]) -> Bytes:
        """`strategies` has a code for each value."""
        return np.array(strategies, np.uint8)[self.indices]

    def shrunk(self, factor: int) -> "Sheet":
        """With a cell for each square of `factor` pixels a side, which divides `block`."""
        return replace(self, indices=self.indices[::factor, ::factor], block=1)


class Vocabulary:
    """Numbers the values of a file in the order in which they are met."""

    def __init__(self) -> None:
        self.values: list[Value] = []
        self._by_text: dict[str, int] = {}
        self._by_token: dict[str, int] = {}

    def encode(self, tokens: Sequence[str], place: Callable[[int], str]) -> bytes:
        """An index for each token. A string stands for its characters, and is much quicker."""
        distinct = set(tokens)
        if not distinct <= self._by_token.keys():
            for position, token in enumerate(tokens):
                if token not in self._by_token:
                    self._add(token, place(position))
        if isinstance(tokens, str):
            table = {ord(token): self._by_token[token] for token in distinct}
            return tokens.translate(table).encode("latin-1")
        return bytes(map(self._by_token.__getitem__, tokens))

    def _add(self, token: str, place: str) -> None:
        text = plain(token)
        if not text:
            raise InputError(f"{place} is empty; every cell needs a strategy")
        if text not in self._by_text:
            if len(self.values) == _MOST_VALUES:
                raise InputError(
                    f"it holds over {_MOST_VALUES} different values, such as {text[:30]!r} at "
                    f"{place}, so they are not strategies"
                )
            self._by_text[text] = len(self.values)
            self.values.append(Value(text, place))
        self._by_token[token] = self._by_text[text]


def is_number(token: str) -> bool:
    return _NUMBER.fullmatch(token) is not None


def plain(token: str) -> str:
    """One spelling for each number, so that 1, 1.0 and 1,0e0 are the same value."""
    token = token.strip()
    if not is_number(token):
        return token
    return repr(float(token.replace(",", ".")) + 0.0).removesuffix(".0")


def check_shape(height: int, width: int) -> None:
    if not (min(height, width) >= MIN_SIDE and max(height, width) <= MAX_SIDE):
        raise InputError(
            f"it is {width} wide and {height} high; each side must be from {MIN_SIDE} to {MAX_SIDE}"
        )


def stamp(cells: Bytes, keys: Sequence[object], names: Sequence[str]) -> str:
    """The comment by which an export declares its size and its codes."""
    legend = ",".join(f"{key}={name}" for key, name in zip(keys, names, strict=True))
    return f"tolgui {cells.shape[1]}x{cells.shape[0]} {legend};"


def read_stamp(comment: bytes, shape: tuple[int, ...]) -> tuple[str, bool]:
    """The legend of a stamp within `comment`, and whether the size is still the declared one."""
    found = _STAMP.search(comment)
    if not found:
        return "", False
    return found[3].decode(), (int(found[2]), int(found[1])) == shape
