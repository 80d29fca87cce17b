"""A lattice coloured by what each player earns."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from tolgui.figures import style
from tolgui.figures.captions import extent_caption, run_caption, time_text
from tolgui.figures.cells import draw_cells
from tolgui.figures.plot import Plot, Row
from tolgui.files.movie.options import CROP, Box
from tolgui.files.movie.viewport import Viewport
from tolgui.files.provenance import run_provenance
from tolgui.lattice.record import Record
from tolgui.lattice.run import Run

_MOST_CELLS = 1200  # along a side; a larger lattice is sampled


class PayoffMap(Plot):
    name = "payoffs"

    def __init__(self, record: Record, crop: Box | None = None) -> None:
        run = Run(record)
        self._record, self._t, self._crop = record, run.t, CROP.inside(crop, run.settings.size)
        self._view = view = Viewport.fit(self._crop, _MOST_CELLS)
        self._cells = run.lattice.read(view.rows, view.columns)
        self._payoffs = run.lattice.payoffs(view.rows, view.columns)
        self.aspect = min(max(0.82 * view.rows.size / view.columns.size + 0.08, 0.45), 1.5)
        extent = extent_caption(run.settings, self._crop, view)
        self.caption = " · ".join([run_caption([record], run.t, run.t), *extent])

    def draw(self, axes: Sequence[Axes], palette: str) -> Sequence[Artist]:
        image = draw_cells(axes[0], self._payoffs, f"{time_text(self._t)} MCS")
        image.set_cmap("viridis")
        image.autoscale()
        scale = axes[0].inset_axes((1.03, 0, 0.04, 1))
        axes[0].figure.colorbar(image, scale)
        style.frame(scale, "", "payoff per game")
        return []

    def rows(self) -> Iterator[Row]:
        names = self._record.now.settings.model.strategies
        for (row, column), code in np.ndenumerate(self._cells):
            x, y = int(self._view.columns[column]), int(self._view.rows[row])
            payoff = float(self._payoffs[row, column])
            yield {"x": x, "y": y, "strategy": names[code], "payoff": payoff}

    def provenance(self) -> str:
        return run_provenance(self._record, crop=self._crop)
