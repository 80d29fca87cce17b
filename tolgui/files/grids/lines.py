"""The lines of a text file, split into cells, as editors and spreadsheets really save them."""

import codecs
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import BinaryIO

from tolgui.base.errors import InputError
from tolgui.model.parameters import MAX_SIDE

_LONGEST_LINE = 32 * MAX_SIDE
_SEPARATORS = "\t;|,"  # in order of trust: a comma may be a decimal comma
_NOISE = re.compile("[\"'“”‘’\\[\\]\ufeff\u200b\x1a]")
_COMMENT = re.compile(r"\s*(```|%|#(?![A-ZÀ-Ý/#0]{3,}[!?]?[,;\t|]))")  # but not a cell like #DIV/0!


@dataclass(frozen=True, slots=True)
class Line:
    number: int
    text: str  # without quotes, a comment's mark, or separators at its end
    is_comment: bool = False
    empty_cells: int = 0  # if it holds nothing but separators

    @property
    def has_cells(self) -> bool:
        return bool(self.text) and not self.is_comment

    def words(self) -> list[str]:
        if separator := next((one for one in _SEPARATORS if one in self.text), None):
            return [word.strip() for word in self.text.split(separator)]
        return self.text.split()

    def cells(self) -> Sequence[str]:
        """The words, or the letters of a single word. One character a cell gives a string."""
        text = self.text
        gaps = set(text[1::2])
        if len(gaps) == 1 and gaps <= set(_SEPARATORS + " ") and text[::2].isalnum():
            return text[::2]
        words = self.words()
        return words[0] if len(words) == 1 else words


def encoding_of(start: bytes) -> str:
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if start.count(0) > len(start) // 4:
        return "utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"
    return "utf-8"  # cells are ASCII, so a legacy code page can only garble a title


def lines_of(file: BinaryIO) -> Iterator[Line]:
    start = file.read(4096)
    encoding = encoding_of(start)
    if re.search("[\0-\x08]", start.decode(encoding, "replace").rstrip("\0")):
        raise InputError("it holds binary data of an unknown format, not text")
    file.seek(0)
    stream = io.TextIOWrapper(file, encoding, errors="replace")
    try:
        for number, raw in enumerate(iter(lambda: stream.readline(_LONGEST_LINE), ""), 1):
            if len(raw) == _LONGEST_LINE:
                raise InputError(f"line {number} is longer than a row of {MAX_SIDE} cells can be")
            yield _line(number, _NOISE.sub("", raw))
    finally:
        if not file.closed:
            stream.detach()


def _line(number: int, raw: str) -> Line:
    text = raw.rstrip().rstrip(_SEPARATORS + " ")
    if mark := _COMMENT.match(text):
        return Line(number, text[mark.end() :].strip(), is_comment=True)
    separators = 0 if text else max(map(raw.count, _SEPARATORS))
    return Line(number, text, empty_cells=separators + 1 if separators else 0)
