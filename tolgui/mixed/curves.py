"""An orbit as curves against time, for the window and the exports alike."""

import numpy as np

from tolgui.base.arrays import Floats
from tolgui.mixed.attractors import not_dying
from tolgui.mixed.flow import Flow, Orbit

Curve = tuple[Floats, Floats]  # times and values


def curves(
    flow: Flow, orbit: Orbit, logarithmic: bool, columns: int = 600
) -> tuple[dict[int, Curve], tuple[float, float]]:
    """The fractions, or their log₁₀, of the strategies present, and the span worth showing."""
    times, values = orbit.times, orbit.logs / np.log(10) if logarithmic else orbit.fractions
    present = np.flatnonzero(np.isfinite(orbit.logs[0])).tolist()
    found = {code: envelope(times, values[:, code], columns) for code in present}
    # A dying strategy falls without end; it leaves the plot rather than flatten the rest.
    later = len(orbit) // 4
    staying = values[later if flow.mutates else 0 :, not_dying(flow, orbit[later:])]
    return found, (min(1.2 * float(staying.min()), -6), 0) if logarithmic else (0, 1)


def envelope(times: Floats, values: Floats, columns: int) -> Curve:
    """Of a long curve, the lowest and highest value in each of so many spans of time."""
    if len(times) <= 4 * columns:
        return times, values
    spans = (times / times[-1] * columns).astype(int)
    firsts = np.flatnonzero(np.diff(spans, prepend=-1))
    lows, highs = np.minimum.reduceat(values, firsts), np.maximum.reduceat(values, firsts)
    lasts = np.append(firsts[1:], len(values)) - 1
    rising = values[lasts] >= values[firsts]
    pairs = np.column_stack([np.where(rising, lows, highs), np.where(rising, highs, lows)])
    return np.column_stack([times[firsts], times[lasts]]).ravel(), pairs.ravel()
