"""Watching long work: a progress bar, and an interrupt that waits for a moment fit to stop."""

import contextlib
import signal
from collections.abc import Iterator

from tolgui.base.errors import Cancelled, InputError
from tolgui.base.progress import Progress, silent
from tolgui.base.signals import handling

Watch = bool | Progress  # the `progress` keyword: no bar, a bar, or the caller's own function


class Interrupted(Cancelled):
    """Cancelled by a signal."""


class Interrupt:
    """A request to stop, which takes effect where the work next reports its progress."""

    pending = False

    def request(self) -> None:
        self.pending = True

    @contextlib.contextmanager
    def obeyed_once(self, progress: Progress) -> Iterator[Progress]:
        """`progress`, raising `Cancelled` after a request. One that did so ends with the block."""
        obeyed = False

        def guarded(done: float, total: float, text: str) -> None:
            nonlocal obeyed
            if obeyed := self.pending:
                raise Interrupted
            progress(done, total, text)

        try:
            yield guarded
        finally:
            self.pending &= not obeyed


@contextlib.contextmanager
def bar(unit: str, *, always: bool = False) -> Iterator[Progress]:
    """A bar on stderr. Unless `always`, it shows only on a terminal, and only while work lasts."""
    from tqdm import tqdm

    shown = tqdm(unit=f" {unit}", disable=False if always else None, leave=always, delay=0.5)

    def draw(done: float, total: float, text: str) -> None:
        shown.total = total
        shown.set_description_str(text, refresh=False)
        shown.update(done - shown.n)

    try:
        yield draw
    finally:
        shown.close()


@contextlib.contextmanager
def watching(progress: Watch, unit: str) -> Iterator[Progress]:
    """The callback for a long call of the public interface.

    After Ctrl-C or a notebook's stop button it raises `Cancelled`, which leaves this block as the
    `KeyboardInterrupt` that was put off. Catch it inside the block to return unfinished work.
    """
    if not (isinstance(progress, bool) or callable(progress)):
        raise InputError(f"progress must be True, False or a function, not {progress!r}")
    interrupt = Interrupt()
    with contextlib.ExitStack() as stack:
        if isinstance(progress, bool):
            progress = stack.enter_context(bar(unit, always=True)) if progress else silent
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:  # else the caller's own
            stack.enter_context(handling([signal.SIGINT], interrupt.request))
        try:
            yield stack.enter_context(interrupt.obeyed_once(progress))
        except Interrupted:
            raise KeyboardInterrupt from None
    if interrupt.pending:  # it came after the last report
        raise KeyboardInterrupt
