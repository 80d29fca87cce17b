"""`tolgui.trace`."""

import os
from typing import Any

from tolgui.api.locate import search
from tolgui.base.display import rows_html
from tolgui.base.watch import Watch
from tolgui.experiments.locate.request import POPULATION, PRECISION
from tolgui.experiments.trace.plan import SCAN, Trace, Traced


class TraceResult(Traced):
    def plot(self, ax: Any = None) -> Any:
        """Draw the diagram on a new figure, or on axes of yours, one for each panel."""
        from tolgui.figures.traced import TracedPlot  # matplotlib is slow to load

        return TracedPlot(self).on(ax)

    def save_plot(self, path: str | os.PathLike[str]) -> None:
        """Write the diagram as PDF, SVG or PNG, or its points as CSV."""
        from tolgui.figures.traced import TracedPlot

        TracedPlot(self).save(path)

    def __repr__(self) -> str:
        return f"<TraceResult: {self}>"

    def _repr_html_(self) -> str:
        rows = ({k: v for k, v in row.items() if k != "reason"} for row in self.rows())
        return rows_html(str(self), rows, self.plan.caption())


def trace(
    *,
    model: Any = None,
    population: str = POPULATION.default,
    precision: float = PRECISION.default,
    scan: int = SCAN.default,
    store: str | os.PathLike[str] | None = None,
    workers: int = 0,
    scheduler: str = "",
    threads: int = 1,
    progress: Watch = False,
    **values: Any,
) -> TraceResult:
    """Trace the lines between two parameters that are given as intervals, as in r=(2, 5).

    A third may be a list, for panels. A `store` keeps every run, and the same call resumes it.
    Without one, an interrupt returns what has been found so far.
    """
    plan = Trace(population, model=model, precision=precision, scan=scan, **values)
    how = {"workers": workers, "scheduler": scheduler, "threads": threads}
    return TraceResult(**vars(search(plan, store, progress, how)))
