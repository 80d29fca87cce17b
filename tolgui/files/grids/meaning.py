"""Gives each value of a sheet its strategy, and says where that is a guess or cannot be done."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tolgui.files.grids.codes import Codes, color_of, pairs_of, strategy_named
from tolgui.files.grids.colors import NEAR, SAME, best_palette, distances
from tolgui.files.grids.sheet import Color, Sheet, Value, is_number
from tolgui.model.model import Model
from tolgui.model.palette import PALETTE_LABELS

_ALIKE = 110  # in RGB: a pure red, green or blue is within this of ours
_GREY = 40  # a colour whose channels differ by less has no hue to go by
_MOST_LISTED = 8


@dataclass(frozen=True)
class Meaning:
    strategies: tuple[int | None, ...]  # for each value; after a problem, only a proposal
    doubt: str = ""  # a guess that was made
    problem: str = ""  # why the strategies cannot be used unless the user confirms them
    example: str = ""  # codes that would settle it

    @property
    def codes(self) -> list[int]:
        """The strategies, if there is no problem."""
        return [code for code in self.strategies if code is not None]


def palettes_of(model: Model) -> list[list[Color]]:
    return [
        [(red, green, blue) for red, green, blue in model.palette(name).rgb.tolist()]
        for name in PALETTE_LABELS
    ]


def meaning_of(sheet: Sheet, model: Model, codes: Codes) -> Meaning:
    if codes:
        return _by_codes(sheet.values, model, codes)
    if declared := _by_legend(sheet, model):
        return declared
    if sheet.values[0].color:
        return _by_looks(sheet.values, model)
    return _by_words(sheet, model)


def usual_strategy(text: str, model: Model) -> int | None:
    """The strategy that a name, a label or a code from 0 stands for."""
    numbers = [str(code) for code in range(len(model.strategies))]
    return numbers.index(text) if text in numbers else strategy_named(text, model)


def _lookup(value: Value, keys: Sequence[str], reach: float) -> str | None:
    """The key that is this value, or else the nearest colour within reach."""
    if value.text in keys:
        return value.text
    if value.color is None:
        return next((key for key in keys if key.casefold() == value.text.casefold()), None)
    gaps = {key: math.dist(color, value.color) for key in keys if (color := color_of(key))}
    nearest = min(gaps, key=gaps.__getitem__, default=None)
    return nearest if nearest and (value.minor or gaps[nearest] <= reach) else None


def _by_codes(values: Sequence[Value], model: Model, codes: Codes) -> Meaning:
    # A grey level is a number, and 10 does not stand for 20; a colour may be slightly off.
    keys = [_lookup(one, list(codes), 0 if is_number(one.text) else NEAR) for one in values]
    found = tuple(
        strategy_named(value.text, model) if key is None else codes[key]
        for value, key in zip(values, keys, strict=True)
    )
    if None in found:
        left = [value for value, one in zip(values, found, strict=True) if one is None]
        return Meaning(found, problem=f"{_holds(left)}, which the codes leave out")
    for (a, key), (b, other) in itertools.combinations(zip(values, keys, strict=True), 2):
        if key == other and _apart(a, b) > SAME:
            return Meaning(found, f"{a.text} and {b.text} were both taken for {key}; list each")
    return Meaning(found)


def _by_legend(sheet: Sheet, model: Model) -> Meaning | None:
    """None if there is no legend, or the file has since been given other values."""
    names = dict(pairs_of(sheet.legend)) if sheet.legend else {}
    keys = [_lookup(value, list(names), SAME) for value in sheet.values]
    if None in keys:
        return None
    found = tuple(strategy_named(names[key], model) for key in keys if key)
    if None not in found:
        return Meaning(found)
    return Meaning(
        found,
        problem=f"it was written for a model with the strategies {', '.join(names.values())}, "
        f"and this one has {', '.join(model.strategies)}; choose that model",
        example=_example(sheet.values, _in_order(sheet.values, model), model),
    )


def _by_words(sheet: Sheet, model: Model) -> Meaning:
    values = sheet.values
    found = tuple(usual_strategy(value.text, model) for value in values)
    numbers = {value.text for value in values if is_number(value.text)}
    from_one = [str(code + 1) for code in range(len(model.strategies))]
    shifted: tuple[int | None, ...] = ()
    if len(numbers) == len(values) and numbers <= set(from_one):
        shifted = tuple(from_one.index(value.text) for value in values)
    if None not in found:
        if sheet.own or not shifted:
            return Meaning(found)
        return Meaning(
            found,
            f"it holds no 0 and was read as {_example(values, found, model)}, "
            "but its codes may count from 1",
            example=_example(values, shifted, model),
        )
    wrong = _holds([values[found.index(None)]])
    if shifted:
        problem = f"{wrong}; if the codes count from 1, their order is unknown"
        return Meaning(shifted, problem=problem, example=_example(values, shifted, model))
    usual = ", ".join(f"{code} = {name}" for code, name in enumerate(model.strategies))
    foreign = bool(numbers) or set(found) == {None}  # and not names with a slip among them
    return Meaning(
        found,
        problem=f"{wrong}; the model's strategies are {usual}",
        example=_example(values, _in_order(values, model), model) if foreign else "",
    )


def _by_looks(values: Sequence[Value], model: Model) -> Meaning:
    colors = np.array([value.color for value in values], np.uint8)
    major = np.array([not value.minor for value in values])
    gaps = distances(colors, best_palette(colors[major], palettes_of(model)))
    found = tuple(gaps.argmin(axis=1).tolist())
    first, second = np.sort(gaps, axis=1).T[:2]
    hued = np.ptp(colors, axis=1) >= _GREY
    sure = (first <= SAME) | (hued & (first <= _ALIKE) & (first < 0.75 * second))
    shades = False
    for a, b in itertools.combinations(np.flatnonzero(major).tolist(), 2):
        if found[a] != found[b] or max(first[a], first[b]) <= SAME:
            continue
        if not (sure[a] and sure[b] and _apart(values[a], values[b]) <= NEAR):
            return _merged(values, a, b, found, model)
        shades = True
    if sure[major].all() and not shades:
        return Meaning(found)
    example = _example(values, found, model)
    doubt = f"its colours are not the model's, and were read by the nearest as {example}"
    return Meaning(found, doubt, example=example)


def _merged(
    values: Sequence[Value], a: int, b: int, found: tuple[int, ...], model: Model
) -> Meaning:
    proposal = _in_order(values, model) or found
    problem = (
        f"its different colours {values[a].text} and {values[b].text} would both become "
        f"{model.strategies[found[a]]}, as happens with grey levels or a colour map"
    )
    return Meaning(proposal, problem=problem, example=_example(values, proposal, model))


def _apart(a: Value, b: Value) -> float:
    return math.dist(a.color, b.color) if a.color and b.color and not (a.minor or b.minor) else 0


def rank(value: Value) -> tuple[float, str]:
    """Numbers rise and colours brighten, as along most colour maps."""
    if is_number(value.text):
        return float(value.text), ""
    return float(np.dot(value.color or (0, 0, 0), (0.3, 0.6, 0.1))), value.text


def _in_order(values: Sequence[Value], model: Model) -> tuple[int, ...]:
    """A strategy of its own for each value; empty if there are too many."""
    ranked = sorted(values, key=rank)
    return tuple(map(ranked.index, values)) if len(values) <= len(model.strategies) else ()


def _example(values: Sequence[Value], strategies: Sequence[int | None], model: Model) -> str:
    pairs = sorted(zip(values, strategies, strict=False), key=lambda pair: rank(pair[0]))
    return ",".join(
        f"{value.text[:30]}={model.strategies[code]}"
        for value, code in pairs
        if code is not None and not value.minor
    )


def _holds(values: Sequence[Value]) -> str:
    if values[0].color:
        return "it holds " + ", ".join(value.text for value in values[:_MOST_LISTED])
    return f"{values[0].place} holds {values[0].text[:30]!r}"
