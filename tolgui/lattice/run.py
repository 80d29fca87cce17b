"""A lattice with its past: events, history, and exact replay of any earlier step.

The order within a step: the updates, then the events of that step, then whatever looks at it.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from tolgui.base.arrays import Bytes
from tolgui.base.errors import InputError
from tolgui.base.progress import Progress, silent
from tolgui.lattice.events import KEEP, Change, Event, Layer, Paint, Walls, event_bytes, read_layer
from tolgui.lattice.history import History, Steps
from tolgui.lattice.keyframes import Keyframes
from tolgui.lattice.lattice import check_cells
from tolgui.lattice.record import Record
from tolgui.lattice.state import State, pack_cells, pack_regions
from tolgui.model.settings import Settings

EVENT_BUDGET = 64 * 2**20  # bytes; beyond it the timeline starts afresh at the present
_CHUNK_UPDATES = 8_000_000  # per call of `step`: 10 to 50 ms


class Run:
    """One thread owns a run. Read `lattice` freely; change it only through the run."""

    followers: Sequence["Run"] = ()  # the runs that a `Lockstep` takes along
    followed: Sequence[Sequence[Steps]] = ()  # what each of them did in the latest `step`

    def __init__(self, record: Record, *, threads: int = 0, keyframes: bool = False) -> None:
        """`keyframes` spends memory to make `seek` quick."""
        self.threads = threads
        self.origin, self.prepared = record.origin, record.prepared
        # While set, the present is the prepared state; it is copied only before it is left.
        self.preparing = False
        self.events = list(record.events)
        self.history = History(record.history)
        self.end = record.end
        self.zero, self.opens_at_zero = record.zero, record.opens_at_zero
        self.notes, self.experiment = record.notes, record.experiment
        self.keyframes = Keyframes() if keyframes else None
        self._tip: State | None = None  # the end of the timeline, once we have left it
        self._event_bytes = sum(map(event_bytes, self.events))
        self._done = 0  # events applied so far
        self._regions = 0, b""  # their version, and them packed, which keyframes share
        self._restore(record.now)
        if not len(record.history):
            self.history.add(self.present())

    @property
    def abreast(self) -> tuple["Run", ...]:
        return self, *self.followers

    @property
    def settings(self) -> Settings:
        return self.lattice.settings

    @property
    def mcs(self) -> int:
        return self.lattice.mcs

    @property
    def t(self) -> int:
        """The time shown: negative while phases settle behind walls."""
        return self.mcs - self.zero

    @property
    def finished(self) -> bool:
        """Whether nothing will change any more."""
        return self.lattice.frozen and self._done == len(self.events)

    def present(self) -> Steps:
        lattice = self.lattice
        return Steps(self.mcs, self.mcs, lattice.counts[None], np.array([lattice.mean_payoff]))

    def state(self) -> State:
        lattice = self.lattice
        if self._regions[0] != lattice.regions_version:
            self._regions = lattice.regions_version, pack_regions(lattice.regions)
        cells, closed = pack_cells(lattice.read(), self.settings), lattice.walls_closed
        return State(self.settings, self.mcs, cells, self._regions[1], closed, self._done)

    def _keep_prepared(self) -> None:
        if self.preparing:
            self.prepared, self.preparing = self.state(), False

    def record(self) -> Record:
        self._keep_prepared()
        return Record(
            origin=self.origin,
            now=self.state(),
            prepared=self.prepared,
            events=tuple(self.events),
            history=self.history.rows(),
            zero=self.zero,
            opens_at_zero=self.opens_at_zero,
            notes=self.notes,
            experiment=self.experiment,
        )

    def step(self, most: int) -> Steps:
        """Do from 1 to `most` steps: as many as take a moment. Events replay in their place."""
        self._keep_prepared()
        if self.end == 0 and self.events:  # what was done before the first step is the start
            self._forget(marks=False)
        start, lattice = self.mcs, self.lattice
        most = min([most, *(stop - start for stop in self._stops() if stop > start)])
        if lattice.frozen:
            steps = replace(self.present(), first=start + 1, last=start + most)
            lattice.mcs += most
        else:
            chunk = min(most, max(_CHUNK_UPDATES // self.settings.sites, 1), 4096)
            counts, payoffs = lattice.advance(chunk, self.threads)
            steps = Steps(start + 1, self.mcs, counts, payoffs)
        self._catch_up()
        if self.mcs > self.end:
            self.history.add(steps)
            self.end, self._tip = self.mcs, None
            if self.opens_at_zero and self.t == 0:
                self.set_walls(False)
        if self.keyframes and self.keyframes.wants(self.mcs) and not lattice.frozen:
            self.keyframes.add(self.state())
        return steps

    def _stops(self) -> Iterator[int]:
        """The steps that a chunk must not jump over."""
        yield from (self.end, self.zero)
        yield from (event.mcs for event in self.events[self._done : self._done + 1])
        if self.keyframes and not self.lattice.frozen:
            yield (self.mcs // self.keyframes.interval + 1) * self.keyframes.interval

    def advance(self, steps: int, progress: Progress = silent) -> None:
        goal = self.mcs + steps
        while self.mcs < goal:
            progress(steps - (goal - self.mcs), steps, "")
            self.step(goal - self.mcs)

    def jump_toward(self, mcs: int) -> None:
        """Go to the stored moment from which step `mcs` is quickest to reach by stepping."""
        if not self.origin.mcs <= mcs <= self.end:
            raise InputError(
                f"the timeline runs from step {self.origin.mcs} to {self.end}, not {mcs}"
            )
        self._keep_prepared()
        stored = [self.origin, *(self.keyframes.until(mcs) if self.keyframes else ())]
        stored += [self._tip] if self._tip and self._tip.mcs <= mcs else []
        best = max(stored, key=lambda state: state.mcs)
        if not best.mcs <= self.mcs <= mcs:
            if self.mcs == self.end:
                self._tip = self.state()
            self._restore(best)

    def seek(self, mcs: int, progress: Progress = silent) -> None:
        """Return to a step of the timeline, exactly. Later steps stay until the next event."""
        self.jump_toward(mcs)
        self.advance(mcs - self.mcs, progress)

    def _restore(self, state: State) -> None:
        self.lattice = state.restore()
        self._regions = self.lattice.regions_version, state.packed_regions
        self._done = state.events_done
        self._catch_up()

    def _catch_up(self) -> None:
        while self._done < len(self.events) and self.events[self._done].mcs <= self.mcs:
            self.events[self._done].apply(self.lattice)
            self._done += 1

    def update(self, changes: Mapping[str, Any]) -> None:
        """Change parameters, or the model for one of the same strategies, from the next step on."""
        after = self.settings.updated(changes)
        if after != self.settings:
            self._do(Change.between(self.mcs, self.settings, after))

    def set_walls(self, closed: bool) -> None:
        if closed != self.lattice.walls_closed:
            self._do(Walls(self.mcs, closed))

    def paint(self, layer: Layer, top: int, left: int, values: Bytes) -> Paint | None:
        """Write `values` except where they are `KEEP` or off the lattice. Returns the way back."""
        height, width = self.settings.shape
        values = values[max(-top, 0) : max(height - top, 0), max(-left, 0) : max(width - left, 0)]
        if not values.size:
            return None
        top, left = max(top, 0), max(left, 0)
        rows, columns = slice(top, top + values.shape[0]), slice(left, left + values.shape[1])
        before = read_layer(self.lattice, layer, rows, columns)
        same = (values == KEEP) | (values == before)
        if same.all():
            return None
        if layer == "cells":
            check_cells(values[~same], self.settings)
        self._do(Paint.of(self.mcs, layer, top, left, values))
        before[same] = KEEP
        return Paint.of(self.mcs, layer, top, left, before)

    def _do(self, event: Event) -> None:
        """Apply a new event. If the run was rewound, this branches: the old future is dropped."""
        self._event_bytes += event_bytes(event) - sum(map(event_bytes, self.events[self._done :]))
        self.events[self._done :] = [event]
        self.end, self._tip = self.mcs, None
        if self.keyframes:
            self.keyframes.drop_after(self.mcs)
        self._catch_up()
        self.history.end_with(self.present())
        if self._event_bytes > EVENT_BUDGET:
            self._forget(marks=True)

    def _forget(self, *, marks: bool) -> None:
        """Make the present the origin. With `marks`, plots keep their marks of changes."""
        self.events = [event for event in self.events if marks and not isinstance(event, Paint)]
        self._event_bytes, self._done = sum(map(event_bytes, self.events)), len(self.events)
        self.origin = self.state()
        self.keyframes = self.keyframes and Keyframes()
