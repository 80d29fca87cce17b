"""Sessions kept by name in the user's data folder.

A name lives inside its file, and the file's own name is only a hint, so any text is a safe name.
"""

import re
import secrets
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from tolgui.base.errors import InputError
from tolgui.base.folders import data_folder
from tolgui.files.atomic import naming
from tolgui.files.session import SessionSummary, read_runs, read_summary
from tolgui.files.session_writer import SUFFIX, write_session

_LONGEST_NAME = 200


@dataclass(frozen=True)
class Entry:
    path: Path
    modified: float  # seconds since the epoch
    summary: SessionSummary | None  # None if the file cannot be read
    problem: str = ""

    @property
    def name(self) -> str:
        return (self.summary and self.summary.name) or self.path.stem


def location(name: str = "sessions") -> Path:
    """A folder of the user's data."""
    return data_folder() / name


def folder(name: str = "sessions") -> Path:
    """The same folder, made if need be."""
    path = location(name)
    with naming(path):
        path.mkdir(parents=True, exist_ok=True)
    return path


def entries(inside: Path) -> list[Entry]:
    """The sessions in a folder, newest first."""
    found = []
    for path in inside.glob(f"[!.]*{SUFFIX}"):
        try:
            found.append(Entry(path, path.stat().st_mtime, read_summary(path)))
        except (InputError, OSError) as error:
            found.append(Entry(path, 0, None, str(error)))
    return sorted(found, key=lambda entry: -entry.modified)


def clean_name(text: str) -> str:
    name = unicodedata.normalize("NFC", " ".join(text.split()))
    if not 0 < len(name) <= _LONGEST_NAME:
        raise InputError(f"a session's name needs 1 to {_LONGEST_NAME} characters")
    return name


def find(name: str) -> Path | None:
    return next((entry.path for entry in entries(folder()) if entry.name == name), None)


def file_stem(name: str) -> str:
    """A hint of the name that every file system accepts."""
    return re.sub(r"\W+", "-", name).strip("-")[:40] or "session"


def new_path(name: str, inside: Path | None = None) -> Path:
    return (inside or folder()) / f"{file_stem(name)}-{secrets.token_hex(4)}{SUFFIX}"


def rename(path: Path, text: str) -> None:
    name = clean_name(text)
    if find(name) not in (None, path):
        raise InputError(f"another session is already named “{name}”")
    write_session(path, read_runs(path), name)


def duplicate(entry: Entry) -> None:
    taken = {other.name for other in entries(folder())}
    names = (f"{entry.name[: _LONGEST_NAME - 20]} ({n})" for n in range(2, len(taken) + 3))
    name = next(name for name in names if name not in taken)
    write_session(new_path(name), read_runs(entry.path), name)


def delete(path: Path) -> None:
    with naming(path):
        path.unlink(missing_ok=True)
