"""What an invasion offers to Export Figure."""

from collections.abc import Mapping
from concurrent.futures import Future
from typing import TYPE_CHECKING, Any

from tolgui.base.progress import Progress
from tolgui.experiments.invasion.contest import Contest
from tolgui.experiments.invasion.result import InvasionResult
from tolgui.figures.page import FRONTS
from tolgui.gui.export.offer import Offer
from tolgui.gui.export.runs import Past, awaited

if TYPE_CHECKING:
    from tolgui.figures.plot import Plot


def replicas_offer(result: InvasionResult, warning: str) -> Offer:
    def make(values: Mapping[str, Any], _: Progress) -> "Plot":
        from tolgui.figures.invasion import FrontsPlot

        return FrontsPlot(result, values["show"], warning)

    return Offer("fronts", "Fronts of all replicas", make, [FRONTS])


def contest_offer(contest: Contest, pasts: Future[dict[str, Past]]) -> Offer:
    def make(values: Mapping[str, Any], progress: Progress) -> "Plot":
        from tolgui.figures.invasion import ContestPlot

        [past] = awaited(pasts, progress).values()
        return ContestPlot(contest, past.record, values["show"])

    return Offer("front", "Fronts of this run", make, [FRONTS])
