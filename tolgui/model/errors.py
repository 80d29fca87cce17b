"""The two ways work stops early on purpose."""


class InputError(ValueError):
    """A value or file cannot be used. The message is one line that names the cause."""


class Cancelled(Exception):
    """Raised by a progress callback to stop the work that called it."""
