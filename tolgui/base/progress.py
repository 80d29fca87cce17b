"""How long work reports to whoever started it."""

from collections.abc import Callable

# Called with (done, total, what is happening). It may raise `Cancelled` to stop the work.
Progress = Callable[[float, float, str], None]


def silent(done: float, total: float, text: str) -> None:
    """The progress callback of work that nobody watches."""
