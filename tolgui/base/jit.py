"""The decorators of compiled code."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import intrinsic

from tolgui.base.kernel_cache import KernelCache

F = TypeVar("F", bound=Callable[..., Any])


def _compiled(function: F, **options: object) -> F:
    dispatcher = numba.njit(nogil=True, **options)(function)
    dispatcher._cache = KernelCache(function)  # where `cache=True` would put numba's own
    return cast(F, dispatcher)


def kernel(function: F) -> F:
    """Compile on first use, release the GIL, and cache on disk."""
    return _compiled(function)


def lean_kernel(function: F) -> F:
    """A kernel that allocates nothing, and so needs no reference counts or zero checks."""
    return _compiled(function, _nrt=False, error_model="numpy")


def part(function: F) -> F:
    """A piece of a lean kernel. It is inlined there and cannot be called from Python."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "error_model": "numpy"}
    return cast(F, numba.njit(forceinline=True, _nrt=False, **options)(function))


def stage(function: F) -> F:
    """A large part with one caller. Its source is pasted there, so it is compiled only once."""
    return cast(F, numba.njit(inline="always")(function))


# A function that writes its own LLVM. Callers pass its arguments but the first.
operation: Callable[[Callable[..., Any]], Callable[..., Any]] = intrinsic


class _CompileListener(event.Listener):  # type: ignore[misc]
    def __init__(self, started: Callable[[], None]) -> None:
        self._started = started

    def on_start(self, _: object) -> None:
        self._started()

    def on_end(self, _: object) -> None:
        pass


def on_compile(started: Callable[[], None]) -> AbstractContextManager[object]:
    """Within the block, call `started` on any thread that has to compile a kernel."""
    return cast(
        AbstractContextManager[object],
        event.install_listener("numba:compile", _CompileListener(started)),
    )
