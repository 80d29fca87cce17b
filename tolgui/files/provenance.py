"""What made a figure or a movie, as text for its metadata."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from tolgui._version import __version__
from tolgui.lattice.events import Change, Paint
from tolgui.lattice.record import Record
from tolgui.lattice.run import Run
from tolgui.lattice.state import State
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


def run_provenance(runs: Record | Sequence[Record | Run], **details: object) -> str:
    """The present settings of a run and how it came there; of several, each one's under "runs"."""
    first, *others = runs = [runs] if isinstance(runs, Record) else runs
    about = {"runs": [_about(run) for run in runs]} if others else _past(first)
    settings = _now(first).settings
    return provenance(settings.model, settings.to_json(), **about | details)


def _now(run: Record | Run) -> State | Run:
    return run.now if isinstance(run, Record) else run


def _about(run: Record | Run) -> dict[str, Any]:
    return {"settings": _without_model(_now(run).settings.to_json())} | _past(run)


def _past(run: Record | Run) -> dict[str, Any]:
    changes = [event for event in run.events if isinstance(event, Change)]
    past: dict[str, Any] = {"mcs": _now(run).mcs, "engine": engine_for(_now(run).settings)}
    optional = {
        "prepared": run.prepared is not None,
        "painted": any(isinstance(event, Paint) for event in run.events),
        "experiment": dict(run.experiment),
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
