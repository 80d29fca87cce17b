"""A diagram on even pixels, with its lines and names: what the window and the exports draw."""

import numpy as np

from tolgui.base.arrays import Floats
from tolgui.experiments.sweep.diagram import Diagram, Indices
from tolgui.experiments.sweep.transitions import boundaries

_NAME_GRID = 100  # along a side, when looking for room for names
_BAND = 0.8  # cells either side of a line, within which the line decides a pixel's region


class Chart:
    """Never changed once built. Pixel arrays are indexed [across, up]."""

    def __init__(self, diagram: Diagram, pixels: int) -> None:
        self.diagram, self.lines = diagram, boundaries(diagram)
        across, up = diagram.edges(0), diagram.edges(1)
        self.extent = float(across[0]), float(across[-1]), float(up[0]), float(up[-1])
        self._centres = [
            edges[0] + (np.arange(pixels) + 0.5) / pixels * np.ptp(edges) for edges in (across, up)
        ]
        along = zip(self._centres, diagram.axes, strict=True)
        self._cells = [np.interp(at, axis, range(len(axis))) for at, axis in along]
        self._nearest = np.ix_(*(np.rint(at).astype(np.intp) for at in self._cells))
        self.regions: Indices = diagram.regions[self._nearest]
        self.names: list[tuple[str, float, float]] = []  # each with its place
        if not diagram.flat:
            self._follow_lines()
            self._place_names()

    def values(self, name: str) -> Floats:
        """The number of the nearest computed point. Nothing is interpolated."""
        return self.diagram.field(name)[self._nearest]

    def _follow_lines(self) -> None:
        """Move the edges of the regions from the cells' stairs to the lines."""
        from scipy import ndimage, spatial  # slow to load

        lines = [line for line in self.lines if len(line.cells) > 1]
        if not lines:
            return
        starts = np.concatenate([line.cells[:-1] for line in lines])
        steps = np.concatenate([np.diff(line.cells, axis=0) for line in lines])
        sides = np.concatenate([np.tile(line.sides, (len(line.cells) - 1, 1)) for line in lines])
        marks = starts[:, None] + np.linspace(0.05, 0.95, 6)[:, None] * steps[:, None]
        cells = self.diagram.regions
        edge = ndimage.maximum_filter(cells, 3) != ndimage.minimum_filter(cells, 3)
        xs, ys = np.nonzero(edge[self._nearest])
        places = np.column_stack([self._cells[0][xs], self._cells[1][ys]])
        distance, mark = spatial.KDTree(marks.reshape(-1, 2)).query(places)
        step = mark // marks.shape[1]
        away = places - starts[step]
        right = steps[step, 0] * away[:, 1] < steps[step, 1] * away[:, 0]
        decided = (distance < _BAND) & (sides[step] == self.regions[xs, ys][:, None]).any(axis=1)
        self.regions[xs[decided], ys[decided]] = sides[step, right.astype(np.intp)][decided]

    def _place_names(self) -> None:
        """At the most inward point of each region that has room."""
        from scipy import ndimage

        skip = max(len(self.regions) // _NAME_GRID, 1)
        picture = self.regions[::skip, ::skip]
        for code, phase in enumerate(self.diagram.phases):
            shape = 2 / (len(phase) + 0.4), 1  # a name is wider than it is high
            depth = ndimage.distance_transform_edt(np.pad(picture == code, 1), shape)[1:-1, 1:-1]
            parts, count = ndimage.label(picture == code)
            for part in range(1, count + 1):
                own = np.where(parts == part, depth, 0)
                if own.max() >= 3.3:
                    best = np.argwhere(own >= 0.97 * own.max())
                    x, y = skip * best[np.square(best - best.mean(axis=0)).sum(axis=1).argmin()]
                    self.names.append((phase, self._centres[0][x], self._centres[1][y]))
