"""The SQLite file of one plan. A crash loses only the jobs that had not finished.

The journal is SQLite's plain one: it leaves a single file, and works on a network file system.
"""

import contextlib
import json
import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, Self

from tolgui._version import __version__
from tolgui.base.errors import InputError
from tolgui.files.atomic import atomic_path
from tolgui.files.stores import format1
from tolgui.files.stores.lease import Lease

FORMAT = 2
KINDS = ("sweep", "locate", "trace")
_APPLICATION = int.from_bytes(b"tolS", "big")
_PAGE = 500  # rows read under one lock, so that a slow reader never holds up the writer
_MEMORY = Path(":memory:")
_TABLES = {
    "plan": "(header TEXT NOT NULL)",
    "jobs": "(key TEXT PRIMARY KEY, result TEXT NOT NULL)",
    "findings": "(number INTEGER PRIMARY KEY, status TEXT NOT NULL, finding TEXT NOT NULL)",
}


class Store:
    """One thread owns a store, and closes it by `with`. Others may read the same file meanwhile.

    It holds the results of jobs by key, and numbered findings: conclusions that are read without
    going through the jobs again. What is added lasts once it is committed, or the store closed.
    """

    def __init__(
        self, path: Path, header: Mapping[str, Any] | None = None, lease: Lease | None = None
    ) -> None:
        """Open a store. With a `header`, a missing or empty file becomes a store that holds it."""
        self.path, self._lease = path, lease
        if not path.is_file() and (header is None or path.exists()) and path is not _MEMORY:
            cause = "it is not a plain file" if path.exists() else "there is no such file"
            raise InputError(f"cannot open {path}: {cause}")
        with self._explained():
            where = path if path is _MEMORY else path.absolute()
            self._db = sqlite3.connect(where, timeout=60, isolation_level=None)
        try:
            self._ask("PRAGMA trusted_schema = OFF")
            self._ask("PRAGMA schema_version")  # undoes a creation that was killed midway
            if header is not None and (path is _MEMORY or not path.stat().st_size):
                self._create({"tolgui": __version__, **header})
                self.commit()
            self._version = self._read_version()
            self.header = self._read_header()
        except BaseException:
            self._db.close()
            raise

    @classmethod
    def in_memory(cls) -> Self:
        return cls(_MEMORY, {"kind": KINDS[0]})

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with contextlib.closing(self._db):
            self.commit()

    @property
    def kind(self) -> str:
        return str(self.header["kind"])

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            raise InputError(f"cannot use {self.path} as a sweep store: {error}") from error

    def _ask(self, statement: str, *values: object) -> list[Any]:
        with self._explained():
            return self._db.execute(statement, values).fetchall()

    def _change(self, statement: str, *values: object) -> None:
        if not self._db.in_transaction:
            if self._lease:
                self._lease.check()
            self._ask("BEGIN IMMEDIATE")
        self._ask(statement, *values)

    def commit(self) -> None:
        if self._db.in_transaction:
            self._ask("COMMIT")

    def _create(self, header: Mapping[str, Any]) -> None:
        self._change(f"PRAGMA application_id = {_APPLICATION}")
        self._change(f"PRAGMA user_version = {FORMAT}")
        for name, columns in _TABLES.items():
            self._change(f"CREATE TABLE main.{name} {columns}")
        self._change("INSERT INTO plan VALUES (?)", json.dumps(header))

    def _read_version(self) -> int:
        if self._ask("PRAGMA application_id") != [(_APPLICATION,)]:
            raise InputError(f"{self.path} is not a tolgui sweep store")
        [(version,)] = self._ask("PRAGMA user_version")
        if version > FORMAT:
            raise InputError(f"{self.path} was made by a newer tolgui (store format {version})")
        read = _TABLES if version == FORMAT else ("sweep", "runs", "points")
        for kind, name in self._ask("SELECT type, lower(name) FROM sqlite_master"):
            if kind == "trigger" or (kind == "view" and name in read):
                raise self.damaged()
        return int(version)

    def _read_header(self) -> dict[str, Any]:
        table = "plan" if self._version == FORMAT else "sweep"
        header = self._object(next(iter(self._ask(f"SELECT header FROM {table} LIMIT 1")), [""])[0])
        if self._version < FORMAT:
            with self._explained():
                format1.show_as_current(self._db)
            header = format1.current_header(header)
        if header.get("kind") not in KINDS:
            raise self.damaged()
        return header

    def upgrade(self) -> None:
        """Rewrite an older format, wholly or not at all. Only writing needs this."""
        if self._version < FORMAT:
            with self._explained(), self._db:
                self._create(self.header)
                for statement in format1.MOVE:
                    self._change(statement)
            self._version = FORMAT

    def damaged(self) -> InputError:
        return InputError(f"{self.path} is a damaged sweep store")

    def _value(self, text: Any) -> Any:
        try:
            return json.loads(text)
        except (ValueError, TypeError, RecursionError) as error:
            raise self.damaged() from error

    def _object(self, text: Any) -> dict[str, Any]:
        if isinstance(found := self._value(text), dict):
            return found
        raise self.damaged()

    def results(self, key: str) -> list[Any]:
        """The job's result, or nothing."""
        found = self._ask("SELECT result FROM jobs WHERE key = ?", key)
        return [self._value(text) for (text,) in found]

    def add_result(self, key: str, text: str) -> None:
        self._change("INSERT OR REPLACE INTO jobs VALUES (?, ?)", key, text)

    def add_finding(self, number: int, status: str, finding: Mapping[str, Any]) -> None:
        values = number, status, json.dumps(finding)
        self._change("INSERT OR REPLACE INTO findings VALUES (?, ?, ?)", *values)

    def has_finding(self, number: int) -> bool:
        return bool(self._ask("SELECT 1 FROM findings WHERE number = ?", number))

    def findings(self, first: int, stop: int) -> Iterator[tuple[int, dict[str, Any]]]:
        source = f"findings WHERE number >= ? AND number < ? ORDER BY number LIMIT {_PAGE}"
        while page := self._ask(f"SELECT number, finding FROM {source}", first, stop):
            if not all(isinstance(number, int) for number, _ in page):
                raise self.damaged()
            yield from ((number, self._object(text)) for number, text in page)
            first = page[-1][0] + 1

    def forget_findings(self, status: str) -> None:
        if status in self.statuses():
            self._change("DELETE FROM findings WHERE status = ?", status)

    def statuses(self) -> dict[str, int]:
        """How many findings have each status."""
        return dict(self._ask("SELECT status, count(*) FROM findings GROUP BY status"))

    def add_view(self, name: str, table: str, keys: Iterable[str]) -> None:
        """Spread a table's JSON over columns, for those who read the file by SQL."""
        if not self._ask("SELECT 1 FROM sqlite_master WHERE name = ?", name):
            source = {"jobs": "result", "findings": "finding"}.get(table)
            columns = (f"json_extract({source}, '$.{key}') AS \"{key}\"" for key in keys)
            self._change(f"CREATE VIEW {name} AS SELECT {', '.join(columns) or '*'} FROM {table}")

    def copy_to(self, path: Path) -> None:
        if path.exists() and path.samefile(self.path):
            return
        with (
            atomic_path(path) as scratch,
            self._explained(),
            contextlib.closing(sqlite3.connect(scratch)) as copy,
        ):
            self._db.backup(copy)
