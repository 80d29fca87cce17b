"""The decorators of compiled code, and where that code is cached."""

import functools
import hashlib
import os
import tempfile
from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import intrinsic

from tolgui.base.folders import cache_folder

F = TypeVar("F", bound=Callable[..., Any])


@functools.cache
def _cache_for(package: Path) -> str:
    """A writable folder named after the package's kernel sources, or "" if there is none.

    numba notices edits to a kernel's own file only, so the name covers its callees too.
    """
    sources = (path.read_bytes() for path in sorted(package.glob("*.py")))
    digest = hashlib.sha256(b"".join(text for text in sources if b"base.jit" in text))
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or cache_folder())
    folder = root / f"kernels-{digest.hexdigest()[:12]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return ""
    return str(folder)


def _compiled(function: F, **options: object) -> F:
    folder = _cache_for(Path(function.__code__.co_filename).parent)
    # numba reads the setting as it decorates. A program's own kernels keep their own cache.
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
    try:
        return cast(F, numba.njit(nogil=True, cache=bool(folder), **options)(function))
    finally:
        numba.config.CACHE_DIR = usual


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
