"""The words that figures of lattices share: captions and the names in legends."""

from collections.abc import Iterator, Sequence

from tolgui.files.movie.options import Box
from tolgui.files.movie.viewport import Viewport
from tolgui.lattice.events import Change, Event, Paint, Walls
from tolgui.lattice.record import Record
from tolgui.lattice.tiling import engine_for
from tolgui.model.model import Model
from tolgui.model.settings import Settings

_MOST_EVENTS = 4


def strategy_label(model: Model, code: int) -> str:
    name, label = model.strategies[code], model.labels[code]
    return name if label == name else f"{label} ({name})"


def time_text(t: int) -> str:
    return f"t = {t:,}".replace("-", "−")


def settings_caption(*several: Settings) -> str:
    """What all these settings have in common."""
    first, *others = map(_facts, several)
    parts = [
        [x for x in part if all(x in one[n] for one in others)] for n, part in enumerate(first)
    ]
    return " · ".join(", ".join(part) for part in parts if part)


def _facts(settings: Settings) -> list[list[str]]:
    own = [one.name for one in settings.model.parameters]
    names = dict.fromkeys([*own, "noise", *settings.caption_names()])
    return [
        [settings.model.name],
        [settings.caption(name) for name in names],
        ["{} × {}".format(*settings.size), f"G = {settings.group_size}"],
        [f"{engine_for(settings)} engine", f"seed {settings.seed}"],
    ]


def extent_caption(settings: Settings, crop: Box, view: Viewport) -> Iterator[str]:
    """What is left out of a picture of the lattice."""
    x, y, width, height = crop
    if (width, height) != settings.size:
        yield f"{width} × {height} cells from ({x}, {y})"
    if (view.columns.size, view.rows.size) != (width, height):
        yield f"{view.columns.size} × {view.rows.size} evenly spaced cells shown"


def run_caption(records: Sequence[Record], first: int, last: int) -> str:
    """The settings at time `first`, and what was done to the runs up to time `last`."""
    starts = [
        [settings for mcs, settings in one.stages() if mcs - one.zero <= first][-1]
        for one in records
    ]
    pasts = dict.fromkeys(line for one in records for line in _past(one, first, last))
    return " · ".join([settings_caption(*starts), *pasts])


def edits_of(record: Record) -> list[Event]:
    """The events but for walls that open as planned, at t = 0."""
    planned = Walls(record.zero, False)
    return [event for event in record.events if event != planned]


def _past(record: Record, first: int, last: int) -> list[str]:
    events = [(event.mcs - record.zero, event) for event in edits_of(record)]
    lines = []
    if any(t < first and not isinstance(event, Walls) for t, event in events):
        lines.append(f"edited before {time_text(first)}")
    # A change at `first` is among the settings that the caption starts with.
    shown = [(t, x) for t, x in events if first + isinstance(x, Change) <= t <= last]
    told = list(dict.fromkeys(_told(t, event) for t, event in shown))
    if len(told) > _MOST_EVENTS:
        told[_MOST_EVENTS - 2 : -1] = [f"{len(told) - _MOST_EVENTS + 1} more edits"]
    return lines + told


def _told(t: int, event: Event) -> str:
    if isinstance(event, Change):
        return f"{event.label} from {time_text(t)}"
    return f"{'painted' if isinstance(event, Paint) else event.label} at {time_text(t)}"
