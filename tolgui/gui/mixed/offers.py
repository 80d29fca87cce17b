"""What the well-mixed tab offers to Export Figure."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

from tolgui.base.progress import Progress
from tolgui.gui.export.offer import Offer
from tolgui.mixed import scene
from tolgui.mixed.faces import MOST_UNFOLDED
from tolgui.mixed.study import Request, Study, study
from tolgui.model import parameters as p

if TYPE_CHECKING:
    from tolgui.figures.plot import Plot

SIMPLEX, SOLID, ORBIT = "simplex", "tetrahedron", "orbit"
_SCALES = ("linear", "logarithmic")
_WITH_ORBIT = p.Choice(
    "orbit", "Orbit", "orbit", "shown", "Whether your orbit is drawn.", ("shown", "left out")
)


def offers(
    request: Request, shown: Study | None, view: tuple[float, float], logarithmic: bool
) -> list[Offer]:
    """Of `request`, even if the study that is `shown` has not caught up with it."""

    def studied(progress: Progress) -> Study:
        return shown if shown and shown.request == request else study(request, shown, progress)

    def picture(key: str, values: Mapping[str, Any], progress: Progress) -> "Plot":
        from tolgui.figures.simplex_plots import SimplexPlot

        found = studied(progress)
        paths = found.paths if values["orbit"] == _WITH_ORBIT.default else []
        flat = key == SIMPLEX
        drawn = (
            scene.net(found.portrait, paths) if flat else scene.solid(found.portrait, paths, *view)
        )
        return SimplexPlot(found.flow, request.start if paths else None, found.portrait, drawn, key)

    def series(values: Mapping[str, Any], progress: Progress) -> "Plot":
        from tolgui.figures.simplex_plots import OrbitPlot

        found = studied(progress)
        return OrbitPlot(found.flow, request.start, found.orbit, values["scale"] != _SCALES[0])

    tip = "A logarithmic axis shows how rare a strategy gets."
    scale = p.Choice("scale", "Fractions", "scale", _SCALES[logarithmic], tip, _SCALES)
    titles = {SIMPLEX: "Flow on the simplex"}
    if len(request.game.model.strategies) == MOST_UNFOLDED:
        titles[SOLID] = "Tetrahedron"
    return [
        *(Offer(key, title, partial(picture, key), [_WITH_ORBIT]) for key, title in titles.items()),
        Offer(ORBIT, "Time series of the orbit", series, [scale]),
    ]
