"""Names for files that are not whole yet, and the removal of those whose writer was killed."""

import contextlib
import functools
import os
import re
import secrets
import socket
import time
import zlib
from pathlib import Path

_NAME = re.compile(r"\.partial-(?:(?P<host>[0-9a-f]{8})-(?P<pid>\d{1,9})-)?[0-9a-f]{12}(\..*)?")
_ABANDONED = 7 * 86_400  # seconds without a write, where we cannot ask whether the writer lives


def scratch_beside(path: Path) -> Path:
    # The suffix stays, since libraries choose the format by it.
    return path.with_name(f".partial-{_host()}-{os.getpid()}-{secrets.token_hex(6)}{path.suffix}")


def remove_abandoned(folder: Path) -> None:
    with contextlib.suppress(OSError):
        for path in folder.glob(".partial-*"):
            with contextlib.suppress(OSError):
                if (name := _NAME.fullmatch(path.name)) and _is_abandoned(path, name):
                    path.unlink()


def _is_abandoned(path: Path, name: re.Match[str]) -> bool:
    if name["host"] == _host() and os.name == "posix":
        try:
            os.kill(int(name["pid"]), 0)  # sends nothing
        except ProcessLookupError:
            return True
        return False
    return time.time() - path.stat().st_mtime > _ABANDONED


@functools.cache
def _host() -> str:
    """The same for processes that see each other's ids. Containers of one host may not."""
    space = Path("/proc/self/ns/pid")
    place = f"{socket.gethostname()} {space.stat().st_ino if space.exists() else 0}"
    return f"{zlib.crc32(place.encode(errors='replace')):08x}"
