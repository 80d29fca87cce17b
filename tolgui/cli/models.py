"""`tolgui models`: list the models, or print one's file."""

import argparse
import sys
from typing import Any

from tolgui.base.errors import InputError
from tolgui.cli.output import report
from tolgui.model import catalog
from tolgui.model.model import Model


def add_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "name",
        nargs="?",
        metavar="NAME|FILE.toml",
        help="Check this model and print its file. To start your own, add > mine.toml.",
    )


def execute(args: argparse.Namespace) -> int:
    if args.name is None:
        own = (path.stem for path in catalog.user_files())
        entries = [_listed(name) for name in dict.fromkeys((*catalog.BUILT_IN, *own))]
        report(args, {"models": entries, "folder": str(catalog.user_folder())}, _table(entries))
    elif args.json:
        model = Model.load(args.name)
        report(args, _entry(args.name, model) | {"text": model.text}, "")
    else:
        _print_file(Model.load(args.name).text)
    return 0


def _entry(name: str, model: Model) -> dict[str, Any]:
    return {
        "model": name,
        "name": model.name,
        "about": model.about,
        "strategies": list(model.strategies),
        "parameters": {one.name: one.default for one in model.parameters},
    }


def _listed(name: str) -> dict[str, Any]:
    try:
        return _entry(name, Model.load(name))
    except InputError as error:
        return {"model": name, "error": str(error)}


def _table(entries: list[dict[str, Any]]) -> str:
    width = max(len(entry["model"]) for entry in entries) + 2
    lines = []
    for entry in entries:
        lines.append(
            entry["model"].ljust(width) + (entry.get("error") or entry["about"] or entry["name"])
        )
        if "error" not in entry:
            parameters = ", ".join(entry["parameters"]) or "no parameters"
            lines.append(f"{'':{width}}{' '.join(entry['strategies'])}; {parameters}")
    return "\n".join([*lines, "", f"Models in {catalog.user_folder()} are listed too."])


def _print_file(text: str) -> None:
    """A redirected copy is UTF-8, as the format demands, whatever the console's code page."""
    if sys.stdout.isatty() or not hasattr(sys.stdout, "buffer"):
        sys.stdout.write(text)
    else:
        sys.stdout.buffer.write(text.encode())
