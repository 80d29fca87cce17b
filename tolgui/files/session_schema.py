"""`session.json`, the table of contents of a session file. docs/files.md describes each field."""

import math
from typing import Annotated, Any, Literal

from msgspec import Meta, Struct

FORMAT, VERSION = "tolgui-session", 2
CONTENTS = "session.json"
CONTENTS_ROOM = 32 * 2**20  # bytes
PREFIXES = {"now": "", "origin": "origin_", "prepared": "prepared_"}  # of each state's arrays
MOST_RUNS = 16
_PREVIEW_SIDE = 128
MOST_HISTORY_ROWS = 200_000  # a run of 10¹⁵ steps keeps fewer
Count = Annotated[int, Meta(ge=0, le=2**53)]
Side = Annotated[int, Meta(ge=1, le=2**15)]


class Envelope(Struct):
    """The fields that every version has."""

    format: str
    version: int


class StateEntry(Struct):
    settings: dict[str, Any]  # "model", here and in a change, is an index into `Contents.models`
    mcs: Count
    walls_closed: bool
    events_done: Count


class ChangeEntry(Struct, tag="change", tag_field="kind"):
    mcs: Count
    values: dict[str, Any]
    previous: dict[str, Any]


class WallsEntry(Struct, tag="walls", tag_field="kind"):
    mcs: Count
    closed: bool


class PaintEntry(Struct, tag="paint", tag_field="kind"):
    mcs: Count
    layer: Literal["cells", "regions"]
    top: Count
    left: Count
    shape: tuple[Side, Side]


EventEntry = ChangeEntry | WallsEntry | PaintEntry


class RunEntry(Struct):
    notes: str
    legend: dict[str, Annotated[int, Meta(ge=0, le=254)]]
    engine: str
    trajectory: int
    now: StateEntry
    origin: StateEntry
    prepared: StateEntry | None
    zero: Count
    opens_at_zero: bool
    experiment: dict[str, Any]
    history_columns: list[str]
    history_rows: Annotated[int, Meta(ge=0, le=MOST_HISTORY_ROWS)]
    events: list[EventEntry]


class Contents(RunEntry, kw_only=True):
    """The first run stands at the top, where the only run of version 1 does."""

    format: str
    version: int
    written_by: str
    name: str
    models: list[str] = []  # each text once
    more_runs: Annotated[list[RunEntry], Meta(max_length=MOST_RUNS - 1)] = []

    @property
    def runs(self) -> list[RunEntry]:
        return [self, *self.more_runs]


def run_prefix(number: int) -> str:
    """Of the arrays of run 0, 1, 2 …"""
    return f"run{number + 1}_" if number else ""


def preview_stride(shape: tuple[int, int]) -> int:
    return math.ceil(max(shape) / _PREVIEW_SIDE)
