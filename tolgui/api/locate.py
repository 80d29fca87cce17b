"""`tolgui.locate`."""

import os
import warnings
from collections import deque
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from tolgui.base.display import facts_html, rows_html
from tolgui.base.errors import Cancelled, InputWarning
from tolgui.base.watch import Watch, watching
from tolgui.experiments.jobs.study import Plan, run_plan
from tolgui.experiments.locate.found import Located
from tolgui.experiments.locate.request import POPULATION, PRECISION, Request
from tolgui.files.formats import STORE

T = TypeVar("T")


@dataclass(frozen=True)
class LocateResult(Located):
    request: Request = field(kw_only=True, repr=False, compare=False)

    def rows(self) -> list[dict[str, Any]]:
        """A flat row for each transition."""
        return [{"parameter": self.parameter} | one.to_json() for one in self.transitions]

    def plot(self, ax: Any = None) -> Any:
        """Draw the evidence on a new figure, or on axes of yours, one for each panel."""
        from tolgui.figures.evidence import EvidencePlot  # matplotlib is slow to load

        return EvidencePlot(self.request, self).on(ax)

    def save_plot(self, path: str | os.PathLike[str]) -> None:
        """Write the evidence as PDF, SVG or PNG, or its numbers as CSV."""
        from tolgui.figures.evidence import EvidencePlot

        EvidencePlot(self.request, self).save(path)

    def _repr_html_(self) -> str:
        if not self.transitions:
            return facts_html(str(self), {}, self.request.caption())
        title = f"Transitions along {self.symbol}" + ("" if self.finished else " (unfinished)")
        return rows_html(title, (one.to_json() for one in self.transitions), self.request.caption())


def locate(
    *,
    model: Any = None,
    population: str = POPULATION.default,
    precision: float = PRECISION.default,
    store: str | os.PathLike[str] | None = None,
    workers: int = 0,
    scheduler: str = "",
    threads: int = 1,
    progress: Watch = False,
    **values: Any,
) -> LocateResult:
    """Find each transition in the one parameter that is given as an interval, as in r=(3.4, 3.9).

    A `store` keeps every run, and the same call resumes it. Without one, an interrupt returns what
    has been found so far.
    """
    request = Request(population, model=model, precision=precision, **values)
    how = {"workers": workers, "scheduler": scheduler, "threads": threads}
    return LocateResult(**vars(search(request, store, progress, how)), request=request)


def search(
    plan: Plan[T], store: str | os.PathLike[str] | None, progress: Watch, how: dict[str, Any]
) -> T:
    if store is not None:
        STORE.check(Path(store))
    latest = deque([plan.begin().result()], maxlen=1)
    with watching(progress, "%") as report:
        try:
            return run_plan(plan, store, progress=report, watch=latest.append, **how)
        except Cancelled:
            if store is not None:
                raise
            warnings.warn(InputWarning("interrupted: transitions may be missing"), stacklevel=3)
    return latest[0]
