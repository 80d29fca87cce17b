"""Everything the window shows of one game and one start, computed in one go."""

from dataclasses import dataclass

from tolgui.base.arrays import Floats
from tolgui.base.progress import Progress
from tolgui.mixed import scene
from tolgui.mixed.attractors import Kind
from tolgui.mixed.flow import Flow, Orbit, to_logs
from tolgui.mixed.outcome import Outcome, settle, trace
from tolgui.mixed.portrait import Portrait, portrait
from tolgui.model.settings import Game
from tolgui.model.strategies import Mix

_QUICK_PIECES = 12  # enough for most orbits, and short enough to follow a slider


@dataclass(frozen=True)
class Request:
    game: Game
    group_size: int
    start: Mix
    time: float


@dataclass(frozen=True, eq=False)
class Study:
    request: Request
    flow: Flow
    portrait: Portrait
    orbit: Orbit
    outcome: Outcome | None  # None while a quick look has not been enough; see `conclude`
    paths: list[Floats]  # the orbit, then any cycle it ends on, which may lie on a face
    net: scene.Scene

    def solid(self, turn: float, tilt: float) -> scene.Scene:
        return scene.solid(self.portrait, self.paths, turn, tilt)


def study(request: Request, before: Study | None, progress: Progress) -> Study:
    """`before` lends its portrait if the game is the same."""
    if before and (before.flow.game, before.flow.group_size) == (request.game, request.group_size):
        flow, picture = before.flow, before.portrait
    else:
        flow = Flow(request.game, request.group_size)
        picture = portrait(flow, progress)
    orbit = trace(flow, request.start, request.time, progress)
    outcome = settle(flow, to_logs(request.start.weights), progress, _QUICK_PIECES)
    settled = outcome.kind != Kind.NOT_SETTLED
    return _drawn(request, flow, picture, orbit, outcome if settled else None)


def conclude(quick: Study, progress: Progress) -> Study:
    """The same study, with the orbit followed for as long as `solve` would."""
    outcome = settle(quick.flow, to_logs(quick.request.start.weights), progress)
    return _drawn(quick.request, quick.flow, quick.portrait, quick.orbit, outcome)


def _drawn(
    request: Request, flow: Flow, picture: Portrait, orbit: Orbit, outcome: Outcome | None
) -> Study:
    paths = [orbit.fractions]
    if outcome and outcome.period:
        paths.append(outcome.attractor.fractions)
    return Study(request, flow, picture, orbit, outcome, paths, scene.net(picture, paths))
