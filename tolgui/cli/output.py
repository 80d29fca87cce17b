"""What a command prints: a report on stdout, progress on stderr."""

import argparse
import contextlib
import json
import signal
import threading
from collections.abc import Iterator, Mapping
from typing import Any

from tqdm import tqdm

from tolgui.base.errors import Cancelled
from tolgui.base.progress import Progress

DONE, FAILED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


def report(args: argparse.Namespace, result: Mapping[str, Any], text: str) -> None:
    """Print `result` under --json, and `text` otherwise."""
    print(json.dumps(result, allow_nan=False) if args.json else text)


def fractions_text(fractions: Mapping[str, float]) -> str:
    return "  ".join(f"{letter} {share:.4f}" for letter, share in fractions.items())


@contextlib.contextmanager
def progress_bar(unit: str) -> Iterator[Progress]:
    """A callback that draws a bar on a terminal, and raises `Cancelled` after Ctrl-C or SIGTERM.

    The signal only sets a flag, so work stops where it reports progress, in a state fit to save.
    """
    interrupted = threading.Event()
    bar = tqdm(unit=f" {unit}", disable=None, leave=False, delay=0.5)

    def progress(done: float, total: float, text: str) -> None:
        if interrupted.is_set():
            raise Cancelled
        bar.total = total
        bar.set_description_str(text, refresh=False)
        bar.update(done - bar.n)

    caught = (signal.SIGINT, signal.SIGTERM)
    previous = [signal.signal(number, lambda *_: interrupted.set()) for number in caught]
    try:
        yield progress
    finally:
        bar.close()
        for number, handler in zip(caught, previous, strict=True):
            signal.signal(number, handler)
