"""Numbers as people type them, in any locale."""

import math
import re
from numbers import Integral, Real

from tolgui.base.errors import InputError

_THOUSANDS = re.compile(r"[1-9]\d{0,2}([,_ ']\d{3})+")


def parse_real(value: object, name: str) -> float:
    """Read a finite number; "3,5" and "3.5" both mean 3.5."""
    if isinstance(value, bool) or not isinstance(value, str | Real):
        raise InputError(f"{name} must be a number, not {value!r}")
    try:
        text = value.replace(",", ".").replace("−", "-") if isinstance(value, str) else value
        number = float(text)
    except (ValueError, OverflowError):
        raise InputError(f"{name} must be a number, not {value!r}") from None
    if not math.isfinite(number):
        raise InputError(f"{name} must be a finite number, not {value!r}")
    return number


def parse_whole(value: object, name: str) -> int:
    """Read a whole number; "20000", "20,000" and "2e4" are the same."""
    if isinstance(value, Integral) and not isinstance(value, bool):
        return int(value)
    if isinstance(value, str):
        text = value.strip()
        if len(text) < 40 and (text.isdecimal() or _THOUSANDS.fullmatch(text)):
            return int(re.sub(r"\D", "", text))
    number = parse_real(value, name)
    if not number.is_integer():
        raise InputError(f"{name} must be a whole number, not {value!r}")
    return int(number)


def format_real(value: float) -> str:
    """The shortest text that reads back as exactly `value`, with a dot for decimals."""
    return repr(float(value)).removesuffix(".0")
