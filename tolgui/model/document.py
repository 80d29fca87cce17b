"""A model's file as text and as TOML, with the line on which each key stands."""

import codecs
import math
import re
import tomllib
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any, NoReturn

from tolgui.base.errors import InputError
from tolgui.model.errors import ModelError, likely
from tolgui.model.expressions import MOST_NESTING

MOST_BYTES = 64 * 1024
_TOO_LARGE = f"a model's file may have {MOST_BYTES // 1024} KB at most"
_PART = r"""(?:[\w-]+|"[^"\n]*"|'[^'\n]*')"""
_KEY = rf"{_PART}(?:[ \t]*\.[ \t]*{_PART})*"
_LONG_KEY = re.compile(rf"(?:\.[ \t]*{_PART}[ \t]*){{{MOST_NESTING}}}")
_NOT_STRUCTURE = re.compile(r'(?s:""".*?""")|"(?:[^"\\\n]|\\.)*"|\'[^\'\n]*\'|#.*')
_KINDS = {
    str: "text in quotes",
    float: "a number",
    bool: "true or false",
    list: "a list in [ ]",
    dict: "a table",
}


def read_text(path: Path) -> str:
    """The text of a file in UTF-8 or UTF-16."""
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > MOST_BYTES:
        raise ModelError(_TOO_LARGE, source=str(path))
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    else:
        encoding = "utf-8"
    try:
        return clean(data.decode(encoding))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ModelError("this is not UTF-8 text; save it as UTF-8", line, str(path)) from None


def clean(text: str) -> str:
    return re.sub(r"\r\n?", "\n", text.removeprefix("\ufeff"))


class Table:
    """A TOML table whose values are taken with checks."""

    def __init__(self, text: str, values: dict[str, Any], path: tuple[str, ...] = ()) -> None:
        self._text, self.values, self.path = text, values, path

    @classmethod
    def parse(cls, text: str) -> "Table":
        _check_size(text)
        try:
            return cls(text, tomllib.loads(text))
        except (ValueError, RecursionError) as error:
            raise _syntax_error(text, str(error)) from None

    def line(self, key: str | None = None) -> int | None:
        """Where the key stands, or else the table nearest to it."""
        wanted = self.path if key is None else (*self.path, key)
        best, found = 0, None
        for number, path in _keys(self._text):
            shared = min(len(path), len(wanted))
            if shared > best and path[:shared] == wanted[:shared]:
                best, found = shared, number
        return found

    def fail(self, key: str | None, problem: str) -> NoReturn:
        raise ModelError(problem, self.line(key))

    def allow(self, keys: Collection[str]) -> None:
        for key in self.values:
            if key not in keys:
                where = f" in {'.'.join(self.path)}" if self.path else ""
                self.fail(key, f"unknown key {key[:30]!r}{where}; {likely(key, keys)}")

    def get(self, key: str, kind: type, default: Any = None) -> Any:
        """The value, which must be of this kind. `float` admits any finite number."""
        if key not in self.values:
            return default
        value = self.values[key]
        if not (is_number(value) if kind is float else isinstance(value, kind)):
            self.fail(key, f"{key} must be {_KINDS[kind]}, not {repr(value)[:40]}")
        return value

    def label(self, key: str, default: str) -> str:
        """Text for one line of a window or caption."""
        shown = "".join(c if c.isprintable() else " " for c in self.get(key, str, ""))
        return " ".join(shown.split()) or default

    def words(self, key: str) -> tuple[str, ...]:
        words = self.get(key, list, [])
        if not all(isinstance(word, str) and word for word in words):
            self.fail(key, f'{key} must be a list of texts in quotes, as in ["a", "b"]')
        if len(set(words)) < len(words):
            self.fail(key, f"{key} has an entry twice; remove one")
        return tuple(words)

    def table(self, key: str) -> "Table":
        return self.holding(key, self.get(key, dict, {}))

    def holding(self, key: str, values: dict[str, Any]) -> "Table":
        return Table(self._text, values, (*self.path, key))


def is_number(value: object) -> bool:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return False
    return abs(value) < 1e308 and math.isfinite(value)


def _keys(text: str) -> Iterator[tuple[int, tuple[str, ...]]]:
    """The line and full path of each header and key."""
    table: tuple[str, ...] = ()
    for number, line in enumerate(text.split("\n"), 1):
        if found := re.match(rf"\s*(\[)?\s*({_KEY})\s*(?(1)\]|=)", line):
            parts = tuple(part.strip("\"'") for part in re.findall(_PART, found[2]))
            if found[1]:
                table, parts = parts, ()
            yield number, table + parts


def _check_size(text: str) -> None:
    """Refuse what would keep the TOML reader busy."""
    if len(text) > MOST_BYTES or len(text.encode(errors="replace")) > MOST_BYTES:
        raise ModelError(_TOO_LARGE)
    too_deep = f"nested over {MOST_NESTING} deep"
    if found := _LONG_KEY.search(text):
        raise ModelError(too_deep, text.count("\n", 0, found.start()) + 1)
    depth = 0
    bare = _NOT_STRUCTURE.sub(lambda found: "\n" * found[0].count("\n"), text)
    for number, line in enumerate(bare.split("\n"), 1):
        for bracket in re.findall(r"[][{}]", line):
            depth += 1 if bracket in "[{" else -1
            if depth > MOST_NESTING:
                raise ModelError(too_deep, number)


def _syntax_error(text: str, message: str) -> ModelError:
    lines = text.rstrip().split("\n")
    place = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)$", message)
    number = min(int(place[1]), len(lines)) if place and place[1] else len(lines)
    line = _NOT_STRUCTURE.sub('""', lines[number - 1])
    said = message[: place.start() if place else 80]
    if re.search(r"=\s*[+-]?\d+,\d", line):
        mend = "write decimals with a point, as in 0.5"
    elif re.search(r"=\s*[+-]?(\.\d|\d+\.(?!\d))", line):
        mend = "write a digit on each side of the point, as in 0.5"
    elif re.search("[“”„‘’]", line):
        mend = 'use straight quotes: "'
    elif "overwrite" in said or "twice" in said or "uplicate" in said:
        mend = "this name stands twice, so remove or rename one"
    elif line.count('"') % 2:
        mend = 'a closing " is missing'
    elif re.match(r"\s*[^\x00-\x7f]", line):
        mend = "spell a name in plain letters, as in beta, and give the sign as its symbol"
    elif re.search(r"=\s*(?!true|false)(?:[^\W\d]|\(|[\d.+-]+\s*[-+*/])", line):
        mend = 'put an expression or a text in quotes, as in payoff = "r - 1"'
    else:
        mend = "each line must be a [table] or name = value"
    return ModelError(f"not valid TOML ({said[:1].lower()}{said[1:80]}); {mend}", number)
