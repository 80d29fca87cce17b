"""Compiled kernels on disk. Whatever is wrong with this cache costs a recompile and nothing more.

numba's own cache will not do. It trusts its files, fails on a full disk, and misses edits to a
callee. And it numbers its files in a shared index, so that two hosts can mix up their machine code.
Here a file is named after all that its code depends on, and starts with a checksum.
"""

import contextlib
import functools
import hashlib
import os
import pickle
import sys
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult

from tolgui._version import __version__
from tolgui.base.folders import cache_folder

_VERSIONS = __version__, sys.version, numba.__version__, llvmlite.__version__, np.__version__
_CHECKSUM_BYTES = 32


@functools.cache
def _folder_for(package: Path) -> Path:
    """Named after all the package's kernel sources, since they call one another."""
    sources = (path.read_bytes() for path in sorted(package.glob("*.py")))
    digest = hashlib.sha256(b"".join(text for text in sources if b"base.jit" in text))
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or cache_folder())
    return root / f"kernels-{digest.hexdigest()[:12]}"


def _checksum(path: Path, payload: bytes) -> bytes:
    """It covers the name too, so that a file under another's name does not pass."""
    return hashlib.sha256(path.name.encode() + payload).digest()


def _write(path: Path, payload: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(f".{uuid.uuid4().hex[:12]}")
    try:
        draft.write_bytes(_checksum(path, payload) + payload)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


class KernelCache(NullCache):  # type: ignore[misc]
    """The cache of one function, as numba's dispatcher uses it."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._module, self._name = function.__module__, function.__name__
        self._folder = _folder_for(Path(function.__code__.co_filename).parent)

    def _path(self, signature: Any, context: Any) -> Path:
        processor = context.codegen().magic_tuple()  # the platform, the model and its features
        key = repr((self._module, str(signature), processor, _VERSIONS))
        return self._folder / f"{self._name}-{hashlib.sha256(key.encode()).hexdigest()[:24]}.nbc"

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        path = self._path(signature, context)
        with contextlib.suppress(Exception):
            stored = path.read_bytes()
            checksum, payload = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            if checksum == _checksum(path, payload):
                return CompileResult._rebuild(context, *pickle.loads(payload))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals:  # addresses that hold in this process alone
            return
        with contextlib.suppress(OSError):
            _write(self._path(signature, result.target_context), serialize.dumps(result._reduce()))
