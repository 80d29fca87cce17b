"""A whole run as one immutable value: what a session file holds, and what Undo brings back."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from tolgui.base.arrays import Floats
from tolgui.lattice.events import Change, Event, event_bytes
from tolgui.lattice.history import TIME, columns
from tolgui.lattice.state import State
from tolgui.lattice.streams import derive_seed, random_cells
from tolgui.model.settings import Settings

# Raise this whenever a seed's trajectory changes. The past of a run stored under another number
# cannot be replayed, so its timeline starts at its present.
TRAJECTORY_VERSION = 1


@dataclass(frozen=True)
class Record:
    origin: State  # the earliest moment that can be replayed
    now: State
    prepared: State | None  # what Reset returns to; None for the random start of the settings
    events: tuple[Event, ...] = ()  # in order; those after `now` are still to come
    history: Floats = field(default_factory=lambda: np.zeros((0, 0)))
    zero: int = 0  # the step shown as t = 0, which ends a settling period
    opens_at_zero: bool = False  # whether the walls then open by themselves
    notes: str = ""
    experiment: Mapping[str, Any] = field(default_factory=dict)  # plain values, kept for others

    def __post_init__(self) -> None:
        if not len(self.history):
            blank = np.zeros((0, len(columns(self.now.settings.model))))
            object.__setattr__(self, "history", blank)

    @classmethod
    def random(cls, settings: Settings) -> Self:
        cells = random_cells(settings.shape, settings.start, derive_seed(settings.seed, "start"))
        state = State.of(settings, cells)
        return cls(state, state, None)

    @classmethod
    def from_prepared(cls, state: State, settle: int = 0) -> Self:
        """A run from `state`. With `settle`, it starts at t = −settle and opens its walls at 0."""
        return cls(state, state, state, zero=settle, opens_at_zero=settle > 0)

    @property
    def end(self) -> int:
        """The latest step ever reached."""
        return int(self.history[-1, TIME]) if len(self.history) else self.now.mcs

    @property
    def nbytes(self) -> int:
        states = {id(state): state for state in (self.origin, self.now, self.prepared) if state}
        held = sum(state.nbytes for state in states.values())
        return held + sum(map(event_bytes, self.events)) + self.history.nbytes

    def stages(self) -> list[tuple[int, Settings]]:
        """The settings of the whole timeline, each with the step from which they hold."""
        first = self.now.settings
        for event in reversed(self.events[: self.now.events_done]):
            first = first.updated(event.previous) if isinstance(event, Change) else first
        stages = [(0, first)]
        for event in self.events:
            if isinstance(event, Change):
                stages.append((event.mcs, stages[-1][1].updated(event.values)))
        return stages

    def restarted(self, settings: Settings) -> "Record":
        """Step 0 again, from the prepared state, under `settings`.

        A state that was prepared of other strategies gives way to a random start.
        """
        strategies = settings.model.strategies
        if self.prepared is None or self.prepared.settings.model.strategies != strategies:
            return replace(self.random(settings), notes=self.notes)
        state = replace(self.prepared, settings=settings, mcs=0, events_done=0)
        fresh = replace(self.from_prepared(state), notes=self.notes)
        if self.prepared.mcs:  # prepared in the middle of a run, so no longer its experiment
            return fresh
        return replace(
            fresh, zero=self.zero, opens_at_zero=self.opens_at_zero, experiment=self.experiment
        )

    def rewound(self) -> "Record":
        """The same run at its origin, with all its events still to come."""
        return replace(self, now=self.origin)
