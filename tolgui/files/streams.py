"""Outputs that are no ordinary files: pipes and devices. They are written to, never replaced."""

import errno
import os
import re
import shutil
import stat
import time
from pathlib import Path

_READER_WAIT = 60  # seconds for which a named pipe may lack a reader


def is_stream(path: Path) -> bool:
    try:
        mode = path.stat().st_mode
    except OSError:
        return False
    return _descriptor(path) is not None or not (stat.S_ISREG(mode) or stat.S_ISDIR(mode))


def pour(source: Path, stream: Path) -> None:
    with source.open("rb") as whole, os.fdopen(_open(stream), "wb") as target:
        shutil.copyfileobj(whole, target)


def _descriptor(path: Path) -> int | None:
    """Of a name such as /dev/stdout, which may lead to a file that the shell holds open."""
    if found := re.fullmatch(r"/(?:dev|proc/self)/fd/(\d+)", str(path)):
        return int(found[1])
    return {"/dev/stdout": 1, "/dev/stderr": 2}.get(str(path))


def _open(path: Path) -> int:
    if (number := _descriptor(path)) is not None:
        return os.dup(number)
    if not path.is_fifo():
        return os.open(path, os.O_WRONLY | getattr(os, "O_BINARY", 0))
    deadline = time.monotonic() + _READER_WAIT
    while time.monotonic() < deadline:  # a blocking open could wait for ever
        try:
            number = os.open(path, os.O_WRONLY | os.O_NONBLOCK)
        except OSError as error:
            if error.errno != errno.ENXIO:
                raise
            time.sleep(0.05)
        else:
            os.set_blocking(number, True)
            return number
    raise OSError(errno.ENXIO, "nothing reads from this pipe")
