"""`tolgui.invade` and its result."""

import warnings
from collections.abc import Mapping
from typing import Any

from tolgui.api.keywords import region_labels
from tolgui.base.errors import InputWarning
from tolgui.base.watch import Watch, watching
from tolgui.experiments.invasion import replicas as runner
from tolgui.experiments.invasion import result
from tolgui.experiments.invasion.setup import REPLICAS, Invasion


class InvasionResult(result.InvasionResult):
    """The verdict and the front speed over replicas."""

    def plot(self, ax: Any = None) -> Any:
        """Draw the territories on `ax`, and on a second of a pair the space-time picture.

        Without `ax`, both go on a new figure. Returns the axes.
        """
        from matplotlib.axes import Axes  # slow to load

        from tolgui.figures.invasion import FrontsPlot

        return FrontsPlot(self, "territory" if isinstance(ax, Axes) else "both").on(ax)


def invasion_of(keywords: Mapping[str, Any]) -> Invasion:
    given = dict(keywords)
    if given.get("regions") is not None:
        given["regions"] = region_labels(given["regions"])
    return Invasion.from_keywords(**given)


def invade(
    *, replicas: int = REPLICAS.default, workers: int = 0, progress: Watch = False, **setup: Any
) -> InvasionResult:
    """Let two phases compete, and measure the front. With no arguments, Fig. 5 of the paper.

    What is not given comes from the example in the file of `model`. After an interrupt the result
    holds the replicas that were finished, if there are any, and a warning says so.
    """
    invasion = invasion_of(setup)
    with watching(progress, "replicas") as report:
        found = runner.invade(
            invasion, replicas, workers=workers, progress=report, keep_partial=True
        )
    if found.missing:
        warnings.warn(found.interruption, InputWarning, stacklevel=2)
    return InvasionResult(found.setup, found.replicas, found.missing)
