"""Every transition in an interval of one parameter, for either population.

Phases are named at evenly spaced points, and each change between two of them is located.
"""

import math

from tolgui.experiments.jobs.job import Search
from tolgui.experiments.locate import found as f
from tolgui.experiments.locate.crossings import Path, disowns
from tolgui.experiments.locate.found import Located, Point, Transition
from tolgui.experiments.locate.method import Method

_FEWEST, _MOST = 4, 16  # gaps between the first points
_SCAN = 25  # percent of the work


class Interval:
    """One search. `result` and `status` may be read at any time."""

    def __init__(
        self,
        method: Method,
        point: Point,
        parameter: str,
        low: float,
        high: float,
        precision: float,
    ) -> None:
        self._path = Path(method, point, parameter, min(precision, (high - low) / 4))
        self._low, self._high = low, high
        self._game = method.game.updated({**point, parameter: high})
        count = min(max(math.ceil((high - low) / precision / 8), _FEWEST), _MOST)
        inner = (float(f"{low + (high - low) * n / count:.12g}") for n in range(1, count))
        self._places = [low, *inner, high]
        self._changes: int | None = None  # of phase, once the first points are named
        self._final: tuple[Transition, ...] | None = None

    def result(self) -> Located:
        path, finished = self._path, self._final is not None
        found = sorted(path.found if self._final is None else self._final, key=lambda t: t.value)
        symbol = self._game.parameter(path.parameter).symbol
        phases = tuple(sorted(path.seen.items()))
        ends = self._low, self._high
        return Located(path.parameter, symbol, *ends, tuple(found), phases, finished)

    def status(self) -> tuple[float, float, str]:
        if self._final is not None:
            return 100, 100, "Done"
        if self._changes is None:
            return (
                _SCAN * min(len(self._path.seen) / len(self._places), 1),
                100,
                "Naming the phases",
            )
        share = len(self._path.found) / (max(self._changes, len(self._path.found)) + 0.2)
        return _SCAN + (100 - _SCAN) * share, 100, "Locating the transitions"

    def search(self) -> Search[Located]:
        if self._game.mutation:
            everyone = self._game.model.phase_name(1 for _ in self._game.model.order)
            self._final = (self._nowhere(everyone, everyone, f.NO_END),)
        else:
            self._final = yield from self._locate()
        return self.result()

    def _nowhere(self, below: str, above: str, why: str) -> Transition:
        middle, half = (self._low + self._high) / 2, (self._high - self._low) / 2
        name = self._path.parameter
        return Transition(name, middle, half, below, above, f.UNRESOLVED, why, f.UNCLEAR)

    def _locate(self) -> Search[tuple[Transition, ...]]:
        path, ends = self._path, (self._low, self._high)
        yield [path.look(x) for x in self._places]
        for effort in (1, 2):
            yield [path.look(x, effort) for x in self._suspects()]
        verdicts = {x: path.seen[x] for x in self._places}
        # At the ends, a guess is better than nothing.
        looks = [(x, one.phase) for x, one in verdicts.items() if one.sure or x in ends]
        self._changes = len({phase for _, phase in looks}) - 1
        chain = list((yield from path.through(looks)))
        first, last = (verdicts[x] for x in ends)
        if chain and not first.sure and disowns(chain[0], first.phase):
            del chain[0]
        if chain and not last.sure and disowns(chain[-1], last.phase):
            del chain[-1]
        if not chain and not any(one.sure for one in verdicts.values()):
            return (self._nowhere(first.phase, last.phase, f"no phase is sure: {first.reason}"),)
        return tuple(t for t in chain if self._low - t.error <= t.value <= self._high + t.error)

    def _suspects(self) -> list[float]:
        """Unsure points whose guess is not the phase of a sure neighbour: they may hide one."""
        seen = self._path.seen
        sure = [x for x in self._places if seen[x].sure]
        suspects = []
        for x in self._places:
            near = [y for y in sure if y < x][-1:] + [y for y in sure if y > x][:1]
            if not seen[x].sure and seen[x].phase not in [seen[y].phase for y in near]:
                suspects.append(x)
        return suspects


def between(
    method: Method, point: Point, parameter: str, low: float, high: float, precision: float
) -> Search[Located]:
    return Interval(method, point, parameter, low, high, precision).search()
