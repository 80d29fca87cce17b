"""The geometry of a contest: where the walls stood, and how far each site lies from them."""

import numpy as np
from numpy.typing import NDArray

from tolgui.base.arrays import Bytes, Floats, Ints
from tolgui.base.errors import InputError

_MOST_SAMPLES = 256  # along a side; a larger lattice is looked at through a grid of sites
TILES = 8  # along a side
SHELLS = 32


class Ground:
    """Maps of the sampled sites, fixed when the walls open. Arrays of labels are flat."""

    def __init__(self, inside: NDArray[np.bool_]) -> None:
        height, width = inside.shape
        self.share = np.count_nonzero(inside) / inside.size  # the inner phase's
        self.rows, self.columns = _samples(height), _samples(width)
        sample = inside[np.ix_(self.rows, self.columns)]
        if sample.all() or not sample.any():
            raise InputError(
                "one phase's ground is too thin to measure; make it wider than "
                f"1/{_MOST_SAMPLES} of the lattice"
            )
        spacing = height / self.rows.size, width / self.columns.size
        depth = (_distance(sample, spacing) - _distance(~sample, spacing)).ravel()
        # Sites are ranked from the depths of the outer ground to those of the inner one.
        self._depths, counts = np.unique(depth.round(6), return_counts=True)
        self._ranks = (np.cumsum(counts) - counts / 2) / depth.size
        self.shells = np.argsort(np.argsort(depth, kind="stable")) * SHELLS // depth.size
        ys, xs = (index.ravel() for index in np.indices(sample.shape))
        self.tiles = ys * TILES // self.rows.size * TILES + xs * TILES // self.columns.size
        # Whether most tiles lie clear of the walls, so that mixing can be told from fronts.
        self.roomy = bool(np.mean(abs(depth) <= min(height, width) / TILES) <= 0.6)
        # The axis of the space-time picture: its name, its ends, and the bin of each site.
        if (sample == sample[:1]).all():
            self.axis, self.span, self.bins = "x", (0.0, float(width)), xs
        elif (sample == sample[:, :1]).all():
            self.axis, self.span, self.bins = "y", (0.0, float(height)), ys
        else:
            step = 1.5 * max(spacing)  # wide enough to leave no bin empty
            self.bins = ((depth - depth.min()) // step).astype(np.int64)
            self.span = float(depth.min()), float(depth.min() + (self.bins.max() + 1) * step)
            self.axis = "depth"

    def advance(self, inner_shares: Floats) -> Floats:
        """How far every wall would have to move inward, in sites, to leave these shares inside."""
        return np.interp(1 - inner_shares, self._ranks, self._depths)


def shares_by(labels: Ints, cells: Bytes, strategies: int) -> Floats:
    """Shape (labels, strategies): each strategy's fraction among the sites with each label."""
    bins = strategies * (labels.max() + 1)
    table = np.bincount(strategies * labels + cells.ravel(), minlength=bins).reshape(-1, strategies)
    shares: Floats = table / np.maximum(table.sum(axis=1, keepdims=True), 1)
    return shares


def _samples(side: int) -> Ints:
    count = min(side, _MOST_SAMPLES)
    return (2 * np.arange(count) + 1) * side // (2 * count)


def _distance(mask: NDArray[np.bool_], spacing: tuple[float, float]) -> Floats:
    """From each site of `mask` to its border, on the torus; 0 elsewhere."""
    from scipy.ndimage import distance_transform_edt  # slow to load

    (height, width), (down, across) = mask.shape, (side // 2 + 1 for side in mask.shape)
    wrapped = np.pad(mask, ((down, down), (across, across)), "wrap")
    to_site = distance_transform_edt(wrapped, spacing)[down:, across:][:height, :width]
    return np.where(mask, to_site - to_site[mask].min() / 2, 0.0)  # the border is halfway there
