"""Codes: a user's statement of which strategy each number, word or colour of a file stands for."""

import re
from collections.abc import Mapping
from typing import Any

from PIL import ImageColor

from tolgui.base.errors import InputError
from tolgui.files.grids.sheet import Color, plain
from tolgui.model.model import Model

CodesLike = str | Mapping[Any, Any]
Codes = Mapping[str, int]  # a strategy's code by the text of a value
CODES_HELP = (
    "What the numbers, words or colours of the --from file mean, as in 1=D,2=C or "
    "'#440154=C,white=D'."
)


def parse_codes(given: CodesLike | None, model: Model) -> Codes:
    """Read "1=D,2=C", or a mapping whose keys may also be numbers or (red, green, blue)."""
    codes: dict[str, int] = {}
    for key, name in [] if given is None else pairs_of(given):
        strategy = strategy_named(name, model)
        if strategy is None:
            raise InputError(
                f"codes name the strategy {name[:30]!r}; the model has "
                + ", ".join(model.strategies)
            )
        if codes.setdefault(key, strategy) != strategy:
            raise InputError(f"codes give {key} two meanings")
    return codes


def pairs_of(given: CodesLike) -> list[tuple[str, str]]:
    """(value, name of a strategy) for each entry."""
    pairs: list[tuple[str, str]] = []
    if isinstance(given, Mapping):
        pairs = [(_key(key), str(getattr(name, "name", name))) for key, name in given.items()]
    elif isinstance(given, str):
        entries = re.split(r"[\s,;]+", re.sub(r"\s*=\s*", "=", given).strip(" ,;"))
        pairs = [(_key(key), name) for key, _, name in (one.partition("=") for one in entries)]
    if not pairs or not all(key and name for key, name in pairs):
        raise InputError(
            f"codes must pair values with strategies, as in 1=D,2=C; got {str(given)[:60]!r}"
        )
    return pairs


def strategy_named(word: str, model: Model) -> int | None:
    """By name, else by label. Case matters only between two that differ in nothing else."""
    for words in (model.strategies, model.labels):
        if words.count(word) == 1:
            return words.index(word)
        alike = [code for code, one in enumerate(words) if one.casefold() == word.casefold()]
        if len(alike) == 1:
            return alike[0]
    return None


def color_of(key: str) -> Color | None:
    """The colour that "#rrggbb", a colour's name or a grey level stands for."""
    if re.fullmatch("[0-9]{1,3}", key):
        return (int(key),) * 3 if int(key) < 256 else None
    try:
        red, green, blue = ImageColor.getrgb(f"#{key}" if _is_hex(key) else key)[:3]
    except ValueError:
        return None
    return red, green, blue


def hex_of(color: Color) -> str:
    return "#" + bytes(color).hex()


def _is_hex(key: str) -> bool:
    return re.fullmatch("[0-9a-fA-F]{6}", key) is not None


def _key(key: object) -> str:
    if isinstance(key, tuple) and len(key) == 3 and all(part in range(256) for part in key):
        return hex_of((int(key[0]), int(key[1]), int(key[2])))
    text = str(key).strip()
    return text if _is_hex(text) else plain(text)
