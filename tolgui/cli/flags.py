"""Flags derived from the parameter table. Values stay text until a parameter reads them."""

import argparse
from collections.abc import Iterable
from typing import Any, TypeVar

from tolgui.base.errors import InputError
from tolgui.model import parameters as p
from tolgui.model.catalog import BUILT_IN, DEFAULT
from tolgui.model.errors import likely
from tolgui.model.model import Model, default_model

T = TypeVar("T")
_COMMON = {one.name for one in (p.MUTATION, *p.LATTICE_PARAMETERS)}


def add_parameters(
    parser: argparse.ArgumentParser,
    title: str,
    parameters: Iterable[p.Parameter[Any]],
    **defaults: object,
) -> argparse._ArgumentGroup:
    """Add a flag for each parameter. `defaults` only changes what the help text says."""
    group = parser.add_argument_group(title)
    for one in parameters:
        default = defaults.get(
            one.name, "all" if isinstance(one, p.Shares) else one.format(one.default)
        )
        group.add_argument(
            f"--{one.word}",
            metavar="|".join(one.choices) if isinstance(one, p.Choice) else one.name.upper(),
            help=f"{one.help} Default: {default}.".replace("%", "%%"),
        )
    return group


def add_game_flags(parser: argparse.ArgumentParser, **defaults: object) -> None:
    group = add_parameters(parser, "model", [p.MUTATION], **defaults)
    group.add_argument(
        "--model",
        metavar="NAME|FILE.toml",
        help=f"One of {', '.join(BUILT_IN)}, or a file of your own. Default: {DEFAULT}.",
    )
    group.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="Set any parameter of the model. May be repeated.",
    )
    title = "game (short for --set, in a model that has the parameter)"
    add_parameters(parser, title, default_model().parameters, **defaults)


def add_lattice_flags(parser: argparse.ArgumentParser, **defaults: object) -> None:
    add_game_flags(parser, **defaults)
    add_parameters(parser, "lattice", (*p.LATTICE_PARAMETERS, p.THREADS), **defaults)


def game_texts(args: argparse.Namespace, model: Model | None = None) -> dict[str, Any]:
    """What the game's flags gave, as text by parameter name, and "model" if that was given.

    `model` is the one in force without --model.
    """
    chosen = {} if args.model is None else {"model": Model.load(args.model)}
    model = chosen.get("model") or Model.load(model)
    own = [one.name for one in model.parameters]
    found: dict[str, Any] = _texts(args, default_model().parameters)
    for name in sorted(found.keys() - own):
        others = f"use --set with {', '.join(own)}" if own else "it has no parameters"
        raise InputError(f"--{name.replace('_', '-')} is not for {model.name}; {others}")
    for entry in args.set:
        word, equals, text = entry.partition("=")
        name = word.strip().replace("-", "_")
        if not equals:
            raise InputError(f"--set takes NAME=VALUE, not {entry!r}")
        if name not in own:
            mend = f"use --{name}" if name in _COMMON and name in args else likely(name, own)
            raise InputError(f"{word!r} is not a parameter of {model.name}; {mend}")
        if name in found:
            raise InputError(f"{name} is given twice; keep one")
        found[name] = text.strip()
    return chosen | found | _texts(args, [p.MUTATION])


def lattice_texts(args: argparse.Namespace, model: Model | None = None) -> dict[str, Any]:
    """`game_texts`, and the lattice's flags too."""
    return game_texts(args, model) | _texts(args, p.LATTICE_PARAMETERS)


def _texts(args: argparse.Namespace, parameters: Iterable[p.Parameter[Any]]) -> dict[str, str]:
    texts = ((one.name, getattr(args, one.name, None)) for one in parameters)
    return {name: text for name, text in texts if text is not None}


def given(args: argparse.Namespace, parameters: Iterable[p.Parameter[Any]]) -> dict[str, Any]:
    """The checked values of the flags that the user gave, by parameter name."""
    texts = ((one, getattr(args, one.name, None)) for one in parameters)
    return {one.name: one.parse(text) for one, text in texts if text is not None}


def value(args: argparse.Namespace, parameter: p.Parameter[T]) -> T:
    """The checked value of one flag, or its default."""
    text = getattr(args, parameter.name)
    return parameter.default if text is None else parameter.parse(text)
