"""The figures of a lattice, or of several that run in step."""

from collections.abc import Mapping
from concurrent.futures import Future, wait
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self, TypeVar

from tolgui.base.progress import Progress
from tolgui.experiments.stills import AUTO, INSET, NONE, TIMES, default_times, take_stills
from tolgui.figures.page import CURVES, TIME_SCALE
from tolgui.files.movie.options import CROP, Box
from tolgui.gui.export.offer import Offer
from tolgui.lattice.record import Record
from tolgui.lattice.run import Run
from tolgui.lattice.state import State

if TYPE_CHECKING:
    from tolgui.figures.plot import Plot

T = TypeVar("T")
Values = Mapping[str, Any]


@dataclass(frozen=True)
class Past:
    """A run as it was when the dialog opened."""

    record: Record
    keyframes: tuple[State, ...]

    @classmethod
    def of(cls, run: Run) -> Self:
        """Call it on the thread that owns the run."""
        return cls(run.record(), tuple(run.keyframes.until(run.end)) if run.keyframes else ())


def awaited(future: Future[T], progress: Progress) -> T:
    """A wait that can be cancelled, should the run's own thread be busy or gone."""
    while wait([future], 0.05).not_done:
        progress(0, 0, "Waiting for the run")
    return future.result()


def run_offers(
    pasts: Future[dict[str, Past]],
    *,
    log_time: bool = False,
    invasion: bool = False,
    selection: Box | None = None,
) -> list[Offer]:
    """Keyed "lattice", "snapshots" and "series". `pasts` are by label; a lone run's is empty.

    A selection is the first choice for an invasion's inset, and elsewhere for the crop.
    """

    def snapshots(values: Values, progress: Progress) -> "Plot":
        from tolgui.figures.snapshots import SnapshotGrid

        runs = awaited(pasts, progress)
        times = values["times"] or default_times([past.record for past in runs.values()])
        inset, crop = values["inset"], values["crop"]
        stills = {
            label: take_stills(x.record, times, inset, progress, crop=crop, keyframes=x.keyframes)
            for label, x in runs.items()
        }
        return SnapshotGrid(stills)

    def lattice(values: Values, progress: Progress) -> "Plot":
        record = next(iter(awaited(pasts, progress).values())).record
        return snapshots({**values, "times": [record.now.mcs - record.zero]}, progress)

    def series(values: Values, progress: Progress) -> "Plot":
        from tolgui.figures.series import SeriesPlot

        records = {label: past.record for label, past in awaited(pasts, progress).items()}
        return SeriesPlot(records, log_time=values["time_scale"] != "linear", show=values["show"])

    inset = replace(INSET, default=(selection or AUTO) if invasion else NONE)
    crop = replace(CROP, default=None if invasion else selection)
    scale = replace(TIME_SCALE, default="logarithmic" if log_time else "linear")
    return [
        Offer("lattice", "The lattice", lattice, [replace(CROP, default=selection), INSET]),
        Offer("snapshots", "Snapshots at chosen times", snapshots, [TIMES, crop, inset]),
        Offer("series", "Time series", series, [scale, CURVES]),
    ]


def payoff_offer(pasts: Future[dict[str, Past]], selection: Box | None = None) -> Offer:
    def make(values: Values, progress: Progress) -> "Plot":
        from tolgui.figures.payoffs import PayoffMap

        [past] = awaited(pasts, progress).values()
        return PayoffMap(past.record, values["crop"])

    return Offer("payoffs", "Payoff map", make, [replace(CROP, default=selection)])
