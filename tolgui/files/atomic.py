"""Opening files with clear errors, and writing them so they are complete or untouched."""

import contextlib
import errno
import functools
import os
import shutil
import stat
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from tolgui.base.errors import InputError
from tolgui.files.scratch import remove_abandoned, scratch_beside
from tolgui.files.streams import is_stream, pour

_CAUSES = {
    errno.ENOSPC: "the disk is full",
    errno.EDQUOT: "the disk quota is used up",
    errno.EROFS: "the folder is read-only",
    errno.EACCES: "it or its folder is read-only or not yours",
    errno.ENOENT: "its folder does not exist",
    errno.EISDIR: "it is a folder",
}
_tidy_once = functools.lru_cache(64)(remove_abandoned)  # a movie writes thousands to one folder


class WriteError(InputError):
    """A write failed. Unlike a name refused beforehand, that is no fault of the input."""


def write_error(path: Path, error: OSError) -> WriteError:
    cause = _CAUSES.get(error.errno or 0) or error.strerror or str(error)
    return WriteError(f"cannot write {path}: {cause}")


@contextlib.contextmanager
def naming(path: Path) -> Iterator[None]:
    """Turn the system's errors into ours, which name the file that the user asked for."""
    try:
        yield
    except OSError as error:
        raise write_error(path, error) from error


def check_writable(path: Path) -> None:
    """Refuse now, before long work, a path that could not be written afterwards."""
    try:
        _check_target(path)
        if not is_stream(path):
            probe = scratch_beside(real_path(path))
            remove_abandoned(probe.parent)
            probe.touch()
            probe.unlink()
    except OSError as error:
        raise InputError(str(write_error(path, error))) from error


def real_path(path: Path) -> Path:
    """With links followed. Unlike `Path.resolve`, a loop of them is left for `open` to name."""
    return Path(os.path.realpath(path))


def _check_target(path: Path) -> None:
    if path.is_dir():
        raise IsADirectoryError(errno.EISDIR, "")
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, "")


@contextlib.contextmanager
def atomic_file(path: Path) -> Iterator[BinaryIO]:
    """Yield a file to write; it replaces `path` if the block ends without an error.

    Where the system allows, the file has no name until it is whole, so a kill leaves nothing.
    """
    with _replacing(path) as scratch:
        if nameless := _nameless_file(scratch.parent):
            with nameless:
                yield nameless
                _give_name(nameless, scratch, path)
        else:
            create_like(scratch, path)
            with scratch.open("wb") as file:
                yield file


@contextlib.contextmanager
def atomic_path(path: Path) -> Iterator[Path]:
    """The same for a library that needs a name. The next write here removes what a kill left."""
    with _replacing(path) as scratch:
        create_like(scratch, path)
        yield scratch


@contextlib.contextmanager
def _replacing(path: Path) -> Iterator[Path]:
    with naming(path):
        _check_target(path)
        beside = Path(tempfile.gettempdir(), path.name) if is_stream(path) else real_path(path)
        scratch = scratch_beside(beside)
        _tidy_once(scratch.parent)
        try:
            yield scratch
            put_in_place(scratch, path)
        finally:
            with contextlib.suppress(OSError):
                scratch.unlink(missing_ok=True)


def create_like(new: Path, old: Path) -> None:
    """Make an empty file that nobody may read who may not read the `old` one."""
    new.touch(stat.S_IMODE(old.stat().st_mode) | 0o600 if old.is_file() else 0o666, exist_ok=False)


def put_in_place(whole: Path, path: Path) -> None:
    """Let a finished file take the place of `path`, with its permissions."""
    if is_stream(path):
        pour(whole, path)
        whole.unlink()
        return
    with whole.open("r+b") as written:
        os.fsync(written.fileno())
    _copy_permissions(path, whole)
    whole.replace(real_path(path))


def _copy_permissions(old: Path, new: Path | int) -> None:
    if not old.is_file():
        return
    status = old.stat()
    if hasattr(os, "chown"):
        for owner, group in ((-1, status.st_gid), (status.st_uid, -1)):
            with contextlib.suppress(OSError):  # as far as we may
                os.chown(new, owner, group)
    with contextlib.suppress(OSError):  # some file systems have no modes
        os.chmod(new, stat.S_IMODE(status.st_mode))  # noqa: PTH101


def _nameless_file(folder: Path) -> BinaryIO | None:
    if flag := getattr(os, "O_TMPFILE", 0):
        with contextlib.suppress(OSError):  # not every file system can
            return os.fdopen(os.open(folder, flag | os.O_RDWR, 0o666), "w+b")
    return None


def _give_name(file: BinaryIO, name: Path, old: Path) -> None:
    file.flush()
    number = file.fileno()
    _copy_permissions(old, number)
    try:
        # Any src_dir_fd makes Python follow the link in /proc; an absolute path ignores its value.
        os.link(f"/proc/self/fd/{number}", name, src_dir_fd=number)
    except OSError:
        create_like(name, old)
        file.seek(0)
        with name.open("wb") as copy:
            shutil.copyfileobj(file, copy)


def open_to_read(path: Path) -> BinaryIO:
    try:
        return path.open("rb")
    except OSError as error:
        cause = "there is no such file" if error.errno == errno.ENOENT else error.strerror
        raise InputError(f"cannot open {path}: {str(cause).lower()}") from error
