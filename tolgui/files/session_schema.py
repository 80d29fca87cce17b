"""`session.json`, the table of contents of a session file. docs/files.md describes each field."""

from typing import Annotated, Any, Literal

from msgspec import Meta, Struct

FORMAT, VERSION = "tolgui-session", 1
MOST_HISTORY_ROWS = 200_000  # a run of 10¹⁵ steps keeps fewer
Count = Annotated[int, Meta(ge=0, le=2**53)]
Side = Annotated[int, Meta(ge=1, le=2**15)]


class Envelope(Struct):
    """The fields that every version has."""

    format: str
    version: int


class StateEntry(Struct):
    settings: dict[str, Any]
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


class Contents(Envelope):
    written_by: str
    name: str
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
