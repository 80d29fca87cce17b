"""One writer for a store, even among computers that share its folder.

SQLite's own locks last for one transaction, and some network file systems ignore them. So a writer
keeps a file beside the store, and changes it every second. Whoever finds that file watches it: if
it changes the writer lives, and if it stays the same the writer is gone. No clocks need agree.
"""

import contextlib
import os
import secrets
import socket
import threading
import time
from collections.abc import Iterator
from pathlib import Path

from tolgui.base.errors import InputError
from tolgui.base.progress import Progress, silent
from tolgui.files.atomic import check_writable, write_error

_BEAT_SECONDS, _SILENT_SECONDS = 1.0, 20.0
_held: dict[tuple[int, Path], "Lease"] = {}  # by thread and file


class InUse(InputError):
    """Another process is writing the store."""


class Lease:
    def __init__(self, store: Path, file: Path) -> None:
        self._store, self._file = store, file
        self._name = f"{socket.gethostname()}\n{os.getpid()}\n{secrets.token_hex(8)}\n"
        self._ending = threading.Event()
        self._heart = threading.Thread(target=self._beat, name="store lease", daemon=True)

    def take(self, progress: Progress) -> None:
        while not self._create():
            self._outwait(progress)
        self._heart.start()

    def check(self) -> None:
        """A writer that was suspended for long may have been replaced."""
        if not self._read().startswith(self._name):
            raise InUse(f"another process has taken over {self._store}")

    def give_up(self) -> None:
        self._ending.set()
        self._heart.join()
        with contextlib.suppress(OSError, InUse):
            self.check()
            self._file.unlink()

    def _create(self) -> bool:
        try:
            with self._file.open("xb") as file:
                file.write(self._name.encode())
        except FileExistsError:
            return False
        return True

    def _read(self) -> str:
        try:
            with self._file.open("rb") as file:
                return file.read(1000).decode(errors="replace")
        except FileNotFoundError:
            return ""

    def _outwait(self, progress: Progress) -> None:
        """Remove the file of a writer that is gone."""
        seen, deadline = self._read(), time.monotonic() + _SILENT_SECONDS
        host, process, *_ = [*seen.split("\n"), ""]
        while self._file.exists() and not _has_ended(host, process) and time.monotonic() < deadline:
            progress(0, 0, "Waiting for the store's last writer")
            time.sleep(0.05)
            if (now := self._read()) not in (seen, ""):
                host, process, *_ = [*now.split("\n"), ""]
                raise InUse(
                    f"{self._store} is being written by process {process} on {host}; "
                    "wait for it to end, or choose another file"
                )
        if self._read() == seen:
            self._file.unlink(missing_ok=True)

    def _beat(self) -> None:
        beats = 0
        while not self._ending.wait(_BEAT_SECONDS):
            beats += 1
            with contextlib.suppress(OSError), self._file.open("r+b") as file:
                if file.read(len(name := self._name.encode())) == name:
                    file.write(b"%d\n" % beats)


def _has_ended(host: str, process: str) -> bool:
    """Whether it is known at once. On Windows, signal 0 would be a Ctrl-C."""
    if os.name != "posix" or host != socket.gethostname():
        return False
    try:
        os.kill(int(process), 0)
    except ProcessLookupError:
        return True
    except (OSError, ValueError, OverflowError):
        pass
    return False


@contextlib.contextmanager
def lease(store: Path, progress: Progress = silent) -> Iterator[Lease]:
    """Be the only writer of `store`, or raise `InUse`. A thread may nest these."""
    file = store.resolve().with_name(f"{store.resolve().name}-lock")
    key = threading.get_ident(), file
    if key in _held:
        yield _held[key]
        return
    check_writable(store)
    taken = Lease(store, file)
    try:
        taken.take(progress)
    except OSError as error:
        raise write_error(store, error) from error
    _held[key] = taken
    try:
        yield taken
    finally:
        _held.pop(key).give_up()
