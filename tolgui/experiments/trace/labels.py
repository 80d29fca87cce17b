"""Where the names of regions go: inside, or else nearby with a leader line."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from tolgui.base.arrays import Floats
from tolgui.experiments.trace.found import XY, Axis, Panel

_PLACES = np.stack(np.meshgrid(*[np.linspace(0, 1, 61)] * 2), axis=-1).reshape(-1, 2)
_SHORTEST_LEADER = 0.05
_SLIVER = 0.006  # a part with less room is hidden by its own lines, and needs no second name


class Label(NamedTuple):
    phase: str
    at: XY  # the middle of the text
    points_to: XY | None


def labels(panel: Panel, axes: Sequence[Axis], size: Callable[[str], XY]) -> list[Label]:
    """`size` gives a name's width and height, as shares of the panel's."""
    low, span = (np.array([getattr(one, name) for one in axes]) for name in ("low", "span"))
    rims = [(np.array(ring) - low) / span for one in panel.regions for ring in one.rings]
    bars = [(np.array(mark.bar) - low) / span for mark in panel.marks()]
    taken = np.vstack([np.empty((0, 2)), *rims, *bars])
    spots = [(spot, region) for region in panel.regions for spot in region.spots]
    found: list[Label] = []
    for spot, region in sorted(spots, key=lambda pair: -pair[0].room):
        if spot.room < _SLIVER and any(one.phase == region.phase for one in found):
            continue
        half, target = np.array(size(region.phase)) / 2, (np.array(spot.at) - low) / span
        places = np.vstack([target, _PLACES])
        places = places[_free(places, half, taken)]
        gaps = np.linalg.norm(np.maximum(abs(places - target) - half, 0), axis=1)
        near = places[np.argsort(np.linalg.norm(places - target, axis=1))[:40]]
        own = [one for one in near if region.holds(*(low + one * span))]
        place, leader = (own or [target])[0], None
        if not own and (gaps > _SHORTEST_LEADER).any():
            roomy = _free(places, half + 0.015, taken)
            costs = np.where(gaps > _SHORTEST_LEADER, gaps + 0.1 * ~roomy, np.inf)
            place = places[np.argmin(costs + 0.3 * np.linalg.norm(places - target, axis=1))]
            leader = spot.at
            taken = np.vstack([taken, np.linspace(place, target, 12)])
        box = np.stack(np.meshgrid(*[np.linspace(-1.3, 1.3, 7)] * 2), axis=-1).reshape(-1, 2)
        taken = np.vstack([taken, place + box * half])
        x, y = (low + place * span).tolist()
        found.append(Label(region.phase, (x, y), leader))
    return found


def _free(places: Floats, half: Floats, taken: Floats) -> "np.typing.NDArray[np.bool_]":
    """Whether a box around each place is within the panel and holds none of the points."""
    from scipy.spatial import KDTree  # slow to load

    inside = (abs(places - 0.5) <= 0.495 - half).all(axis=1)
    clear = KDTree(taken / half).query(places / half, p=np.inf)[0] > 1.1
    return np.asarray(inside & clear)
