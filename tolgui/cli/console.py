"""The terminal: any code page, warnings in one line, and a connection that may be gone."""

import codecs
import contextlib
import io
import os
import sys
import unicodedata
import warnings
from collections.abc import Iterator
from typing import Any, TextIO

from tolgui.base.errors import InputWarning

# fmt: off
_PLAIN = {
    "−": "-", "–": "-", "—": "-", "→": "->", "←": "<-", "↔": "<->", "⇄": "<->", "≈": "~", "≤": "<=",
    "≥": ">=", "≠": "!=", "±": "+/-", "×": "x", "·": "*", "²": "^2", "³": "^3", "∞": "inf",
    "“": '"', "”": '"', "‘": "'", "’": "'", "▸": ">", "λ": "lambda", "Λ": "Lambda",
}
# fmt: on


def spelled(character: str) -> str:
    """ASCII for a character that the console lacks: γ is gamma, and é is e."""
    if character in _PLAIN:
        return _PLAIN[character]
    bare = "".join(
        c for c in unicodedata.normalize("NFKD", character) if not unicodedata.combining(c)
    )
    if len(bare) == 1 and (name := unicodedata.name(bare, "")).startswith("GREEK"):
        word = name.split()[-1]
        return word.capitalize() if "CAPITAL" in name else word.lower()
    plain = "".join(_PLAIN.get(one, one) for one in bare)
    return plain if plain.isascii() else character.encode("ascii", "backslashreplace").decode()


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(spelled, error.object[error.start : error.end])), error.end


def spell_what_is_missing() -> None:
    codecs.register_error("tolgui-spell", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="tolgui-spell")


def tell(message: object) -> None:
    """One line on stderr. With the terminal gone, the work still goes on to its end."""
    try:
        print("tolgui:", " ".join(str(message).splitlines()), file=sys.stderr, flush=True)
    except OSError:
        silence(sys.stderr)


def silence(stream: TextIO) -> None:
    """Drop what is left for a stream that nobody reads, or Python would fail on it at the exit."""
    with contextlib.suppress(OSError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
        os.dup2(nowhere.fileno(), stream.fileno())


@contextlib.contextmanager
def warnings_in_one_line() -> Iterator[None]:
    usual, told = warnings.showwarning, set()

    def show(message: Warning | str, category: type[Warning], *where: Any, **more: Any) -> None:
        if not issubclass(category, InputWarning):
            usual(message, category, *where, **more)
        elif str(message) not in told:
            told.add(str(message))
            tell(f"warning: {message}")

    with warnings.catch_warnings(action="always", category=InputWarning):
        warnings.showwarning = show
        yield
