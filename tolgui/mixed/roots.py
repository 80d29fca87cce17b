"""Finding the mixes at which a set of strategies all earn the same."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from tolgui.base.arrays import Floats
from tolgui.mixed.flow import Flow
from tolgui.mixed.kernels import PAIRS

Support = Sequence[int]  # the codes of the strategies present, ascending
_GRID = {1: 401, 2: 61, 3: 23}  # nodes along each axis, by dimension
_REACH = 14.0  # the largest log ratio searched: fractions down to about 10⁻⁶
_NUDGE = 1e-5
_SINGULAR = 1e-7
_SAME, _SAMPLE_SPACING = 1e-6, 0.12


def equal_payoffs(flow: Flow, support: Support) -> list[tuple[Floats, bool]]:
    """Each root's fractions, and whether it is isolated. A continuum of roots is sampled."""
    if len(support) == 1:
        return [(np.eye(4)[support[0]], True)]
    ratios, margins = _newton(flow, support, _seeds(flow, support))
    found: list[tuple[Floats, bool]] = []
    for fractions, alone in zip(_fractions(support, ratios), margins > _SINGULAR, strict=True):
        if alone:
            new = all(np.abs(fractions - other).max() > _SAME for other, _ in found)
        else:
            apart = all(np.abs(fractions - other).max() > _SAMPLE_SPACING for other, _ in found)
            new = apart and fractions[list(support)].min() > _SAMPLE_SPACING / 2
        if new:
            found.append((fractions, bool(alone)))
    return found


def jacobian(flow: Flow, support: Support, fractions: Floats) -> Floats:
    """Of the flow among `support`, in log ratios to its first strategy."""
    logs = np.log(fractions[list(support)])
    slopes = _gap_slopes(flow, support, (logs[1:] - logs[0])[None])
    return -slopes[0, : len(support) - 1]  # the first pairs are those of the first strategy


def _fractions(support: Support, ratios: Floats) -> Floats:
    weights = np.zeros((*ratios.shape[:-1], 4))
    weights[..., support[0]] = 1
    weights[..., list(support[1:])] = np.exp(ratios)
    return np.asarray(weights / weights.sum(axis=-1, keepdims=True))


def _gaps(flow: Flow, support: Support, ratios: Floats) -> Floats:
    within = [n for n, pair in enumerate(PAIRS) if set(pair) <= set(support)]
    return flow.gaps(_fractions(support, ratios))[..., within]


def _gap_slopes(flow: Flow, support: Support, ratios: Floats) -> Floats:
    """Shape (points, pairs, ratios)."""
    nudges = _NUDGE * np.eye(len(support) - 1)
    above, below = (_gaps(flow, support, ratios[:, None] + sign * nudges) for sign in (1, -1))
    return np.asarray((above - below).swapaxes(1, 2) / (2 * _NUDGE))


def _seeds(flow: Flow, support: Support) -> Floats:
    """The middles of the grid cells in which every payoff gap changes sign."""
    dimension = len(support) - 1
    axis = _REACH * np.sinh(np.linspace(-3, 3, _GRID[dimension])) / np.sinh(3)
    nodes = np.stack(np.meshgrid(*[axis] * dimension, indexing="ij"), axis=-1)
    gaps = _gaps(flow, support, nodes)
    corners = list(product((slice(None, -1), slice(1, None)), repeat=dimension))
    around = np.array([gaps[corner] for corner in corners])
    crossed = ((around.min(axis=0) <= 0) & (around.max(axis=0) >= 0)).all(axis=-1)
    return np.asarray(np.mean([nodes[corner][crossed] for corner in corners], axis=0))


def _newton(flow: Flow, support: Support, ratios: Floats) -> tuple[Floats, Floats]:
    """The seeds that converge, and for each the least singular value of its Jacobian."""
    roots: list[Floats] = [np.empty((0, len(support) - 1))]
    margins: list[Floats] = [np.empty(0)]
    for count in range(25):
        if not len(ratios):
            break
        gaps, slopes = _gaps(flow, support, ratios), _gap_slopes(flow, support, ratios)
        # Each equation is scaled, or a gap that merely fades towards a corner would pass for zero.
        size = np.maximum(np.abs(slopes).max(axis=-1), np.abs(gaps))
        size[size == 0] = 1
        gaps, slopes = gaps / size, slopes / size[..., None]
        steps = (np.linalg.pinv(slopes, rtol=_SINGULAR) @ gaps[..., None])[..., 0]
        length = np.abs(steps).max(axis=-1, keepdims=True)
        ratios = ratios - steps / np.maximum(length, 1)
        done = np.abs(gaps).max(axis=-1) < 1e-9
        roots.append(ratios[done])
        margins.append(np.linalg.svd(slopes[done], compute_uv=False)[:, -1])
        # A seed is within a cell of its root, if it has one: steps that do not shrink have none.
        closing = (length[:, 0] > 1e-13) & (length[:, 0] < 30 * 0.5**count)
        ratios = ratios[~done & closing & (np.abs(ratios).max(axis=-1) < _REACH + 1)]
    return np.concatenate(roots), np.concatenate(margins)
