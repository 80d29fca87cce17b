"""Flags derived from the parameter table. Values stay text until a parameter reads them."""

import argparse
from collections.abc import Iterable
from typing import Any, TypeVar

from tolgui.model import parameters as p

T = TypeVar("T")


def add_parameters(
    parser: argparse.ArgumentParser,
    title: str,
    parameters: Iterable[p.Parameter[Any]],
    **defaults: object,
) -> None:
    """Add a flag for each parameter. `defaults` only changes what the help text says."""
    group = parser.add_argument_group(title)
    for one in parameters:
        default = defaults.get(one.name, one.format(one.default))
        group.add_argument(
            f"--{one.word}",
            metavar="|".join(one.choices) if isinstance(one, p.Choice) else one.name.upper(),
            help=f"{one.help} Default: {default}.".replace("%", "%%"),
        )


def add_lattice_flags(parser: argparse.ArgumentParser, **defaults: object) -> None:
    add_parameters(parser, "game", p.GAME_PARAMETERS, **defaults)
    add_parameters(parser, "lattice", (*p.LATTICE_PARAMETERS, p.THREADS), **defaults)


def given(args: argparse.Namespace, parameters: Iterable[p.Parameter[Any]]) -> dict[str, Any]:
    """The checked values of the flags that the user gave, by parameter name."""
    texts = ((one, getattr(args, one.name, None)) for one in parameters)
    return {one.name: one.parse(text) for one, text in texts if text is not None}


def value(args: argparse.Namespace, parameter: p.Parameter[T]) -> T:
    """The checked value of one flag, or its default."""
    text = getattr(args, parameter.name)
    return parameter.default if text is None else parameter.parse(text)
