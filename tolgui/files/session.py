"""Reads a session file, trusting nothing in it."""

import contextlib
import lzma
import math
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Any

import msgspec
import numpy as np

from tolgui.base.arrays import Bytes, Floats
from tolgui.base.errors import InputError
from tolgui.files import session_schema as schema
from tolgui.files.archive import HEADER_ROOM, read_array, reading, take
from tolgui.files.atomic import open_to_read
from tolgui.files.session_writer import CONTENTS, CONTENTS_ROOM, PREFIXES, preview_stride
from tolgui.lattice.events import KEEP, Change, Event, Paint, Walls
from tolgui.lattice.history import COLUMNS, TIME
from tolgui.lattice.record import TRAJECTORY_VERSION, Record
from tolgui.lattice.state import State
from tolgui.model.parameters import PARAMETERS
from tolgui.model.settings import Settings
from tolgui.model.strategies import LETTERS

_UNKNOWN = 254  # a code that the legend does not name
_DAMAGE = (
    *(ValueError, EOFError, OSError, OverflowError, RuntimeError),
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError, msgspec.DecodeError),
)


class _Unreadable(InputError):
    """Says in full why a file is not for this version; other errors mean damage."""


@dataclass(frozen=True)
class SessionSummary:
    """What a browser shows, read without unpacking the lattice."""

    name: str
    notes: str
    settings: Settings
    t: int
    preview: Bytes


def read_summary(path: Path) -> SessionSummary:
    with _opened(path) as (archive, contents):
        settings = _settings(contents.now)
        stride = preview_stride(settings.shape)
        shape = tuple(math.ceil(side / stride) for side in settings.shape)
        preview = _decoded(read_array(archive, "preview", shape, np.uint8), contents)
        t = contents.now.mcs - contents.zero
        return SessionSummary(contents.name, contents.notes, settings, t, preview)


def read_session(path: Path) -> Record:
    with _opened(path) as (archive, contents):
        now = _state(archive, contents, contents.now, PREFIXES["now"])
        prepared = contents.prepared
        record = Record(
            origin=_state(archive, contents, contents.origin, PREFIXES["origin"]),
            now=now,
            prepared=_state(archive, contents, prepared, PREFIXES["prepared"])
            if prepared
            else None,
            events=_events(archive, contents),
            history=_history(archive, contents),
            zero=contents.zero,
            opens_at_zero=contents.opens_at_zero,
            notes=contents.notes,
            experiment=contents.experiment,
        )
        _check_order(record)
    return record if contents.trajectory == TRAJECTORY_VERSION else replace(record, origin=now)


@contextlib.contextmanager
def _opened(path: Path) -> Iterator[tuple[zipfile.ZipFile, schema.Contents]]:
    with open_to_read(path) as file:
        try:
            if file.read(2) != b"PK":
                raise _Unreadable("it is not a tolgui session")
            with zipfile.ZipFile(file) as archive:
                contents = _contents(archive)
                if sum(member.file_size for member in archive.infolist()) > _room(
                    archive, contents
                ):
                    raise _Unreadable("it would unpack to more than its lattice and history need")
                yield archive, contents
        except _Unreadable as error:
            raise InputError(f"cannot open {path}: {error}") from None
        except _DAMAGE as error:
            raise InputError(f"cannot open {path}: it is damaged or cut short ({error})") from error


def _contents(archive: zipfile.ZipFile) -> schema.Contents:
    if CONTENTS not in archive.namelist():
        raise _Unreadable("it is not a tolgui session")
    if archive.getinfo(CONTENTS).file_size > CONTENTS_ROOM:
        raise _Unreadable(f"its {CONTENTS} would unpack to more than a session needs")
    with archive.open(CONTENTS) as stream:
        text = stream.read(CONTENTS_ROOM)
    envelope = msgspec.json.decode(text, type=schema.Envelope)
    if envelope.format != schema.FORMAT:
        raise _Unreadable("it is not a tolgui session")
    if envelope.version > schema.VERSION:
        raise _Unreadable(
            f"it has format version {envelope.version} and this tolgui reads up to "
            f"{schema.VERSION}; install a newer tolgui"
        )
    return msgspec.json.decode(text, type=schema.Contents)


def _room(archive: zipfile.ZipFile, contents: schema.Contents) -> int:
    arrays = (2 * len(PREFIXES) + 1) * _settings(contents.now).sites + _paint_length(contents)
    history = contents.history_rows * len(COLUMNS) * 8
    return archive.getinfo(CONTENTS).file_size + arrays + history + 10 * HEADER_ROOM


def _paint_length(contents: schema.Contents) -> int:
    return sum(math.prod(e.shape) for e in contents.events if isinstance(e, schema.PaintEntry))


def _settings(entry: schema.StateEntry) -> Settings:
    if missing := PARAMETERS.keys() - entry.settings.keys():
        raise ValueError(f"the setting {min(missing)} is missing")
    return Settings().updated(entry.settings)


def _decoded(stored: Bytes, contents: schema.Contents, *, patch: bool = False) -> Bytes:
    """Turn the codes of the file's legend into ours."""
    table = np.full(256, _UNKNOWN, np.uint8)
    table[KEEP] = KEEP if patch else _UNKNOWN
    for code, letter in enumerate(LETTERS):
        if letter in contents.legend:
            table[contents.legend[letter]] = code
    cells = np.frombuffer(stored.tobytes().translate(table.tobytes()), np.uint8)
    if (cells == _UNKNOWN).any():
        raise _Unreadable(f"it holds a strategy other than {', '.join(LETTERS)}")
    return cells.reshape(stored.shape)


def _state(
    archive: zipfile.ZipFile, contents: schema.Contents, entry: schema.StateEntry, prefix: str
) -> State:
    settings = _settings(entry)
    if settings.size != _settings(contents.now).size:
        raise ValueError("its states differ in size")
    cells = _decoded(read_array(archive, f"{prefix}cells", settings.shape, np.uint8), contents)
    regions = read_array(archive, f"{prefix}regions", settings.shape, np.uint8)
    if regions.max() == KEEP:
        raise ValueError(f"a region is numbered {KEEP}")
    state = State.of(settings, cells, regions, entry.walls_closed)
    return replace(state, mcs=entry.mcs, events_done=entry.events_done)


def _history(archive: zipfile.ZipFile, contents: schema.Contents) -> Floats:
    if tuple(contents.history_columns) != COLUMNS:
        raise ValueError(f"the history's columns are not {', '.join(COLUMNS)}")
    rows = read_array(archive, "history", (contents.history_rows, len(COLUMNS)), "<f8")
    times = rows[:, TIME]
    if not (abs(rows) <= 2**53).all() or (times < 0).any() or (np.diff(times) < 1).any():
        raise ValueError("the history is out of order or not finite")
    return rows


def _events(archive: zipfile.ZipFile, contents: schema.Contents) -> tuple[Event, ...]:
    with reading(archive, "paint", (_paint_length(contents),), np.uint8) as patches:
        return tuple(_event(entry, patches, contents) for entry in contents.events)


def _event(entry: schema.EventEntry, patches: IO[bytes], contents: schema.Contents) -> Event:
    match entry:
        case schema.ChangeEntry():
            return Change(entry.mcs, _values(entry.values), _values(entry.previous))
        case schema.WallsEntry():
            return Walls(entry.mcs, entry.closed)
        case schema.PaintEntry():
            height, width = _settings(contents.now).shape
            if entry.top + entry.shape[0] > height or entry.left + entry.shape[1] > width:
                raise ValueError("a stroke of paint lies outside the lattice")
            values = take(patches, entry.shape, np.uint8)
            values = _decoded(values, contents, patch=True) if entry.layer == "cells" else values
            return Paint.of(entry.mcs, entry.layer, entry.top, entry.left, values)


def _values(stored: Mapping[str, Any]) -> dict[str, Any]:
    if wrong := stored.keys() - (PARAMETERS.keys() - {"size"}):
        raise ValueError(f"{min(wrong)!r} is not a parameter that can change")
    return {name: PARAMETERS[name].parse(value) for name, value in stored.items()}


def _check_order(record: Record) -> None:
    times = [event.mcs for event in record.events]
    in_order = times == sorted(times) and all(mcs <= record.end for mcs in times)
    for state in (record.origin, record.now):
        done = state.events_done
        in_order &= done <= len(times) and all(mcs >= state.mcs for mcs in times[done:])
        in_order &= all(mcs <= state.mcs for mcs in times[:done])
        settings = state.settings
        for event in record.events[done:]:  # each must make sense where it replays
            settings = settings.updated(event.values) if isinstance(event, Change) else settings
    if not (in_order and record.origin.mcs <= record.now.mcs <= record.end):
        raise ValueError("its times are out of order")
