"""`tolgui.invade`."""

from typing import Any, Unpack

from tolgui.api.keywords import InvasionKeywords, region_labels
from tolgui.experiments.invasion import replicas as runner
from tolgui.experiments.invasion.result import InvasionResult
from tolgui.experiments.invasion.setup import FIGURE_5, INVASION_PARAMETERS, REPLICAS, Invasion


def invasion_of(keywords: InvasionKeywords) -> Invasion:
    rest: dict[str, Any] = dict(keywords)
    own = {one.name: rest.pop(one.name) for one in INVASION_PARAMETERS if one.name in rest}
    regions = region_labels(rest.pop("regions")) if "regions" in rest else None
    return Invasion(settings=FIGURE_5.updated(rest), regions=regions, **own)


def invade(
    *, replicas: int = REPLICAS.default, workers: int = 0, **setup: Unpack[InvasionKeywords]
) -> InvasionResult:
    """Let two phases compete, and measure the front. With no arguments, Fig. 5 of the paper."""
    return runner.invade(invasion_of(setup), replicas, workers=workers)
