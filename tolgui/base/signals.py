"""Requests to stop: Ctrl-C, a batch system's SIGTERM, and the SIGHUP of a dropped connection."""

import contextlib
import signal
import threading
from collections.abc import Callable, Iterable, Iterator

STOP_SIGNALS = tuple(
    getattr(signal, name)
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
    if hasattr(signal, name)
)


@contextlib.contextmanager
def handling(numbers: Iterable[signal.Signals], handler: Callable[[], None]) -> Iterator[None]:
    """Call `handler` for these signals. One that is ignored, as under nohup, stays ignored.

    Off the main thread this does nothing, since no signal arrives there.
    """
    with contextlib.ExitStack() as restore:
        for number in numbers if threading.current_thread() is threading.main_thread() else ():
            if signal.getsignal(number) not in (signal.SIG_IGN, None):
                restore.callback(signal.signal, number, signal.signal(number, lambda *_: handler()))
        yield
