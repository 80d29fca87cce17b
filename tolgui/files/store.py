"""The SQLite file of one sweep. A crash loses only the runs that had not finished.

The journal is SQLite's plain one: it leaves a single file, and works on a network file system.
"""

import contextlib
import json
import math
import sqlite3
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple, Self, TypeVar, get_type_hints

from tolgui._version import __version__
from tolgui.base.errors import InputError
from tolgui.files.atomic import atomic_path, check_writable

FORMAT = 1
_APPLICATION = int.from_bytes(b"tolS", "big")
_PAGE = 500  # rows read under one lock, so that a slow reader never holds up the writer


class RunRow(NamedTuple):
    point: int
    attempt: int  # 0, then one more for each retry
    replica: int
    seed: int
    method: str  # "random", "annealed", "patches", "contest DCL/DM" or "replicator"
    size: str
    mcs: int
    engine: str
    status: str  # "done" or "failed"
    phase: str = ""
    C: float | None = None
    D: float | None = None
    L: float | None = None
    M: float | None = None
    payoff: float | None = None
    doubt: str = ""
    note: str = ""  # the invaders, the kind of attractor, or the error


class PointRow(NamedTuple):
    point: int
    parameters: str  # a JSON object
    phase: str
    C: float | None
    D: float | None
    L: float | None
    M: float | None
    payoff: float | None
    C_se: float | None
    D_se: float | None
    L_se: float | None
    M_se: float | None
    payoff_se: float | None
    status: str  # "sure", "unsure" or "failed"
    doubt: str
    replicas: int
    agreeing: int  # those that ended in `phase`, which the means cover
    retries_used: int
    method: str
    size_used: str
    mcs_used: int
    engine_used: str
    note: str


Row = TypeVar("Row", RunRow, PointRow)
_TYPES = {kind: get_type_hints(kind) for kind in (RunRow, PointRow)}


def _table(name: str, kind: type[RunRow | PointRow], key: str) -> str:
    names = {int: "INTEGER NOT NULL", str: "TEXT NOT NULL"}
    columns = (f"{column} {names.get(hint, 'REAL')}" for column, hint in _TYPES[kind].items())
    return f"CREATE TABLE {name} ({', '.join(columns)}, PRIMARY KEY ({key})) WITHOUT ROWID"


class Store:
    """One thread owns a store, and closes it by `with`. Others may read the same file meanwhile."""

    def __init__(self, path: Path, header: Mapping[str, Any] | None = None) -> None:
        """Open a store. With a `header`, a missing or empty file becomes a store that holds it."""
        self.path = path
        if header is not None:
            check_writable(path)
        elif not path.is_file():
            raise InputError(f"cannot open {path}: there is no such file")
        with self._explained():
            self._db = sqlite3.connect(path.absolute(), timeout=60, isolation_level=None)
        try:
            self._ask("PRAGMA trusted_schema = OFF")
            if header is not None:
                self._create(header)
            self.header = self._read_header()
        except BaseException:
            self._db.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._db.close()

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            raise InputError(f"cannot use {self.path} as a sweep store: {error}") from error

    def _ask(self, statement: str, *values: object) -> list[Any]:
        with self._explained():
            return self._db.execute(statement, values).fetchall()

    @contextlib.contextmanager
    def transaction(self) -> Iterator[None]:
        self._ask("BEGIN IMMEDIATE")
        with self._explained(), self._db:
            yield

    def _create(self, header: Mapping[str, Any]) -> None:
        self._ask("PRAGMA schema_version")  # undoes a creation that was killed midway
        if self.path.stat().st_size:
            return
        with self.transaction():
            self._ask(f"PRAGMA application_id = {_APPLICATION}")
            self._ask(f"PRAGMA user_version = {FORMAT}")
            self._ask("CREATE TABLE sweep (header TEXT NOT NULL)")
            self._ask("INSERT INTO sweep VALUES (?)", json.dumps({"tolgui": __version__, **header}))
            self._ask(_table("runs", RunRow, "point, attempt, replica"))
            self._ask(_table("points", PointRow, "point"))

    def _read_header(self) -> dict[str, Any]:
        if self._ask("PRAGMA application_id") != [(_APPLICATION,)]:
            raise InputError(f"{self.path} is not a tolgui sweep store")
        [(version,)] = self._ask("PRAGMA user_version")
        if version > FORMAT:
            raise InputError(f"{self.path} was made by a newer tolgui (store format {version})")
        if self._ask("SELECT 1 FROM sqlite_master WHERE type = 'trigger' OR (type = 'view' AND "
                     "lower(name) IN ('sweep', 'runs', 'points'))"):  # fmt: skip
            raise self.damaged()
        return self.json_object(next(iter(self._ask("SELECT header FROM sweep LIMIT 1")), [""])[0])

    def damaged(self) -> InputError:
        return InputError(f"{self.path} is a damaged sweep store")

    def json_object(self, text: Any) -> dict[str, Any]:
        with contextlib.suppress(ValueError, TypeError, RecursionError):
            if isinstance(found := json.loads(text), dict):
                return found
        raise self.damaged()

    def _rows(self, kind: type[Row], source: str, *values: object) -> list[Row]:
        rows = self._ask(f"SELECT {', '.join(kind._fields)} FROM {source}", *values)
        for row in rows:
            for value, hint in zip(row, _TYPES[kind].values(), strict=True):
                if not isinstance(value, hint) or value in (math.inf, -math.inf):
                    raise self.damaged()
        return [kind(*row) for row in rows]

    def add(self, row: RunRow | PointRow) -> None:
        table = "runs" if isinstance(row, RunRow) else "points"
        self._ask(f"INSERT OR REPLACE INTO {table} VALUES ({', '.join('?' * len(row))})", *row)

    def forget_failures(self) -> None:
        with self.transaction():
            self._ask("DELETE FROM runs WHERE status = 'failed'")
            self._ask("DELETE FROM points WHERE status = 'failed'")

    def has_point(self, point: int) -> bool:
        return bool(self._ask("SELECT 1 FROM points WHERE point = ?", point))

    def runs(self, point: int) -> list[RunRow]:
        return self._rows(RunRow, "runs WHERE point = ? ORDER BY attempt, replica", point)

    def points(self, first: int = 0, stop: int = 2**62) -> Iterator[PointRow]:
        source = f"points WHERE point >= ? AND point < ? ORDER BY point LIMIT {_PAGE}"
        while page := self._rows(PointRow, source, first, stop):
            yield from page
            first = page[-1].point + 1

    def statuses(self) -> dict[str, int]:
        """How many points have each status."""
        return dict(self._ask("SELECT status, count(*) FROM points GROUP BY status"))

    def copy_to(self, path: Path) -> None:
        if path.exists() and path.samefile(self.path):
            return
        with (
            atomic_path(path) as scratch,
            self._explained(),
            contextlib.closing(sqlite3.connect(scratch)) as copy,
        ):
            self._db.backup(copy)
