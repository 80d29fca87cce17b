"""Opening files with clear errors, and writing them so they are complete or untouched."""

import contextlib
import errno
import os
import secrets
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from tolgui.base.errors import InputError

_CAUSES = {
    errno.ENOSPC: "the disk is full",
    errno.EDQUOT: "the disk quota is used up",
    errno.EROFS: "the folder is read-only",
    errno.EACCES: "the folder is read-only or not yours",
    errno.ENOENT: "its folder does not exist",
    errno.EISDIR: "it is a folder",
}


def write_error(path: Path, error: OSError) -> InputError:
    cause = _CAUSES.get(error.errno or 0) or error.strerror or str(error)
    return InputError(f"cannot write {path}: {cause}")


def _scratch(path: Path) -> Path:
    # The suffix stays, since libraries choose the format by it.
    return path.with_name(f".partial-{secrets.token_hex(6)}{path.suffix}")


def check_writable(path: Path) -> None:
    """Refuse now, before long work, a path that could not be written afterwards."""
    try:
        if path.is_dir():
            raise IsADirectoryError(errno.EISDIR, "")
        probe = _scratch(path)
        probe.touch()
        probe.unlink()
    except OSError as error:
        raise write_error(path, error) from error


@contextlib.contextmanager
def atomic_path(path: Path) -> Iterator[Path]:
    """Yield a scratch path to write; it replaces `path` if the block ends without an error."""
    check_writable(path)
    target = path.resolve()
    scratch = _scratch(target)
    try:
        yield scratch
        with scratch.open("r+b") as written:
            os.fsync(written.fileno())
        scratch.replace(target)
    except OSError as error:
        raise write_error(path, error) from error
    finally:
        with contextlib.suppress(OSError):
            scratch.unlink(missing_ok=True)


def open_to_read(path: Path) -> BinaryIO:
    try:
        return path.open("rb")
    except OSError as error:
        cause = "there is no such file" if error.errno == errno.ENOENT else error.strerror
        raise InputError(f"cannot open {path}: {str(cause).lower()}") from error
