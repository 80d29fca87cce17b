"""The command line that reproduces a run."""

import os
import re
import shlex
import zlib
from collections.abc import Iterable, Iterator

from tolgui.files.atomic import atomic_file
from tolgui.files.library import file_stem, folder, new_path
from tolgui.files.session_writer import write_session
from tolgui.lattice.record import Record
from tolgui.lattice.tiling import engine_for
from tolgui.model.model import Model, default_model
from tolgui.model.parameters import VARIATIONS
from tolgui.model.settings import Settings


def reproducing_command(record: Record) -> str:
    """Flags alone describe an untouched random start. Any other run needs a file, written here."""
    origin = record.origin
    words = ["tolgui", "run"]
    if (
        record.prepared is None
        and not record.events
        and origin == Record.random(origin.settings).origin
    ):
        words += _flags(origin.settings)
    else:
        path = new_path("run", folder("commands"))
        write_session(path, record.rewound())
        words += ["--from", str(path)]
    words += ["--mcs", str(record.now.mcs - origin.mcs)]
    return shell_line(words)


def shell_line(words: Iterable[str]) -> str:
    return windows_line(words) if os.name == "nt" else shlex.join(words)


def _flags(settings: Settings) -> Iterator[str]:
    model = settings.model
    usual = model == default_model()  # whose parameters have flags of their own
    if not usual:
        yield from ("--model", model.key or _model_file(model))
    for name, value in (settings.values() | {"engine": engine_for(settings)}).items():
        one = settings.parameter(name)
        if one in model.parameters and not usual:
            yield from ("--set", f"{name}={one.format(value)}")
        elif one not in VARIATIONS or value != one.default:
            yield from (f"--{one.word}", one.format(value))


def _model_file(model: Model) -> str:
    """A copy, since the user's own file may be edited or gone when the command is run."""
    text = model.text.encode()
    path = folder("commands") / f"{file_stem(model.name)}-{zlib.crc32(text):08x}.toml"
    with atomic_file(path) as file:
        file.write(text)
    return str(path)


def windows_line(words: Iterable[str]) -> str:
    """For PowerShell, and for cmd too unless a word holds a character that one of them expands."""
    return " ".join(map(_quoted_for_windows, words))


def _quoted_for_windows(word: str) -> str:
    # PowerShell splits a bare word that starts with one dash at its first dot or colon.
    if re.fullmatch(r"--[a-z-]+|\w[\w.:=+\\/-]*", word, re.ASCII):
        return word
    if not re.search('[$`"“”„]', word):
        return f'"{word}"'
    return "'" + re.sub("(['‘’‚‛])", r"\1\1", word) + "'"  # it takes curly quotes for plain ones
