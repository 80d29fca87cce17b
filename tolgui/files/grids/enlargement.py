"""Notices a picture that has more than a pixel per cell."""

from dataclasses import replace

import numpy as np

from tolgui.base.arrays import Bytes, Ints
from tolgui.files.grids.sheet import Sheet
from tolgui.model.parameters import MIN_SIDE

_FEWEST_BANDS = 6  # a few painted rectangles line up by chance
_WHITE = 245


def with_layout_doubts(sheet: Sheet, *, in_our_colors: bool) -> Sheet:
    height, width = sheet.indices.shape
    read_as = f"each of its {width} × {height} pixels counts as a cell, but it looks"
    if _has_white_frame(sheet):
        doubt = f"{read_as} like a figure with margins or axes; save the lattice alone"
        return replace(sheet, doubts=(doubt, *sheet.doubts[1:]))  # which explains any blending
    rows, columns = _bands(sheet.indices), _bands(sheet.indices.T)
    if min(len(rows), len(columns)) < _FEWEST_BANDS:
        return sheet
    if in_our_colors and _is_pattern(sheet.indices, rows, columns):
        return sheet
    block = int(np.gcd.reduce(np.concatenate([rows, columns])))
    if block > 1 and min(height, width) >= block * MIN_SIDE:
        return replace(sheet, block=block)
    if _is_even(rows) and _is_even(columns):
        doubt = f"{read_as} enlarged; if so, save it again with one pixel for each cell"
        return replace(sheet, doubts=(*sheet.doubts, doubt))
    return sheet


def _bands(indices: Bytes) -> Ints:
    """The heights of the runs of identical rows."""
    edges = np.flatnonzero((indices[1:] != indices[:-1]).any(axis=1)) + 1
    return np.diff([0, *edges, len(indices)])


def _is_even(bands: Ints) -> bool:
    """As after enlarging by a factor that is not whole. The outermost may have been cropped."""
    least = bands[1:-1].min()
    return bool(least > 1 and np.median(bands) <= least + 1)


def _is_pattern(indices: Bytes, rows: Ints, columns: Ints) -> bool:
    """A chequerboard or the like, which is painted on purpose."""
    small = indices[np.ix_(rows.cumsum() - 1, columns.cumsum() - 1)]
    return len({row.tobytes() for row in small}) < MIN_SIDE


def _has_white_frame(sheet: Sheet) -> bool:
    indices = sheet.indices
    frame = np.concatenate([indices[0], indices[-1], indices[:, 0], indices[:, -1]])
    commonest = int(np.bincount(frame).argmax())
    color = sheet.values[commonest].color
    white = color is not None and min(color) >= _WHITE
    return bool(white and len(sheet.values) > 2 and (frame == commonest).mean() > 0.95)
