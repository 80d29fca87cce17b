"""What the values of a grid may be."""

from tolgui.base.errors import InputError
from tolgui.model.parameters import MAX_SIDE, MIN_SIDE
from tolgui.model.strategies import LETTERS, NAMES

INVALID = 255
ALLOWED = "the letters C, D, L, M or the codes 0 = C, 1 = D, 2 = L, 3 = M"
_WORDS = {word.upper(): code for words in (LETTERS, NAMES) for code, word in enumerate(words)}


def code_of(token: str) -> int:
    """The strategy that a letter, name or number stands for, or `INVALID`."""
    if token.upper() in _WORDS:
        return _WORDS[token.upper()]
    try:
        number = float(token.replace(",", "."))
    except ValueError:
        return INVALID
    return int(number) if number in range(len(LETTERS)) else INVALID


def bad_value(token: object, place: str) -> InputError:
    hint = "; if the codes count from 1, their order is unknown" if token in ("4", 4) else ""
    return InputError(f"{place} holds {str(token)[:30]!r}{hint}; use {ALLOWED}")


def check_shape(height: int, width: int) -> None:
    if not (min(height, width) >= MIN_SIDE and max(height, width) <= MAX_SIDE):
        raise InputError(
            f"it is {width} wide and {height} high; each side must be from {MIN_SIDE} to {MAX_SIDE}"
        )
