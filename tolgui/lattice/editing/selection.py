"""A rectangle of cells to move, copy, paste, flip and rotate. Each is one undo step."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from tolgui.base.arrays import Bytes
from tolgui.base.errors import InputError
from tolgui.lattice.editing.editor import Editor
from tolgui.lattice.editing.inks import Ink
from tolgui.lattice.editing.shapes import Box, Point, figure
from tolgui.lattice.events import KEEP, Layer, read_layer

TRANSFORMS: dict[str, Callable[[Bytes], Bytes]] = {
    "Flip left to right": np.fliplr,
    "Flip top to bottom": np.flipud,
    "Rotate clockwise": lambda values: np.rot90(values, -1),
    "Rotate anticlockwise": np.rot90,
}


@dataclass(frozen=True)
class Clip:
    layer: Layer
    values: Bytes
    strategies: tuple[str, ...]  # what its codes stand for

    def recoded(self, strategies: tuple[str, ...]) -> "Clip":
        """The same cells in the codes of another model."""
        if self.layer != "cells" or strategies == self.strategies:
            return self
        codes = np.full(KEEP + 1, KEEP, np.uint8)
        for code in np.unique(self.values[self.values != KEEP]):
            if (name := self.strategies[code]) not in strategies:
                raise InputError(f"the copied cells hold {name}, which this model does not have")
            codes[code] = strategies.index(name)
        return Clip(self.layer, codes[self.values], strategies)


@dataclass(frozen=True)
class _Floating:
    """A clip that was put down, and what it hides: moving it on brings that back."""

    clip: Clip
    beneath: Bytes
    moment: tuple[int, int]  # (revision, mcs); after any other change it is part of the lattice


class Selection:
    """It works on the layer of the ink, which also fills the hole that a move or cut leaves."""

    def __init__(self, editor: Editor) -> None:
        self._editor = editor
        self.box: Box | None = None  # may reach over the edge of the lattice
        self._floating: _Floating | None = None

    @property
    def _moment(self) -> tuple[int, int]:
        return self._editor.revision, self._editor.run.mcs

    @property
    def _strategies(self) -> tuple[str, ...]:
        return self._editor.run.settings.model.strategies

    def select(self, box: Box | None) -> None:
        self.box, self._floating = box and box.clipped(self._editor.run.settings.shape), None

    def _read(self, layer: Layer, box: Box) -> Bytes:
        values = np.full((box.height, box.width), KEEP, np.uint8)
        if inside := box.clipped(self._editor.run.settings.shape):
            part = inside.shifted(-box.top, -box.left)
            values[part.spans] = read_layer(self._editor.run.lattice, layer, *inside.spans)
        return values

    def copy(self, layer: Layer) -> Clip | None:
        return Clip(layer, self._read(layer, self.box), self._strategies) if self.box else None

    def _lift(self, box: Box, ink: Ink) -> Clip:
        floating = self._floating
        if floating and floating.moment == self._moment:
            self._editor.write(floating.clip.layer, box.top, box.left, floating.beneath)
            return floating.clip
        clip = Clip(ink.layer, self._read(ink.layer, box), self._strategies)
        self._editor.stamp(figure(box, self._editor.run.settings.shape, round=False), ink)
        return clip

    def _put(self, clip: Clip, top: int, left: int) -> None:
        self.box = Box(top, left, *clip.values.shape)
        beneath = self._read(clip.layer, self.box)
        self._editor.write(clip.layer, top, left, clip.values)
        self._floating = _Floating(clip, beneath, self._moment)

    def _put_around(self, clip: Clip, centre: Point) -> None:
        height, width = clip.values.shape
        self._put(clip, centre[0] - height // 2, centre[1] - width // 2)

    def erase(self, ink: Ink) -> None:
        if self.box:
            with self._editor.gesture("Clear"):
                self._lift(self.box, ink)
            self._floating = None

    def paste(self, clip: Clip, centre: Point) -> None:
        with self._editor.gesture("Paste"):
            self._put_around(clip.recoded(self._strategies), centre)

    def move(self, down: int, right: int, ink: Ink) -> None:
        if box := self.box:
            with self._editor.gesture("Move"):
                self._put(self._lift(box, ink), box.top + down, box.left + right)

    def transform(self, name: str, ink: Ink) -> None:
        if box := self.box:
            with self._editor.gesture(name):
                clip = self._lift(box, ink)
                centre = box.top + box.height // 2, box.left + box.width // 2
                self._put_around(replace(clip, values=TRANSFORMS[name](clip.values)), centre)
