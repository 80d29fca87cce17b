"""`tolgui.solve_mixed`."""

from dataclasses import dataclass, field
from typing import Any

from tolgui.base.display import facts_html
from tolgui.base.watch import Watch, watching
from tolgui.mixed import outcome, scene
from tolgui.mixed.faces import default_face, parse_face
from tolgui.mixed.flow import Flow, Orbit
from tolgui.mixed.portrait import portrait
from tolgui.model.parameters import GROUP_SIZE
from tolgui.model.settings import Game
from tolgui.model.strategies import Mix


@dataclass(frozen=True, kw_only=True)
class Outcome(outcome.Outcome):
    """Where a well-mixed population ends up, and pictures of its way there."""

    _flow: Flow = field(repr=False, compare=False)
    _start: Mix = field(repr=False, compare=False)
    _time: float = field(repr=False, compare=False)

    def rows(self, time: float | None = None) -> list[dict[str, Any]]:
        """The orbit up to `time`, with a flat row for each step."""
        from tolgui.figures.simplex_plots import orbit_rows

        return list(orbit_rows(self._flow, self._orbit(time)))

    def plot(
        self,
        ax: Any = None,
        *,
        time: float | None = None,
        log: bool = False,
        palette: str = "paper",
    ) -> Any:
        """Draw the fractions, or their logarithms, against time. Returns the axes."""
        from tolgui.figures.simplex_plots import OrbitPlot

        return OrbitPlot(self._flow, self._start, self._orbit(time), log).on(ax, palette)

    def plot_simplex(
        self, ax: Any = None, *, face: str | None = None, palette: str = "paper"
    ) -> Any:
        """Draw the flow, with the orbit if it lies on a face. Returns the axes."""
        from tolgui.figures.simplex_plots import SimplexPlot

        model = self._flow.model
        chosen = default_face(model, self._start) if face is None else parse_face(model, face)
        found = portrait(self._flow, face=chosen)
        picture = scene.net(found, [self._orbit(None).fractions])
        return SimplexPlot(self._flow, self._start, found, picture).on(ax, palette)

    def _orbit(self, time: float | None) -> Orbit:
        return outcome.trace(self._flow, self._start, self._time if time is None else time)

    def _repr_html_(self) -> str:
        facts = {
            "model": self._flow.model.name,
            "settings": f"{self._flow.caption()}, start {self._start}",
            "mean fractions": self.mean_fractions,
            "mean payoff": self.mean_payoff,
        }
        return facts_html(self.headline, facts, self.meaning)


def solve_mixed(
    *,
    model: Any = None,
    group_size: int = GROUP_SIZE.default,
    start: object = "all",
    time: float | None = None,
    progress: Watch = False,
    **parameters: Any,
) -> Outcome:
    """Follow a well-mixed population until it settles, or for `time`.

    `parameters` are the model's and `mutation`. Their defaults are the model's well-mixed ones.
    """
    flow = Flow(Game.well_mixed(model, **parameters), group_size)
    mix = flow.model.mix(start)
    with watching(progress, "steps" if time is None else "time") as report:
        found = outcome.solve(flow.game, flow.group_size, mix, time, report)
    shown = outcome.TIME.default if time is None else time
    return Outcome(**vars(found), _flow=flow, _start=mix, _time=shown)
