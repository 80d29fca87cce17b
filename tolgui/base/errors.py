"""The two ways work stops early on purpose, and the warning about a guess."""


class InputError(ValueError):
    """A value or file cannot be used. The message is one line that names the cause."""


class Cancelled(Exception):
    """Raised by a progress callback to stop the work that called it."""


class InputWarning(UserWarning):
    """Input was read by a guess. The message names the guess, its likely cause and the remedy."""
