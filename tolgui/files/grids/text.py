"""A lattice as text: a line per row, under whatever title and header a program gave it."""

import itertools
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from typing import BinaryIO

import numpy as np

from tolgui.base.arrays import Bytes
from tolgui.base.errors import InputError
from tolgui.files.grids.lines import Line, lines_of
from tolgui.files.grids.sheet import Sheet, Vocabulary, check_shape, is_number, plain
from tolgui.files.grids.table import is_entry, read_table
from tolgui.model.parameters import MAX_SIDE, MIN_SIDE
from tolgui.model.strategies import MOST_STRATEGIES

Known = Callable[[str], bool]  # whether a value stands for a strategy
_MOST_LINES = 4 * MAX_SIDE
_KEEP_ONE = "if it holds several snapshots, keep one"


def read_text(file: BinaryIO, is_strategy: Known) -> Sheet:
    stream = lines_of(file)
    lines = list(itertools.islice(stream, _MOST_LINES))
    symbols = _symbols(lines)

    def known(text: str) -> bool:
        return text in symbols or is_strategy(text)

    first = next((i for i, line in enumerate(lines) if _is_row(line, known)), None)
    entries = [i for i, line in enumerate(lines[: first or None][:200]) if is_entry(line)]
    if first != 0 and len(entries) >= MIN_SIDE:
        count = Counter(len(lines[i].words()) for i in entries).most_common(1)[0][0]
        start = next(i for i in entries if _starts_table(lines[i], count))
        return read_table(lines[:start], itertools.chain(lines[start:], stream), count)
    if first is None:
        raise InputError(
            f"it is no session, image or array, and as a text grid no line holds {MIN_SIDE} or "
            "more names or codes of strategies"
        )
    if next(stream, None):
        raise InputError(f"it is larger than a grid of {MAX_SIDE} by {MAX_SIDE} can be")
    last = max(i for i, line in enumerate(lines) if line.has_cells)
    return _grid(lines[:first], lines[first : last + 1], lines[last + 1 :], known)


def write_text(file: BinaryIO, cells: Bytes, names: Sequence[str], separator: str) -> None:
    """Without a separator, names longer than a letter get a space."""
    letters = "".join(names).encode()
    for row in cells:
        if len(letters) == len(names):
            line = separator.join(row.tobytes().translate(letters.ljust(256)).decode())
        else:
            line = (separator or " ").join([names[code] for code in row.tolist()])
        file.write(f"{line}\n".encode())


def _symbols(lines: Sequence[Line]) -> set[str]:
    """The few values that the last lines are made of, if they look like rows."""
    rows = [line.cells() for line in lines[-200:] if line.has_cells]
    rows = [row for row in rows if len(row) == len(rows[-1]) >= MIN_SIDE][-MIN_SIDE:]
    symbols = {plain(cell) for row in rows for cell in set(row)}
    return symbols if len(rows) == MIN_SIDE and len(symbols) <= MOST_STRATEGIES else set()


def _starts_table(line: Line, count: int) -> bool:
    words = line.words()
    return len(words) == count and sum(map(is_number, words)) >= 2 and "=" not in words


def _is_row(line: Line, known: Known) -> bool:
    """Whether it is meant as cells, perhaps with a slip, and not as a title or header."""
    cells = line.cells() if line.has_cells else ""
    if len(cells) < MIN_SIDE or (_numbers_columns(cells) and not _all(cells, known)):
        return False
    if isinstance(cells, str) and len(line.words()) == 1 and not cells.isalnum():
        return _share(cells, known) > 0.75  # a date or a formula is no row of digits
    return _share(cells, lambda text: known(text) or is_number(text)) > 0.5


def _share(cells: Sequence[str], test: Known) -> float:
    return sum(count for cell, count in Counter(cells).items() if test(plain(cell))) / len(cells)


def _all(cells: Sequence[str], test: Known) -> bool:
    return _share(cells, test) == 1


def _counts_up(cells: Sequence[str]) -> bool:
    return any(all(plain(c) == str(n) for n, c in enumerate(cells, start)) for start in (0, 1))


def _numbers_columns(cells: Sequence[str]) -> bool:
    return (
        _counts_up(list(itertools.dropwhile(lambda cell: not is_number(cell), cells)) or cells)
        and sum(map(is_number, cells)) >= MIN_SIDE
    )


def _grid(above: list[Line], body: list[Line], below: list[Line], known: Known) -> Sheet:
    rows = [line for line in body if line.has_cells]
    skip = _margin(rows, known, headed=any(line.has_cells for line in above))
    width, vocabulary, encoded = _usual_width(rows), Vocabulary(), []
    for line in body:
        if line.empty_cells >= width:
            raise InputError(f"line {line.number} is a row of empty cells; each needs a strategy")
        if line.has_cells:
            cells = _cells(line, width, skip, known)
            encoded.append(vocabulary.encode(cells, partial(_place, line, skip)))
    shape = height, _ = len(rows), width - skip
    held = {value.text for value in vocabulary.values}
    doubts = [
        _check_above(line, rows[0], shape, lambda text: known(text) or text in held)
        for line in above
        if line.has_cells
    ]
    doubts.append(_check_stacking(rows, shape, numeric=all(map(is_number, held))))
    empty = [line.number for line in (*above, *below) if line.empty_cells >= width]
    if empty and height + len(empty) == shape[1]:
        doubts.append(
            f"line {empty[0]}, a row of empty cells, was skipped, though the lattice would be "
            "square with it; fill it or delete it"
        )
    check_shape(*shape)
    indices = np.frombuffer(b"".join(encoded), np.uint8).reshape(shape)
    return Sheet(indices, tuple(vocabulary.values), tuple(filter(None, doubts)))


def _place(line: Line, skip: int, position: int) -> str:
    return f"line {line.number}, cell {skip + position + 1}"


def _usual_width(rows: Sequence[Line]) -> int:
    return Counter(len(line.cells()) for line in rows[:5]).most_common(1)[0][0]


def _cells(line: Line, width: int, skip: int, known: Known) -> Sequence[str]:
    cells = line.cells()
    if len(cells) == width:
        return cells[skip:]
    if _share(cells, lambda text: known(text) or is_number(text)) <= 0.5:
        raise InputError(
            f"line {line.number} holds {line.text[:30]!r}, which is no row; {_KEEP_ONE}"
        )
    raise _ragged(line, len(cells) - skip, width - skip)


def _ragged(line: Line, count: int, width: int) -> InputError:
    return InputError(
        f"line {line.number} has {count} cells and other rows have {width}; all rows must be "
        "equally long, and a title needs a # before it"
    )


def _margin(rows: Sequence[Line], known: Known, *, headed: bool) -> int:
    """The leading columns that are empty or number the rows."""
    starts = [Line(0, line.text[:201]).cells()[:4] for line in rows]
    starts = [start for start, line in zip(starts, rows, strict=True) if len(line.text) > MIN_SIDE]
    for skip, column in enumerate(zip(*starts, strict=False)):
        numbered = len(column) > 1 and _counts_up(column) and (headed or not _all(column, known))
        if any(column) and not numbered:
            return skip
    return 0


def _check_above(line: Line, row: Line, shape: tuple[int, int], known: Known) -> str:
    """Refuse a line above the grid that is a damaged row. Returns a doubt if it may be one."""
    run_together = len(row.words()) == 1
    cells = line.cells() if run_together else line.words()
    filled = [cell for cell in cells if cell]
    if _numbers_columns(cells) or {plain(word) for word in line.words()} == set(map(str, shape)):
        return ""  # it numbers the columns or gives the size
    skipped = (
        f"line {line.number}, {line.text[:30]!r}, was skipped as a title, but may be what is left "
        "of a row; put a # before it if it is a title"
    )
    share = _share(filled, known)
    if share == 1 and run_together and len(set(cells)) == len(cells) and line.text.isalpha():
        return skipped  # it reads as the name of a phase
    if share == 1 or (share > 0.5 and len(filled) > 3 and line.text[:1].isalnum()):
        if len(cells) != len(row.cells()):
            raise _ragged(line, len(cells), shape[1])
    elif len(cells) != len(row.cells()) or len(set(filled)) == len(filled) or run_together:
        return skipped if _all(filled, is_number) else ""
    position = next(i for i, cell in enumerate(cells) if not known(plain(cell)) or share == 1)
    raise InputError(
        f"{_place(line, 0, position)} holds {cells[position][:30]!r}, in a row with cells that "
        "are empty or no strategy; if the line is a header, put a # before it"
    )


def _check_stacking(rows: Sequence[Line], shape: tuple[int, int], *, numeric: bool) -> str:
    """Refuse what are plainly several snapshots. Returns a doubt if they may be."""
    height, width = shape
    steps = [b.number - a.number for a, b in itertools.pairwise(rows)]
    usual = min(steps, default=1)  # some programs leave a blank line after every row
    starts = [i for i, step in enumerate(steps, 1) if step > usual]
    heights = np.diff([0, *starts, height])
    read_as = f"it was read as one lattice of {width} × {height}"
    if starts and heights.max() >= MIN_SIDE:
        number = rows[starts[0]].number
        if len(set(heights)) == 1 and height != width:
            raise InputError(
                f"it holds {len(heights)} snapshots of {width} × {heights[0]}, the second from "
                f"line {number}; keep one, or delete the lines between them if they are one lattice"
            )
        return f"{read_as}, across the break before line {number}; {_KEEP_ONE}"
    if numeric and height > width and height % width == 0:  # our own exports hold names
        return f"{read_as}, which is {height // width} squares high; {_KEEP_ONE}"
    return ""
