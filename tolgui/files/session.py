"""Reads a session file, trusting nothing in it."""

import contextlib
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import msgspec

from tolgui.base.arrays import Bytes
from tolgui.base.errors import InputError
from tolgui.files import session_schema as schema
from tolgui.files.atomic import open_to_read
from tolgui.files.session_run import StoredRun, Unreadable
from tolgui.files.session_schema import CONTENTS, CONTENTS_ROOM
from tolgui.lattice.record import Record
from tolgui.model.model import default_model
from tolgui.model.settings import Settings

_DAMAGE = (
    *(ValueError, EOFError, OSError, OverflowError, RuntimeError),
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError, msgspec.DecodeError),
)


@dataclass(frozen=True)
class SessionSummary:
    """What a browser shows, read without unpacking the lattice."""

    name: str
    notes: str
    settings: Settings
    t: int
    preview: Bytes
    runs: int = 1  # the other fields are of the first


def read_summary(path: Path) -> SessionSummary:
    with _opened(path) as (contents, runs):
        t, first = contents.now.mcs - contents.zero, runs[0]
        return SessionSummary(
            contents.name, contents.notes, first.settings, t, first.preview(), len(runs)
        )


def read_runs(path: Path) -> tuple[Record, ...]:
    with _opened(path) as (_, runs):
        return tuple(run.record() for run in runs)


def read_session(path: Path) -> Record:
    """The run of a session that holds one."""
    with _opened(path) as (_, runs):
        if len(runs) > 1:
            raise Unreadable(
                f"it holds a comparison of {len(runs)} runs; give it to tolgui compare, or open "
                "it in the window"
            )
        return runs[0].record()


@contextlib.contextmanager
def _opened(path: Path) -> Iterator[tuple[schema.Contents, list[StoredRun]]]:
    with open_to_read(path) as file:
        try:
            if file.read(2) != b"PK":
                raise Unreadable("it is not a tolgui session")
            with zipfile.ZipFile(file) as archive:
                contents = _contents(archive)
                runs = [StoredRun(archive, contents, n) for n in range(len(contents.runs))]
                room = archive.getinfo(CONTENTS).file_size + sum(run.room for run in runs)
                if sum(member.file_size for member in archive.infolist()) > room:
                    raise Unreadable("it would unpack to more than its lattice and history need")
                yield contents, runs
        except Unreadable as error:
            raise InputError(f"cannot open {path}: {error}") from None
        except _DAMAGE as error:
            raise InputError(f"cannot open {path}: it is damaged or cut short ({error})") from error


def _contents(archive: zipfile.ZipFile) -> schema.Contents:
    if CONTENTS not in archive.namelist():
        raise Unreadable("it is not a tolgui session")
    if archive.getinfo(CONTENTS).file_size > CONTENTS_ROOM:
        raise Unreadable(f"its {CONTENTS} would unpack to more than a session needs")
    with archive.open(CONTENTS) as stream:
        text = stream.read(CONTENTS_ROOM)
    envelope = msgspec.json.decode(text, type=schema.Envelope)
    if envelope.format != schema.FORMAT:
        raise Unreadable("it is not a tolgui session")
    if envelope.version > schema.VERSION:
        raise Unreadable(
            f"it has format version {envelope.version} and this tolgui reads up to "
            f"{schema.VERSION}; install a newer tolgui"
        )
    contents = msgspec.json.decode(text, type=schema.Contents)
    if contents.version == 1:
        _migrate_version_1(contents)
    return contents


def _migrate_version_1(contents: schema.Contents) -> None:
    """It knew one model, no mutation, and payoffs from all groups."""
    contents.models = [default_model().text]
    for state in filter(None, (contents.now, contents.origin, contents.prepared)):
        state.settings |= {"model": 0, "mutation": 0, "groups": "all"}
