"""Format 1, which held sweeps of the default model in tables with a column for each strategy."""

import hashlib
import json
import sqlite3
from typing import Any

from tolgui.model.model import default_model

_QUANTITIES = "C D L M payoff"
_RUNS = f"point attempt replica seed method size mcs engine status phase {_QUANTITIES} doubt note"
_POINTS = (
    f"point parameters phase {_QUANTITIES} C_se D_se L_se M_se payoff_se status doubt replicas "
    "agreeing retries_used method size_used mcs_used engine_used note"
)


def _as_json(columns: str) -> str:
    return f"as_json('{columns}', {', '.join(columns.split())})"


def _packed(columns: str, *values: Any) -> str:
    """SQLite's own JSON would round the numbers."""
    return json.dumps(dict(zip(columns.split(), values, strict=True)), default=lambda blob: None)


def show_as_current(db: sqlite3.Connection) -> None:
    """Give this connection the tables of today's format, as views. The file is not touched."""
    db.create_function("as_json", -1, _packed, deterministic=True)
    db.execute(
        "CREATE TEMP VIEW jobs AS SELECT point || '/' || attempt || '/' || replica AS key, "
        f"{_as_json(_RUNS)} AS result FROM main.runs WHERE status = 'done'"
    )
    db.execute(
        f"CREATE TEMP VIEW findings AS SELECT point AS number, status, {_as_json(_POINTS)} "
        "AS finding FROM main.points"
    )


def own_name(method: str, settings: dict[str, Any]) -> str:
    """The file's name, where the user chose none. It knew neither mutation nor own groups."""
    unknown = ("mutation", "0"), ("groups", "all")
    known = {name: value for name, value in settings.items() if (name, value) not in unknown}
    digest = hashlib.sha256(json.dumps([method, known]).encode()).hexdigest()[:12]
    return f"{settings.get('population')}-{digest}.sqlite"


def current_header(header: dict[str, Any]) -> dict[str, Any]:
    return header | {"kind": "sweep", "model": default_model().text}


# Once today's tables stand beside the old ones.
MOVE = (
    "INSERT INTO main.jobs SELECT * FROM temp.jobs",
    "INSERT INTO main.findings SELECT * FROM temp.findings",
    *(f"DROP VIEW temp.{name}" for name in ("jobs", "findings")),
    *(f"DROP TABLE main.{name}" for name in ("sweep", "runs", "points")),
)
