"""What made a figure or a movie, as text for its metadata."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from tolgui._version import __version__
from tolgui.lattice.events import Change, Paint
from tolgui.lattice.record import Record
from tolgui.lattice.tiling import engine_for
from tolgui.model.model import Model

SOFTWARE = f"tolgui {__version__}"
_MOST_CHANGES = 100  # a dragged slider makes thousands


def provenance(model: Model, settings: Mapping[str, Any], **details: object) -> str:
    """One JSON object in ASCII, which every format's metadata can hold."""
    whole = {
        "software": SOFTWARE,
        "model": model.key or model.name,
        "settings": _without_model(settings),
        **details,
        "model_text": model.text,
    }
    return json.dumps(whole, default=_plain)


def run_provenance(records: Record | Sequence[Record], **details: object) -> str:
    """The present settings of a run and how it came there; of several, each one's under "runs"."""
    first, *others = records = [records] if isinstance(records, Record) else records
    about = {"runs": [_about(record) for record in records]} if others else _past(first)
    return provenance(first.now.settings.model, first.now.settings.to_json(), **about | details)


def _about(record: Record) -> dict[str, Any]:
    return {"settings": _without_model(record.now.settings.to_json())} | _past(record)


def _past(record: Record) -> dict[str, Any]:
    changes = [event for event in record.events if isinstance(event, Change)]
    past: dict[str, Any] = {"mcs": record.now.mcs, "engine": engine_for(record.now.settings)}
    optional = {
        "prepared": record.prepared is not None,
        "painted": any(isinstance(event, Paint) for event in record.events),
        "experiment": dict(record.experiment),
        "changes": [
            {"mcs": one.mcs, "values": dict(one.values), "previous": dict(one.previous)}
            for one in changes[-_MOST_CHANGES:]
        ],
        "changes_left_out": max(len(changes) - _MOST_CHANGES, 0),
    }
    return past | {name: value for name, value in optional.items() if value}


def _without_model(settings: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in settings.items() if name != "model"}


def _plain(value: Any) -> object:
    if isinstance(value, Model):
        return value.key or value.name
    return value.tolist() if hasattr(value, "tolist") else str(value)
