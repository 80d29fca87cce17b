"""Everything the window shows of one game and one start, computed in one go."""

from dataclasses import dataclass

from tolgui.base.arrays import Floats
from tolgui.base.progress import Progress
from tolgui.mixed import scene
from tolgui.mixed.attractors import Kind
from tolgui.mixed.faces import MOST_UNFOLDED, Face, default_face
from tolgui.mixed.flow import Flow, Orbit, to_logs
from tolgui.mixed.outcome import TIME, Outcome, settle, trace
from tolgui.mixed.portrait import Portrait, portrait
from tolgui.mixed.table import check_group_size
from tolgui.model.model import Model
from tolgui.model.parameters import GROUP_SIZE
from tolgui.model.payoff import payoff_table
from tolgui.model.settings import Game
from tolgui.model.strategies import Mix

_QUICK_PIECES = 12  # enough for most orbits, and short enough to follow a slider


@dataclass(frozen=True)
class Request:
    game: Game
    group_size: int
    start: Mix
    time: float
    face: Face | None = None  # the one drawn, of five or more strategies

    @staticmethod
    def of(game: Game, group_size: int, start: object = "all") -> "Request":
        model, mix = game.model, game.model.mix(start)
        face = default_face(model, mix) if len(model.strategies) > MOST_UNFOLDED else None
        return Request(game.game, GROUP_SIZE.parse(group_size), mix, TIME.default, face)

    @staticmethod
    def example(model: Model) -> "Request":
        """The one that the model's file suggests."""
        given = model.example("mixed")
        own = Game(model).parameters
        game = Game.well_mixed(model, **{name: given[name] for name in given.keys() & own})
        size = given.get(GROUP_SIZE.name, GROUP_SIZE.default)
        return Request.of(game, size, given.get("start", "all"))

    def check(self) -> None:
        """Raise `InputError` if it cannot be computed."""
        check_group_size(self.game, self.group_size)
        payoff_table(self.game, self.group_size)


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
        if request.face != before.request.face:
            picture = portrait(flow, progress, request.face, picture)
    else:
        flow = Flow(request.game, request.group_size)
        picture = portrait(flow, progress, request.face)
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
