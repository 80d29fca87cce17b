"""Finding the mixes at which a set of strategies all grow alike, and so stay as they are."""

import functools
from itertools import product

import numpy as np

from tolgui.base.arrays import Floats
from tolgui.base.progress import Progress, silent
from tolgui.mixed.flow import Flow, Support

Root = tuple[Floats, bool]  # its fractions, and whether it is isolated
_GRID = {1: 401, 2: 61, 3: 23}  # nodes along each axis, by dimension
_REACH = 14.0  # the largest log ratio searched: fractions down to about 10⁻⁶
_SCATTERED = 60  # seeds where a grid would have too many nodes
_MOST_SEEDS = 1000  # a grid has more only around a continuum
_NUDGE = 1e-5
_SINGULAR = 1e-7
_SAME = 1e-6
_ALONG_LINE, _OVER_SHEET = 0.12, 0.4  # the spacing of a continuum's samples


def equal_payoffs(flow: Flow, support: Support, progress: Progress = silent) -> list[Root]:
    """The roots of a flow without mutation. A continuum of them is sampled."""
    if len(support) == 1:
        return [(np.eye(flow.size)[support[0]], True)]
    if flow.dominated(support):
        return []
    dimension = len(support) - 1
    if dimension in _GRID:
        found = _newton(flow, support, _crossings(flow, support), 0.5, progress)
    else:
        found = _newton(flow, support, _scattered(dimension), 0.8, progress)
    return _distinct(flow, support, *found)


def balances(flow: Flow, unmutated: Floats, progress: Progress = silent) -> list[Root]:
    """The roots of a flow with mutation, given those without, as fractions of shape (n, S).

    Rare mutation moves each of these a little, and brings in the absent at the share where their
    loss balances it. Frequent mutation can make others, which scattered seeds look for.
    """
    loss = np.abs(flow.selection().growth(unmutated))
    rate = flow.game.mutation / (flow.size - 1)
    logs = np.log(unmutated + rate / (loss + np.sqrt(rate * flow.scale)))
    seeds = np.concatenate([logs[:, 1:] - logs[:, :1], _scattered(flow.size - 1)])
    support = tuple(range(flow.size))
    return _distinct(flow, support, *_newton(flow, support, seeds, 0.9, progress))


def nearest_rest(flow: Flow, support: Support, fractions: Floats) -> Floats | None:
    """The root that Newton's method reaches from `fractions`, if it reaches one."""
    if len(support) == 1:
        return np.asarray(np.eye(flow.size)[support[0]])
    ratios, _ = _newton(flow, support, _ratios(support, fractions), 0.7, silent)
    return _fractions(flow, support, ratios[0]) if len(ratios) else None


def jacobian(flow: Flow, support: Support, fractions: Floats) -> Floats:
    """Of the flow among `support`, in log ratios to its first strategy."""
    slopes = _gap_slopes(flow, support, _ratios(support, fractions))
    return -slopes[0, : len(support) - 1]  # the first pairs are those of the first strategy


def _ratios(support: Support, fractions: Floats) -> Floats:
    logs = np.log(np.maximum(fractions[list(support)], 1e-300))
    return np.asarray(logs[1:] - logs[0])[None]


def _fractions(flow: Flow, support: Support, ratios: Floats) -> Floats:
    weights = np.zeros((*ratios.shape[:-1], flow.size))
    weights[..., support[0]] = 1
    weights[..., list(support[1:])] = np.exp(ratios)
    return np.asarray(weights / weights.sum(axis=-1, keepdims=True))


def _gaps(flow: Flow, support: Support, ratios: Floats) -> Floats:
    return flow.gaps(support, _fractions(flow, support, ratios))


def _gap_slopes(flow: Flow, support: Support, ratios: Floats) -> Floats:
    """Shape (points, pairs, ratios)."""
    nudges = _NUDGE * np.eye(len(support) - 1)
    above, below = (_gaps(flow, support, ratios[:, None] + sign * nudges) for sign in (1, -1))
    return np.asarray((above - below).swapaxes(1, 2) / (2 * _NUDGE))


def _crossings(flow: Flow, support: Support) -> Floats:
    """The middles of the grid cells in which every payoff gap changes sign."""
    dimension = len(support) - 1
    axis = _REACH * np.sinh(np.linspace(-3, 3, _GRID[dimension])) / np.sinh(3)
    nodes = np.stack(np.meshgrid(*[axis] * dimension, indexing="ij"), axis=-1)
    gaps = _gaps(flow, support, nodes)
    corners = list(product((slice(None, -1), slice(1, None)), repeat=dimension))
    falls, rises = (
        functools.reduce(np.logical_or, (side[corner] for corner in corners))
        for side in (gaps <= 0, gaps >= 0)
    )
    crossed = (falls & rises).all(axis=-1)
    seeds = np.asarray(np.mean([nodes[corner][crossed] for corner in corners], axis=0))
    return seeds[:: len(seeds) // _MOST_SEEDS + 1]


@functools.cache
def _scattered(dimension: int) -> Floats:
    """Log ratios spread evenly over the simplex, and as many again drawn towards its border."""
    roots = np.sqrt([2, 3, 5, 7, 11, 13, 17, 19][: dimension + 1])
    uniform = np.arange(1, _SCATTERED + 1)[:, None] * roots % 1  # Weyl's sequence
    logs = np.log(-np.log(uniform))
    logs[::2] *= 2
    return np.concatenate([np.zeros((1, dimension)), logs[:, 1:] - logs[:, :1]])


def _newton(
    flow: Flow, support: Support, ratios: Floats, shrinking: float, progress: Progress
) -> tuple[Floats, Floats]:
    """The seeds that converge, and for each the number of directions in which more roots lie.

    A seed is given up once its steps shrink more slowly than by the factor `shrinking`.
    """
    reach = _REACH + 1 if not flow.mutates else 300
    roots: list[Floats] = [np.empty((0, len(support) - 1))]
    freedoms: list[Floats] = [np.empty(0)]
    for count in range(round(-17 / np.log(shrinking))):
        ratios = ratios[np.abs(ratios).max(axis=-1) < reach]
        if not len(ratios):
            break
        progress(0, 0, "Finding the fixed points")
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
        freedoms.append((np.linalg.svd(slopes[done], compute_uv=False) <= _SINGULAR).sum(axis=-1))
        closing = (length[:, 0] > 1e-13) & (length[:, 0] < 30 * shrinking**count)
        ratios = ratios[~done & closing]
    return np.concatenate(roots), np.concatenate(freedoms)


def _distinct(flow: Flow, support: Support, ratios: Floats, freedoms: Floats) -> list[Root]:
    fractions = _fractions(flow, support, ratios)
    spacing = np.select([freedoms == 0, freedoms == 1], [_SAME, _ALONG_LINE], _OVER_SHEET)
    inside = fractions[:, list(support)].min(axis=1) > _ALONG_LINE / 2
    left = (freedoms == 0) | inside | flow.mutates
    found = []
    while left.any():
        first = left.argmax()
        found.append((fractions[first], bool(freedoms[first] == 0)))
        left &= np.abs(fractions - fractions[first]).max(axis=1) > spacing
    return found
