"""Mistakes in a model's file, with their place and likely mend."""

import difflib
from collections.abc import Iterable

from tolgui.base.errors import InputError


class ModelError(InputError):
    def __init__(self, problem: str, line: int | None = None, source: str = "") -> None:
        super().__init__(problem, line, source)
        self.problem, self.line, self.source = problem, line, source  # lines count from 1

    def __str__(self) -> str:
        place = ", ".join(filter(None, (self.source, f"line {self.line}" if self.line else "")))
        return f"{place}: {self.problem}" if place else self.problem


def likely(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest known one, or else all of them."""
    known = list(known)
    near = [one for one in known if one.lower() == word.lower()]
    near = near or difflib.get_close_matches(word[:40], known, 1, 0.7)
    return f"did you mean {near[0]}?" if near else f"use {', '.join(known)}"
