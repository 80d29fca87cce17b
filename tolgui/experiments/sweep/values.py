"""The values of a swept parameter: one, a list `1,2,3`, or an inclusive range `2.2:5:0.1`."""

import re
import warnings
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Any

from tolgui.base.errors import InputError, InputWarning
from tolgui.base.numbers import format_real, parse_real, parse_whole
from tolgui.model import parameters as p

MOST_RUNS = 1_000_000
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})*,0\d\d(,\d{3})*")  # no list holds "000"


def can_sweep(parameter: p.Parameter[Any]) -> bool:
    return isinstance(parameter, p.Real | p.Whole | p.Size)


def parse_values(parameter: p.Parameter[Any], given: object) -> tuple[Any, ...]:
    """Checked values in rising order, without repeats."""
    if not can_sweep(parameter):
        return (parameter.parse(given),)
    doubt = range_doubt(parameter, given)
    try:
        values = sorted({parameter.parse(item) for item in _items(parameter, given)})
    except InputError as error:
        raise (InputError(f"{error}; {_mend(str(given))}") if doubt else error) from None
    if doubt:
        warnings.warn(InputWarning(doubt), stacklevel=2)
    if not values:
        raise InputError(f"{parameter.word} needs at least one value")
    return tuple(values)


def range_doubt(parameter: p.Parameter[Any], given: object) -> str:
    """The warning for a range that has only its ends, but makes sense as first:step:last."""
    try:
        first, second, third = (parse_real(part, "") for part in str(given).split(":"))
    except ValueError:
        return ""
    if not (second and third) or (second - first) / third >= 1 or (third - first) / second < 1:
        return ""
    ends = " and ".join(map(format_real, sorted({first, second})))
    return f"{parameter.word} {given} means only {ends}; {_mend(str(given))}"


def _mend(text: str) -> str:
    first, second, third = (part.strip() for part in text.split(":"))
    return f"a range is first:last:step, so for steps of {second} write {first}:{third}:{second}"


def _items(parameter: p.Parameter[Any], given: object) -> Iterable[object]:
    if isinstance(parameter, p.Size) and isinstance(given, tuple):
        return [given]  # (width, height), as everywhere; several sizes make a list
    if not isinstance(given, str):
        return given if isinstance(given, Iterable) else [given]
    if ":" in given:
        return _range(parameter, given)
    if not isinstance(parameter, p.Real) and _THOUSANDS.fullmatch(given.strip()):
        return [given]
    # Semicolons leave the comma free for decimals: "2,5; 3,5".
    items = given.strip().removesuffix(";").split(";" if ";" in given else ",")
    return [item.strip() for item in items]


def _range(parameter: p.Parameter[Any], text: str) -> Iterable[object]:
    word, parts = parameter.word, text.split(":")
    if len(parts) != 3:
        raise InputError(f"a range of {word} is first:last:step, as in 2:5:0.5; got {text!r}")
    real = isinstance(parameter, p.Real)
    read = parse_real if real else parse_whole
    first, last, step = (Decimal(str(read(part, word))) for part in parts)
    for end in parts[:2]:
        parameter.parse(end.strip())
    if step == 0:
        raise InputError(f"the step of {word} must not be zero, as it is in {text!r}")
    strides = (last - first) / step
    if strides < 0:
        raise InputError(f"the step of {word} must lead from first to last, unlike in {text!r}")
    if strides >= MOST_RUNS:
        raise InputError(f"a sweep may have at most {MOST_RUNS:,} runs; {word} {text} needs more")
    # A step such as 0.3333333333 must not put a second value a hair before the end.
    values = [first + n * step for n in range(int(strides + Decimal("0.999999")))]
    return map(float if real else int, [*values, last])


def format_values(parameter: p.Parameter[Any], values: Sequence[Any]) -> str:
    """Text that `parse_values` reads back exactly: a range where there is one."""
    if len(values) > 4 and isinstance(parameter, p.Real | p.Whole):
        step = Decimal(str(values[1])) - Decimal(str(values[0]))
        span = Decimal(str(values[-1])) - Decimal(str(values[0]))
        ends = (parameter.format(values[0]), parameter.format(values[-1]))
        text = f"{ends[0]}:{ends[1]}:{format_real(float(step))}"
        if len(values) - 2 < span / step < len(values) and parse_values(parameter, text) == tuple(
            values
        ):
            return text
    return ",".join(map(parameter.format, values))


def halved(values: Sequence[float], times: int) -> tuple[float, ...]:
    """`values` with every gap halved `times` times, free of binary rounding."""
    if not times:
        return tuple(values)
    ends, parts = [Decimal(str(value)) for value in values], 2**times
    gaps = pairwise(ends)
    return (*(float(a + (b - a) * n / parts) for a, b in gaps for n in range(parts)), values[-1])
