"""Between the two parameters' values and the unit square."""

import math
from dataclasses import dataclass

from tolgui.experiments.trace.found import XY, Axis
from tolgui.experiments.trace.mesh import Junction, Node

_ROUGH = 0.01, 0.02  # of an axis: the errors that will do for finding out which lines there are
_FINEST = 0.005  # of an axis: what print cannot show


@dataclass(frozen=True)
class Plane:
    axes: tuple[Axis, Axis]
    precision: float

    def value(self, axis: int, share: float) -> float:
        """Rounded to about a thousandth of the axis, so that it reads well in a table."""
        one = self.axes[axis]
        if share in (0, 1):
            return one.high if share else one.low
        value = round(one.low + share * one.span, 3 - math.floor(math.log10(one.span * 1.1)))
        return min(max(value, one.low), one.high)

    def values(self, at: XY) -> XY:
        return self.value(0, at[0]), self.value(1, at[1])

    def share(self, axis: int, value: float) -> float:
        return (value - self.axes[axis].low) / self.axes[axis].span

    def shares(self, at: XY) -> XY:
        return self.share(0, at[0]), self.share(1, at[1])

    def measured(self, node: Node) -> XY:
        """Where a node was found, as opposed to where the mesh keeps it."""
        if isinstance(node, Junction) or not node.mark.resolved:
            return node.at
        x, y = (min(max(share, 0.0), 1.0) for share in self.shares(node.mark.at))
        return x, y

    def error(self, node: Node) -> float:
        """Of a node's place, as a share of its axis."""
        if isinstance(node, Junction):
            return max(node.cell.side(0), node.cell.side(1)) / 2
        error = node.mark.transition.error / self.axes[node.mark.along].span
        return error if node.mark.resolved else max(error, 3 * self.grain)

    def rough(self, axis: int) -> float:
        least, most = (share * self.axes[axis].span for share in _ROUGH)
        return min(max(self.precision, least), most)

    def fine(self, axis: int) -> float:
        """The error asked for, or less on an axis that is short for it."""
        return min(self.precision, self.rough(axis))

    @property
    def effort(self) -> int:
        """How often the precision halves the least rough error."""
        share = min(self.fine(n) / self.axes[n].span for n in (0, 1))
        return max(round(math.log2(_ROUGH[0] / share)), 0)

    @property
    def grain(self) -> float:
        """The share of an axis below which a line's shape is not followed."""
        return max(min(self.fine(n) / self.axes[n].span for n in (0, 1)), _FINEST)
