"""A run under a user's hands: gestures, replacements, and taking them back."""

import contextlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from tolgui.base.arrays import Bytes
from tolgui.lattice.editing.inks import Ink
from tolgui.lattice.editing.shapes import Box, Point, Stamp, flood
from tolgui.lattice.editing.undo import Gesture, Step, Swap, UndoStack
from tolgui.lattice.events import KEEP, Layer, Paint, Walls, read_layer
from tolgui.lattice.lattice import ALL
from tolgui.lattice.lockstep import run_of
from tolgui.lattice.record import Record
from tolgui.lattice.run import Run
from tolgui.lattice.state import State
from tolgui.lattice.streams import derive_seed


class Editor:
    """Painting a paused lattice prepares it, so Reset returns there. A running one is not."""

    def __init__(self, records: Record | Sequence[Record]) -> None:
        """Several runs go in step, and are only to be watched."""
        self.run = run_of(records, keyframes=True)
        self.undo_stack = UndoStack()
        self.revision = 0  # rises with every change that a user would want saved
        self.live = False  # whether the lattice is running; the owner keeps this current
        self._gesture: Gesture | None = None
        self._dabs = 0

    def replace(self, record: Record, label: str) -> None:
        """Go on with another run, as one undo step. The notes carry over."""
        self.end_gesture()
        self.undo_stack.push(self._swap(Swap(label, record)))

    def prepare(self, state: State, label: str) -> None:
        self.replace(Record.from_prepared(state), label)

    def reset(self, changes: Mapping[str, Any] | None = None) -> None:
        """Start again. With another size, start mix or set of strategies, the start is random."""
        changes = changes or {}
        settings, revision = self.run.settings.updated(changes), self.revision
        if settings.model.strategies != self.run.settings.model.strategies:
            self.replace(Record.random(settings), "New model")
        elif {"size", "start"} & changes.keys():
            self.replace(Record.random(settings), "New start")
        else:
            self.replace(self.run.record().restarted(settings), "Reset")
        self.revision = revision + bool(changes)

    def update(self, changes: Mapping[str, Any]) -> None:
        self.run.update(changes)
        self.revision += 1

    def keep_as_prepared(self) -> None:
        self.run.preparing = True
        self.revision += 1

    def set_notes(self, notes: str) -> None:
        self.run.notes = notes
        self.revision += 1

    def set_walls(self, closed: bool) -> None:
        run = self.run
        run.set_walls(closed)
        run.preparing |= run.prepared is not None and run.prepared.mcs == run.mcs
        self.revision += 1

    def begin_gesture(self, label: str) -> None:
        self.end_gesture()
        self._gesture = self._blank(label)

    def end_gesture(self) -> None:
        gesture, self._gesture = self._gesture, None
        if gesture and gesture.differences:
            self.undo_stack.push(gesture)

    @contextlib.contextmanager
    def gesture(self, label: str) -> Iterator[None]:
        self.begin_gesture(label)
        try:
            yield
        finally:
            self.end_gesture()

    def write(self, layer: Layer, top: int, left: int, values: Bytes) -> None:
        """Add to the open gesture. Without one, as after Undo in mid-drag, nothing is painted."""
        run = self.run
        first_walls = layer == "regions" and not run.lattice.has_regions
        if self._gesture and (back := run.paint(layer, top, left, values)):
            self._gesture.differences.append(back)
            if first_walls and not run.lattice.walls_closed:
                run.set_walls(True)
                self._gesture.differences.append(Walls(run.mcs, False))
            run.preparing |= not self.live or run.mcs == 0
            self.revision += 1

    def stamp(self, stamps: Iterable[Stamp], ink: Ink) -> None:
        for stamp in stamps:
            self._dabs += 1
            seed = derive_seed(self.run.settings.seed, "paint", self._dabs)
            try:
                values = ink.values(
                    Box(stamp.top, stamp.left, *stamp.mask.shape), self.run.settings, seed
                )
            except Exception:
                self.end_gesture()  # the rest of the drag would fail the same way
                raise
            self.write(
                ink.layer, stamp.top, stamp.left, np.where(stamp.mask, values, np.uint8(KEEP))
            )

    def draw(self, label: str, stamps: Iterable[Stamp], ink: Ink) -> None:
        with self.gesture(label):
            self.stamp(stamps, ink)

    @property
    def in_gesture(self) -> bool:
        return self._gesture is not None

    def fill(self, seed: Point, ink: Ink, *, whole_region: bool = False) -> None:
        """Flood the patch of one strategy at `seed`, or all that its walls enclose."""
        lattice = self.run.lattice
        if seed in Box(0, 0, *lattice.settings.shape):
            values = read_layer(lattice, "regions" if whole_region else ink.layer, ALL, ALL)
            self.draw("Fill", [flood(values, lattice.regions, seed)], ink)

    def undo(self) -> None:
        self._walk(self.undo_stack.done, self.undo_stack.undone)

    def redo(self) -> None:
        self._walk(self.undo_stack.undone, self.undo_stack.done)

    def _walk(self, source: list[Step], target: list[Step]) -> None:
        self.end_gesture()
        if source:
            step = source[-1]
            target.append(self._swap(step) if isinstance(step, Swap) else self._take_back(step))
            source.pop()

    def _blank(self, label: str) -> Gesture:
        return Gesture(label, self.run.mcs, self.run.prepared, self.run.preparing)

    def _swap(self, step: Swap) -> Swap:
        back = Swap(step.label, self.run.record())
        self.run = Run(replace(step.record, notes=self.run.notes), keyframes=True)
        self.revision += 1
        return back

    def _take_back(self, gesture: Gesture) -> Gesture:
        run, back = self.run, self._blank(gesture.label)
        for difference in reversed(gesture.differences):
            if not isinstance(difference, Paint):
                back.differences.append(Walls(run.mcs, run.lattice.walls_closed))
                run.set_walls(difference.closed)
            elif again := run.paint(
                difference.layer, difference.top, difference.left, difference.values()
            ):
                back.differences.append(again)
        if gesture.mcs == run.mcs:
            run.prepared, run.preparing = gesture.prepared, gesture.preparing
        self.revision += 1
        return back
