"""What a population must offer, so that its transitions can be located and traced."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Protocol

from tolgui.experiments.jobs.job import Search
from tolgui.experiments.locate.found import Point, Transition, Verdict
from tolgui.model.settings import Game

NO_HAVENS: Mapping[str, Point] = MappingProxyType({})
REACH = 4  # widths from its guess that the search for a boundary may walk


class Method(Protocol):
    @property
    def game(self) -> Game:
        """The values that a point leaves as they are."""

    def phase_at(self, point: Point, effort: int = 0) -> Search[Verdict]:
        """The stable phase. Each step of `effort` does about four times the work."""

    def boundary(
        self,
        point: Point,
        parameter: str,
        guess: float,
        width: float,
        below: str,
        above: str,
        precision: float,
        havens: Mapping[str, Point] = NO_HAVENS,
    ) -> Search[Transition]:
        """The transition between two phases, expected within `width` of `guess`.

        Only the strategies of the two phases take part. A phase that is hard to form is settled
        at its point in `havens`, and carried over.
        """
