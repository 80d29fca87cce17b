"""`tolgui.run_sweep`, `read_sweep` and `plot_sweep`."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tolgui.base.display import rows_html
from tolgui.base.errors import InputError, InputWarning
from tolgui.base.watch import Watch, watching
from tolgui.experiments.jobs.study import stored_plan
from tolgui.experiments.sweep import driver, results
from tolgui.experiments.sweep.diagram import load_diagrams
from tolgui.experiments.sweep.plan import Sweep
from tolgui.experiments.sweep.rows import quantities
from tolgui.files.formats import PICTURE, STORE

if TYPE_CHECKING:
    from tolgui.figures.diagram import SweepPlot


@dataclass(frozen=True)
class SweepResult(driver.SweepSummary):
    """The counts of a sweep. Its rows are read from the store whenever they are asked for."""

    store: str = field(compare=False, repr=False)

    def rows(self) -> list[dict[str, Any]]:
        return list(results.read_sweep(self.store))

    def plot(self, ax: Any = None, color: str | None = None, palette: str = "paper") -> Any:
        """Draw the diagram on a new figure, or on axes of yours, one for each layer."""
        return _plot(Path(self.store), color).on(ax, palette)

    def _repr_html_(self) -> str:
        sweep = stored_plan(self.store, Sweep)
        swept = (results.column_name(sweep, name) for name in (*sweep.layered, *sweep.plane))
        names = *swept, "phase", *quantities(sweep.model), "status"
        rows = ({name: row[name] for name in names} for row in results.read_sweep(self.store))
        return rows_html(f"Sweep: {self}", rows, sweep.caption())


def run_sweep(
    sweep: Sweep,
    store: str | PathLike[str],
    *,
    workers: int = 0,
    scheduler: str = "",
    threads: int = 1,
    progress: Watch = False,
) -> SweepResult:
    """Compute whatever the store still lacks, on local workers or on those of a dask scheduler.

    After an interrupt the store keeps the finished runs, and the same call goes on from them.
    """
    if not isinstance(sweep, Sweep):
        raise InputError(f"sweep must be a tolgui.Sweep, not {type(sweep).__name__}")
    STORE.check(Path(store))
    with watching(progress, "points") as report:
        summary = driver.run_sweep(
            sweep, store, workers=workers, scheduler=scheduler, threads=threads, progress=report
        )
    return SweepResult(**vars(summary), store=str(Path(store).absolute()))


def read_sweep(store: str | PathLike[str]) -> Iterator[dict[str, Any]]:
    """A flat row for each finished point, as in the CSV export. Warns if some are missing."""
    if lacking := results.stored_shortfall(store):
        warnings.warn(InputWarning(f"{store}: {lacking} run_sweep completes it."), stacklevel=2)
    return results.read_sweep(store)


def plot_sweep(
    store: str | PathLike[str],
    path: str | PathLike[str],
    color: str | None = None,
    palette: str = "paper",
) -> None:
    """Draw a sweep as PDF, SVG or PNG, with a panel for each layer."""
    from tolgui.figures.page import Page

    PICTURE.check(Path(path))
    _plot(Path(store), color).save(path, Page(palette=palette))


def _plot(store: Path, color: str | None) -> "SweepPlot":
    from tolgui.figures.diagram import SweepPlot, check_panels  # matplotlib is slow to load

    check_panels(stored_plan(store, Sweep))
    return SweepPlot(load_diagrams(store), color)
