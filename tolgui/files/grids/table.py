"""A lattice as a table with a line per cell: x, y and the strategy."""

import array
import re
from collections.abc import Iterable, Sequence

import numpy as np

from tolgui.base.errors import InputError
from tolgui.files.grids.lines import Line
from tolgui.files.grids.sheet import Sheet, Vocabulary, check_shape, is_number, plain
from tolgui.model.parameters import MAX_SIDE, MIN_SIDE

# What a header may call the three columns.
_TITLES = (
    ("x", "col", "column", "j"),
    ("y", "row", "i"),
    ("strategy", "strat", "s", "state", "type", "code", "value"),
)


def is_entry(line: Line) -> bool:
    """Whether it is too short for a row of a grid, and holds two coordinates and more."""
    words = line.words()
    return line.has_cells and 3 <= len(words) < MIN_SIDE and sum(map(is_number, words)) >= 2


def read_table(above: Sequence[Line], lines: Iterable[Line], count: int) -> Sheet:
    """`above` are the lines before the first entry, and `count` is its number of columns."""
    (x_at, y_at, value_at), doubts = _columns(above, count)
    vocabulary, values = Vocabulary(), bytearray()
    xs, ys, numbers = array.array("i"), array.array("i"), array.array("i")
    for line in filter(lambda line: line.has_cells, lines):
        words, place = line.words(), f"line {line.number}"
        if len(words) != count:
            raise InputError(f"{place} has {len(words)} columns and the first entry has {count}")
        if len(values) == MAX_SIDE**2:
            raise InputError(f"it lists more cells than a lattice of {MAX_SIDE} by {MAX_SIDE} has")
        xs.append(_coordinate(words[x_at], place))
        ys.append(_coordinate(words[y_at], place))
        numbers.append(line.number)
        values += vocabulary.encode([words[value_at]], lambda _, place=place: place)  # type: ignore[misc]
    x, y = np.asarray(xs), np.asarray(ys)
    left, top = int(x.min()), int(y.min())
    height, width = int(y.max()) - top + 1, int(x.max()) - left + 1
    check_shape(height, width)
    sites = (y - top) * width + (x - left)
    _check_each_once(sites.astype(np.int64), numbers, (height, width), (top, left))
    indices = np.empty(height * width, np.uint8)
    indices[sites] = np.frombuffer(values, np.uint8)
    if (left, top) not in ((0, 0), (1, 1)):
        doubts += (f"its corner is x = {left}, y = {top} and not 0, 0 or 1, 1; lines may be lost",)
    return Sheet(indices.reshape(height, width), tuple(vocabulary.values), doubts)


def _columns(above: Sequence[Line], count: int) -> tuple[Sequence[int], tuple[str, ...]]:
    """Where x, y and the strategy stand, by the header if there is one; and any doubt."""
    for line in reversed(above):
        titles = [word.casefold() for word in line.words()]
        found = [next((titles.index(n) for n in names if n in titles), -1) for names in _TITLES]
        if len(titles) != count or -1 in found[:2]:
            continue
        if count == 3:
            found[2] = 3 - found[0] - found[1]
        if found[2] >= 0:
            doubt = "i was read as the row and j as the column; call them x and y to be sure"
            return found, (doubt,) if titles[found[1]] == "i" else ()
    if count > 3:
        raise InputError(
            f"it has {count} columns: too few for a grid, which needs {MIN_SIDE}; as a table of "
            "cells it needs a header that names x, y and strategy"
        )
    return (0, 1, 2), ()


def _coordinate(word: str, place: str) -> int:
    text = word if word.isdecimal() else plain(word)
    if not re.fullmatch("-?[0-9]{1,8}", text):
        raise InputError(f"{place} holds {word[:30]!r} where a whole coordinate belongs")
    return int(text)


def _check_each_once(
    sites: np.typing.NDArray[np.int64],
    numbers: Sequence[int],
    shape: tuple[int, int],
    corner: tuple[int, int],
) -> None:
    def name(site: int) -> str:
        return f"x = {site % shape[1] + corner[1]}, y = {site // shape[1] + corner[0]}"

    listed, firsts = np.unique(sites, return_index=True)
    if len(listed) < len(sites):
        again = np.setdiff1d(np.arange(len(sites)), firsts)[0]
        raise InputError(
            f"line {numbers[again]} gives the cell {name(sites[again])} a second time; "
            "if the file holds several snapshots, keep one"
        )
    if missing := shape[0] * shape[1] - len(listed):
        first = int((listed == np.arange(len(listed))).sum())
        raise InputError(
            f"no line gives the cell {name(first)}; {missing:,} of {shape[1]} × {shape[0]} cells "
            "are missing"
        )
