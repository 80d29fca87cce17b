"""What a command gives: files, a report on stdout, progress on stderr, and an exit status."""

import argparse
import contextlib
import errno
import json
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from tolgui.base.errors import InputError
from tolgui.base.progress import Progress
from tolgui.base.signals import STOP_SIGNALS, handling
from tolgui.base.watch import Interrupt, bar
from tolgui.cli.console import silence
from tolgui.cli.console import tell as tell
from tolgui.files.atomic import real_path
from tolgui.files.formats import MOVIE, Format
from tolgui.files.movie.names import is_frame
from tolgui.files.streams import is_stream

DONE, FAILED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


def report(args: argparse.Namespace, result: Mapping[str, Any], text: str) -> None:
    """Print `result` under --json, and `text` otherwise."""
    try:
        print(json.dumps(result, allow_nan=False) if args.json else text, flush=True)
    except OSError as error:  # the files that follow are still worth writing
        silence(sys.stdout)
        if error.errno not in (errno.EPIPE, errno.EIO):  # `| head` has had enough; a hangup
            tell(f"cannot print the result: {error.strerror}")
        args.output_failed |= error.errno != errno.EIO


def fractions_text(fractions: Mapping[str, float]) -> str:
    return "  ".join(f"{name} {share:.4f}" for name, share in fractions.items())


def check_files(
    outputs: Mapping[str, tuple[Path | None, Format]], inputs: Iterable[Path | str | None] = ()
) -> None:
    """Before the work: each output, by its flag, can be written and overwrites no other file."""
    given = {flag: (path, kind) for flag, (path, kind) in outputs.items() if path}
    for path, kind in given.values():
        kind.check(path)
    named = [(flag, real_path(path)) for flag, (path, _) in given.items() if not is_stream(path)]
    named += [("the input", real_path(Path(path))) for path in inputs if path]
    for flag, (path, kind) in given.items():
        for other, file in named:
            if other != flag and file == real_path(path):
                raise InputError(f"{flag} and {other} must name different files")
            if kind is MOVIE and is_frame(file, path):
                raise InputError(f"the frames of {flag} {path} would replace {other}, {file.name}")


@contextlib.contextmanager
def writing(args: argparse.Namespace) -> Iterator[None]:
    """Around one output. If it fails, that is told, the command goes on, and it ends with 1."""
    _stop.patient = True
    try:
        yield
    except (InputError, OSError, MemoryError) as error:
        failed(args, error)


@contextlib.contextmanager
def streaming(
    args: argparse.Namespace, opened: contextlib.AbstractContextManager[Callable[..., None]]
) -> Iterator[Callable[..., None]]:
    """`writing`, for an output that grows with the work. `opened` yields what writes to it."""
    write: Callable[..., None] | None = None

    def guarded(*values: object, **more: object) -> None:
        nonlocal write
        try:
            if write:
                write(*values, **more)
        except OSError:
            write = None
            with writing(args), stack:  # `opened` names the file, and drops what it wrote
                raise

    with contextlib.ExitStack() as stack:
        with writing(args):
            write = stack.enter_context(opened)
        yield guarded
        with writing(args):
            stack.close()


def failed(args: argparse.Namespace, error: Exception) -> None:
    tell(str(error) or "out of memory")
    args.output_failed = True


class _Stop(Interrupt):
    """Once a command has work to lose, a signal only sets a flag, up to its last output."""

    patient = False

    def request(self) -> None:
        if not self.patient:
            raise KeyboardInterrupt
        super().request()


_stop = _Stop()  # signals belong to the process, so there is one


@contextlib.contextmanager
def stopping_in_good_order() -> Iterator[None]:
    """Around a whole command."""
    _stop.pending = _stop.patient = False
    with handling(STOP_SIGNALS, _stop.request):
        yield


@contextlib.contextmanager
def progress_bar(unit: str) -> Iterator[Progress]:
    """A callback that draws a bar on a terminal, and raises `Cancelled` after a signal to stop.

    So work stops where it reports progress, in a state fit to save. The bars of the outputs that
    follow start afresh.
    """
    _stop.patient = True
    with bar(unit) as draw, _stop.obeyed_once(draw) as progress:
        yield progress
