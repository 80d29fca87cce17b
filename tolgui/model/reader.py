"""Checks a model's text, and turns it into a `Definition`. The manual describes the format."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from tolgui.base.errors import InputError
from tolgui.model import palette
from tolgui.model import parameters as p
from tolgui.model.arithmetic import Term, constant
from tolgui.model.declarations import Declaration, check_name, read_declaration
from tolgui.model.document import Table, is_number
from tolgui.model.errors import ModelError, likely
from tolgui.model.expressions import read_expression
from tolgui.model.reserved import IN_EXPRESSIONS, RESERVED
from tolgui.model.strategies import FEWEST_STRATEGIES, MOST_STRATEGIES, Mix

FORMAT = 1
_SECTIONS = ("parameters", "let", "strategies", "lines", "examples")
_STRATEGY_KEYS = ("payoff", "label", "color", "safe_color", "plays")
_EXAMPLES = ("lattice", "mixed", "invasion", "sweep")


@dataclass(frozen=True)
class Behaviour:
    """One strategy."""

    label: str
    payoff: Term
    plays: Term
    line: int | None  # of the payoff


@dataclass(frozen=True)
class Definition:
    name: str
    about: str
    declarations: Mapping[str, Declaration]
    lets: Mapping[str, Term]
    strategies: Mapping[str, Behaviour]
    order: tuple[str, ...]
    caption: tuple[str, ...]
    palettes: Mapping[str, palette.Palette]
    lines: Mapping[str, Term]
    examples: Mapping[str, Mapping[str, Any]]


def read_definition(text: str) -> Definition:
    top = Table.parse(text)
    _check_format(top)
    top.allow(("format", "name", "about", "order", "caption", *_SECTIONS))
    tables = _strategy_tables(top)
    declarations = _declarations(top.table("parameters"), list(tables))
    scope = _Scope(declarations)
    lines = top.table("lines")
    levels = {name: scope.read(lines, name, f"the line {name[:30]!r}") for name in lines.values}
    scope.numbers += [f"n_{name}" for name in tables]
    lets = scope.define(top.table("let"))
    return Definition(
        name=top.label("name", "Untitled model"),
        about=top.label("about", ""),
        declarations=declarations,
        lets=lets,
        strategies={name: _behaviour(table, name, scope) for name, table in tables.items()},
        order=_order(top, tuple(tables)),
        caption=_among(top, "caption", tuple(declarations)) or tuple(declarations),
        palettes={
            name: _palette(tables, name, key)
            for name, key in zip(palette.PALETTE_LABELS, ("color", "safe_color"), strict=True)
        },
        lines=levels,
        examples=_examples(top.table("examples"), declarations, tuple(tables)),
    )


class _Scope:
    """The names that an expression may use, at one place in the file."""

    def __init__(self, declarations: Mapping[str, Declaration]) -> None:
        found = [one.parameter for one in declarations.values()]
        self.choices = {one.name: one.choices for one in found if isinstance(one, p.Choice)}
        self.numbers = [*(one.name for one in found if one.name not in self.choices), "G"]

    def read(self, table: Table, key: str, what: str) -> Term:
        text = table.values[key]
        if is_number(text):
            return constant(text)
        if not isinstance(text, str):
            table.fail(key, f'{what} must be an expression in quotes, as in "r - 1"')
        try:
            return read_expression(text, self.numbers, self.choices)
        except ModelError as error:
            problem = error.problem
            if table.path == ("let",) and any(f"name {n!r}" in problem for n in table.values):
                problem = f"{problem.partition(';')[0]}; a let may use only those above it"
            table.fail(key, f"in {what}: {problem}")

    def define(self, table: Table) -> dict[str, Term]:
        lets = {}
        for name in table.values:
            check_name(table, name, IN_EXPRESSIONS, [*self.numbers, *self.choices])
            lets[name] = self.read(table, name, name)
            self.numbers.append(name)
        return lets


def _check_format(top: Table) -> None:
    if "format" not in top.values:
        raise ModelError(f"format is missing; begin the file with format = {FORMAT}", 1)
    if top.get("format", float) != FORMAT:
        found = top.values["format"]
        top.fail("format", f"this tolgui reads format {FORMAT}, not {found}; update tolgui")


def _strategy_tables(top: Table) -> dict[str, Table]:
    strategies = top.table("strategies")
    names = list(strategies.values)
    if not FEWEST_STRATEGIES <= len(names) <= MOST_STRATEGIES:
        mend = "remove one" if names[MOST_STRATEGIES:] else "add a table such as [strategies.A]"
        strategies.fail(
            names[: MOST_STRATEGIES + 1][-1] if names else None,
            f"a model has {FEWEST_STRATEGIES} to {MOST_STRATEGIES} strategies, not {len(names)}; "
            + mend,
        )
    for name in names:
        if not re.fullmatch(r"[A-Z][A-Za-z0-9]{0,3}", name):
            strategies.fail(
                name,
                f"{name[:30]!r} is no strategy's name; use a capital and up to three more letters "
                "or digits, and give the long name as its label",
            )
    return {name: strategies.table(name) for name in names}


def _declarations(table: Table, strategies: list[str]) -> dict[str, Declaration]:
    for name in table.values:
        check_name(table, name, RESERVED, strategies)
    return {name: read_declaration(table, name) for name in table.values}


def _behaviour(table: Table, name: str, scope: _Scope) -> Behaviour:
    table.allow(_STRATEGY_KEYS)
    if "payoff" not in table.values:
        table.fail(None, f'{name} needs a payoff, as in payoff = "r - 1"')
    always = "plays" not in table.values
    return Behaviour(
        table.label("label", name),
        scope.read(table, "payoff", f"the payoff of {name}"),
        constant(1) if always else scope.read(table, "plays", f"plays of {name}"),
        table.line("payoff"),
    )


def _among(top: Table, key: str, known: tuple[str, ...]) -> tuple[str, ...]:
    words = top.words(key)
    for word in words:
        if word not in known:
            top.fail(key, f"unknown name {word[:30]!r} in {key}; {likely(word, known)}")
    return words


def _order(top: Table, names: tuple[str, ...]) -> tuple[str, ...]:
    """A strategy that `order` leaves out comes last."""
    return tuple(dict.fromkeys((*_among(top, "order", names), *names)))


def _palette(tables: Mapping[str, Table], name: str, key: str) -> palette.Palette:
    given: dict[str, str] = {}
    for strategy, table in tables.items():
        if (text := table.get(key, str)) is None:
            continue
        color = palette.parse_color(text)
        if color is None:
            table.fail(key, f'{text[:30]!r} is no colour; write it as in "#d62728"')
        for twin in (other for other, used in given.items() if used == color):
            table.fail(key, f"{strategy} and {twin} have the same {key}; change one")
        given[strategy] = color
    return palette.completed(name, [given.get(strategy) for strategy in tables])


def _examples(
    examples: Table, declarations: Mapping[str, Declaration], names: tuple[str, ...]
) -> dict[str, dict[str, Any]]:
    examples.allow(_EXAMPLES)
    known = {name: one.parameter for name, one in declarations.items()}
    known |= {one.name: one for one in (*p.LATTICE_PARAMETERS, p.MUTATION, p.GROUP_SIZE)}
    for kind in examples.values:
        table = examples.table(kind)
        table.allow([*known, "inner", "outer", "layout", "extent", "settle", "mcs", "discard"])
        for key, value in table.values.items():
            if not (isinstance(value, str) or is_number(value)):
                table.fail(key, f"{key} must be a number or text in quotes")
            try:
                if key in ("start", "inner", "outer"):
                    Mix.parse(value, key, names=names)
                elif key in known and not (kind == "sweep" and isinstance(value, str)):
                    known[key].parse(value)
            except InputError as error:
                table.fail(key, f"in this example, {error}")
    return examples.values
