"""A job is one call that any worker can make. A search asks for jobs, and is sent their results.

A search is a generator. What it yields, jobs or other searches, runs side by side, and the
results come back in the same order:

    low, high = yield [Job(measure, settings), bisect(settings, 3.0, 4.0)]

It must decide from those results alone. Then it asks for the same jobs on any number of workers,
and is resumed by running it again on the stored results. So searches that run side by side may
write to something that they share, but must not read what another has written.
"""

import dataclasses
import hashlib
import json
from collections.abc import Callable, Generator, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np

from tolgui.base.errors import Cancelled
from tolgui.base.progress import Progress, silent

T = TypeVar("T")


class JobFailed(RuntimeError):
    """Thrown into a search, once all else that it asked for has ended. Failures are not stored."""


@dataclass(frozen=True)
class Bench:
    """What a job may use. Nothing here may change its result."""

    progress: Progress = silent  # to be called often, since it is the only way to stop a job
    threads: int = 1


class Job:
    """`function(bench, *arguments)`, for a module-level function that returns a JSON value.

    Jobs with equal keys are computed once. Unless given, the key is a digest of the call.
    """

    def __init__(self, function: Callable[..., Any], *arguments: Any, key: str = "") -> None:
        self.function, self.arguments = function, arguments
        self.key = key or f"{function.__name__} {digest(arguments)}"


Search: TypeAlias = Generator[Iterable["Job | Search[Any]"], list[Any], T]


class Outcome(NamedTuple):
    key: str
    result: str = ""  # JSON, so that a fresh result reads exactly as a stored one
    error: str = ""  # one line, if it failed


def perform(job: Job, bench: Bench) -> Outcome:
    """Whatever goes wrong in a job fails that job alone."""
    try:
        return Outcome(job.key, json.dumps(job.function(bench, *job.arguments), default=_listed))
    except Cancelled:
        raise
    except Exception as error:
        return failure(job, error)


def failure(job: Job, error: BaseException) -> Outcome:
    return Outcome(job.key, error=" ".join(f"{type(error).__name__}: {error}".split()))


def digest(value: Any) -> str:
    """The same in every process and on every computer."""
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=_told).encode()).hexdigest()[
        :24
    ]


def _listed(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    raise TypeError(f"a {type(value).__name__} has no form in JSON")


def _told(value: Any) -> Any:
    if hasattr(value, "to_stored"):  # a game, or settings
        return value.to_stored()
    if isinstance(text := getattr(value, "text", None), str):  # a model
        return text
    if dataclasses.is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    return value.hex() if isinstance(value, bytes) else _listed(value)
