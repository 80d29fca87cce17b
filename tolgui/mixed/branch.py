"""Following one fixed point along a parameter, to where it stops attracting."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tolgui.base.arrays import Floats
from tolgui.mixed.attractors import FOREVER
from tolgui.mixed.fixed_points import FixedPoint, Stability, classify
from tolgui.mixed.flow import PIECE, Flow, Support, to_logs
from tolgui.mixed.roots import nearest_rest

_SAME_BRANCH = 0.25  # the most that a fraction may move from one value to the next
_CLOSE = 0.01
_PIECES = 8


@dataclass(frozen=True)
class End:
    """`point` still holds at `value`, and no longer a tolerance further on."""

    value: float
    point: FixedPoint
    invader: str  # "" if it gives way among its own strategies, or ceases to exist


@dataclass(frozen=True)
class Branch:
    flow_at: Callable[[float], Flow]
    support: Support  # of the point
    rivals: Support  # all strategies that take part

    def point_at(self, x: float, near: Floats) -> FixedPoint | None:
        flow = self.flow_at(x)
        rest = nearest_rest(flow, self.support, near)
        if rest is None or np.abs(rest - near).max() > _SAME_BRANCH:
            return None
        return classify(flow, self.support, rest, True)

    def holds(self, point: FixedPoint) -> bool:
        return point.stability_among(self.rivals) != Stability.UNSTABLE

    def end(self, near: Floats, inside: float, outside: float, tolerance: float) -> End | None:
        """For the point that is `near` at `inside`; None if it holds up to `outside`."""
        point = self.point_at(inside, near)
        if point is None or not self.holds(point):
            return None
        x = outside
        while abs(outside - inside) > tolerance and x != inside:
            found = self.point_at(x, point.vector)
            if found and self.holds(found):
                inside, point = x, found
            else:
                outside = x
            x = middle if (middle := (inside + outside) / 2) != outside else inside
        beyond = self.point_at(outside, point.vector)
        if beyond and self.holds(beyond):  # also where a long step had only lost sight of it
            return None
        rivals = [point.model.strategies[code] for code in self.rivals]
        invaders = [name for name in beyond.invaders if name in rivals] if beyond else []
        return End(inside, point, invaders[0] if invaders else "")


def draws_in(flow: Flow, start: Floats, point: Floats) -> bool:
    """Whether the orbit from `start` comes to a stable point, however slowly it gets there."""
    logs, absent = to_logs(start), (point == 0) & (start > 0)
    for _ in range(_PIECES):
        orbit = flow.follow(logs, FOREVER, PIECE)
        later, logs = orbit[len(orbit) // 2 :], orbit.logs[-1]
        losing = (later.logs[-1, absent] <= later.logs[0, absent]).all()
        if losing and np.abs(later.fractions - point).max() < _CLOSE:
            return True
    return False
