"""A lattice as text, a line per row, as editors and spreadsheets really save it."""

import codecs
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np

from tolgui.base.arrays import Bytes
from tolgui.base.errors import InputError
from tolgui.files.grids.codes import ALLOWED, INVALID, bad_value, check_shape, code_of
from tolgui.model.parameters import MAX_SIDE, MIN_SIDE
from tolgui.model.strategies import LETTERS

_LONGEST_LINE = 32 * MAX_SIDE
_MOST_LINES = 4 * MAX_SIDE
_SEPARATORS = "\t;|,"  # in order of trust: a comma may be a decimal comma
_NOISE = re.compile("[\"'“”‘’\\[\\]\ufeff\u200b\x1a]")
_COMMENT = re.compile(r"\s*(```|#(?![A-ZÀ-Ý/#0]{3,}[!?]?[,;\t|]))")  # but not a cell like #DIV/0!
_BY_BYTE = bytes(code_of(chr(byte)) for byte in range(128)).ljust(256, bytes([INVALID]))


@dataclass(frozen=True)
class _Line:
    number: int
    text: str
    codes: bytes

    @property
    def is_row(self) -> bool:
        """Whether it is meant as cells, perhaps with a slip, and not as a title or header."""
        valid = len(self.codes) - self.codes.count(INVALID)
        return len(self.codes) >= MIN_SIDE and 2 * valid > len(self.codes)


def read_text(file: BinaryIO) -> Bytes:
    lines = list(_lines(file))
    first = next((i for i, line in enumerate(lines) if line.is_row), None)
    if first is None:
        raise InputError(
            "it is no session, image or .npy array, and as a text grid no line holds "
            f"{MIN_SIDE} or more cells; use {ALLOWED}"
        )
    header, rows = lines[:first], lines[first:]
    width = len(rows[0].codes)
    # A line above the grid that has its width and only numbers is a row, unless it counts columns.
    for line in header:
        tokens = _tokens(line.text)
        if len(tokens) == width and all(map(_is_number, tokens)) and not _counts_up(tokens):
            _check_row(line, 0, width)
    skip = _margin(rows)
    for line in rows:
        _check_row(line, skip, width)
    check_shape(len(rows), width - skip)
    return np.array([np.frombuffer(line.codes, np.uint8)[skip:] for line in rows])


def write_text(file: BinaryIO, cells: Bytes, separator: str) -> None:
    letters = LETTERS.encode().ljust(256)
    for row in cells:
        file.write((separator.join(row.tobytes().translate(letters).decode()) + "\n").encode())


def _encoding(start: bytes) -> str:
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if start.count(0) > len(start) // 4:
        return "utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"
    return "utf-8"  # cells are ASCII, so a legacy code page can only garble a title


def _lines(file: BinaryIO) -> Iterator[_Line]:
    encoding = _encoding(file.read(4096))
    file.seek(0)
    with io.TextIOWrapper(file, encoding, errors="replace") as stream:
        for number, raw in enumerate(iter(lambda: stream.readline(_LONGEST_LINE), ""), 1):
            if len(raw) == _LONGEST_LINE or number > _MOST_LINES:
                raise InputError(f"it is larger than a grid of {MAX_SIDE} by {MAX_SIDE} can be")
            text = _NOISE.sub("", raw).rstrip().rstrip(_SEPARATORS + " ")
            if text and not _COMMENT.match(text):
                yield _Line(number, text, _codes(text))


def _codes(text: str) -> bytes:
    """A code for each cell of a line. The usual one character per cell takes a quick path."""
    gaps = set(text[1::2])
    compact = text[::2] if len(gaps) == 1 and gaps <= set(_SEPARATORS + " ") else text
    codes = compact.encode("ascii", "replace").translate(_BY_BYTE)
    if INVALID not in codes:
        return codes
    tokens = _tokens(text)
    known = {token: code_of(token) for token in set(tokens)}
    return bytes(known[token] for token in tokens)


def _tokens(text: str) -> list[str]:
    if separator := next((one for one in _SEPARATORS if one in text), None):
        return [token.strip() for token in text.split(separator)]
    words = text.split()
    return list(words[0]) if len(words) == 1 else words


def _is_number(token: str) -> bool:
    return re.fullmatch(r"[-+]?\d[\d.,]*(e[-+]?\d+)?", token) is not None


def _counts_up(tokens: list[str]) -> bool:
    return any(tokens == [str(start + i) for i in range(len(tokens))] for start in (0, 1))


def _margin(rows: list[_Line]) -> int:
    """The leading columns that are empty or number the rows."""
    if all(INVALID not in line.codes for line in rows):
        return 0
    starts = [_tokens(line.text[:100])[:4] for line in rows]
    for skip, column in enumerate(map(list, zip(*starts, strict=False))):
        if any(column) and not _counts_up(column):
            return skip
    return 0


def _check_row(line: _Line, skip: int, width: int) -> None:
    if (wrong := line.codes.find(INVALID, skip)) >= 0:
        token, place = _tokens(line.text)[wrong], f"line {line.number}, cell {wrong + 1}"
        if not token:
            raise InputError(f"{place} is empty; every cell needs a strategy")
        raise bad_value(token if line.is_row or _is_number(token) else line.text, place)
    if len(line.codes) != width:
        raise InputError(
            f"line {line.number} has {len(line.codes) - skip} cells and the first row has "
            f"{width - skip}; all rows must be equally long"
        )
