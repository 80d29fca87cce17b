"""Reads the [parameters] of a model's file."""

import math
import re
from dataclasses import dataclass
from typing import Any

from tolgui.base.errors import InputError
from tolgui.model import parameters as p
from tolgui.model.document import Table
from tolgui.model.errors import ModelError

_KEYS = ("default", "min", "max", "label", "symbol", "integer", "choices", "help", "step")
_UNBOUNDED = 10**9


@dataclass(frozen=True)
class Declaration:
    parameter: p.Parameter[Any]
    mixed_default: Any  # the default in a well-mixed population
    up_to_group_size: bool  # max = "G"


def check_name(table: Table, name: str, reserved: frozenset[str], taken: list[str]) -> None:
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,39}", name):
        table.fail(name, f"{name[:40]!r} is no name; use plain letters, digits and _, as in beta_2")
    if name in reserved or name.startswith("n_"):
        table.fail(name, f"the name {name} is reserved; choose another, such as my_{name}")
    if name in taken:
        table.fail(name, f"the name {name} is already in use; choose another")


def read_declaration(parameters: Table, name: str) -> Declaration:
    given = parameters.values[name]
    table = parameters.holding(name, given if isinstance(given, dict) else {"default": given})
    table.allow((*_KEYS, "mixed_default"))
    if "default" not in table.values:
        table.fail(None, f"{name} needs a default, as in {name} = {{ default = 1 }}")
    bounded = table.values.get("max") == "G"
    try:
        parameter = _choice(table, name) if "choices" in table.values else _number(table, name)
        parameter.parse(parameter.default)
        mixed = parameter.parse(table.values.get("mixed_default", parameter.default))
    except ModelError:
        raise
    except InputError as error:
        table.fail("default", f"the default of {error}")
    return Declaration(parameter, mixed, bounded)


def _wording(table: Table, name: str, show_symbol: bool) -> dict[str, Any]:
    symbol = table.label("symbol", name)
    label = table.label("label", symbol)
    if show_symbol and symbol not in label.split() and symbol != label.lower():
        label = f"{label} {symbol}"
    return {
        "name": name,
        "label": label,
        "symbol": symbol,
        "help": table.label("help", f"{label}."),
    }


def _choice(table: Table, name: str) -> p.Choice:
    for key in {"min", "max", "integer", "step"} & table.values.keys():
        table.fail(key, f"{name} has choices, so it takes no {key}")
    choices = table.words("choices")
    if not choices or not all(choice.isprintable() for choice in choices):
        table.fail("choices", f'{name} needs choices on one line each, as in ["a", "b"]')
    default = table.get("default", str)
    return p.Choice(**_wording(table, name, False), default=default, choices=choices)


def _number(table: Table, name: str) -> p.Real | p.Whole:
    default, low = table.get("default", float), table.get("min", float, -_UNBOUNDED)
    high = p.GROUP_SIZE.high if table.values.get("max") == "G" else table.get("max", float)
    high = _UNBOUNDED if high is None else high
    if low > high:
        table.fail("min", f"the min of {name} is above its max")
    wording = _wording(table, name, True)
    if table.get("integer", bool, False):
        whole = int(default) if default == int(default) else default
        return p.Whole(**wording, default=whole, low=math.ceil(low), high=math.floor(high))
    usual = 10.0 ** max(math.floor(math.log10(abs(default) or 1)) - 1, -12)
    step = table.get("step", float, usual)
    if step <= 0:
        table.fail("step", f"the step of {name} must be above 0")
    return p.Real(**wording, default=float(default), low=low, high=high, step=step)
