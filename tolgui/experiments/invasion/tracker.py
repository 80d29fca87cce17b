"""Follows one contest, in the window and headless alike, and stops the run at the verdict."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tolgui.base.arrays import Bytes
from tolgui.experiments.invasion.contest import Contest, Sample
from tolgui.experiments.invasion.ground import Ground
from tolgui.experiments.invasion.setup import Invasion
from tolgui.experiments.invasion.territory import Territory, settled_fractions
from tolgui.lattice.events import Event, Walls
from tolgui.lattice.history import FRACTIONS, TIME
from tolgui.lattice.observers import Observer
from tolgui.lattice.run import Run
from tolgui.lattice.state import State

_DETAIL = 256  # every step is sampled up to here, every second one up to twice this, and so on


class Tracker(Observer):
    """A rewind keeps what was measured; a branch drops what came after it."""

    def __init__(
        self, setup: Invasion, *, profiles: bool = True, origin: State | None = None
    ) -> None:
        """Without `profiles` there is no space-time picture, which spares memory.

        `origin` is that of `setup.record()`, if the caller has it at hand.
        """
        self._origin = origin
        self._contest = Contest(setup)
        self._profiles = profiles
        self._territory: Territory | None = None
        self._events: Sequence[Event] = ()  # the run's, when last compared
        self._waited = False  # at t = 0, for walls that open by hand

    def view(self) -> Contest:
        return self._contest

    def next_look(self, run: Run) -> int | None:
        self._follow_origin(run)
        self._follow_branch(run)
        contest = self._contest
        if contest.opened is None:
            if run.lattice.walls_closed:
                return run.zero if run.t <= 0 and not self._waited else None
            return run.mcs
        if contest.winner:
            return None
        t = max(contest.samples[-1].t + 1, run.mcs - contest.opened)
        stride = 1 << ((t - 1) // _DETAIL).bit_length()
        return contest.opened + max(min(t + -t % stride, contest.setup.mcs), t)

    def look(self, run: Run) -> bool:
        if self._contest.opened is None and run.lattice.walls_closed:
            self._waited = True
            return True
        if self._contest.opened is None:
            self._open(run)
        self._sample(run)
        return self._contest.winner is not None

    def _open(self, run: Run) -> None:
        setup, lattice = self._contest.setup, run.lattice
        inside = lattice.regions != 0
        ground = Ground(inside)
        settled, mutating = settled_fractions(setup, lattice.read(), inside), _mutates(run)
        land = self._territory = Territory(setup, ground, settled, mutating=mutating)
        self._contest = replace(
            self._contest,
            opened=run.mcs,
            ground=ground,
            lost=land.lost,
            drift=0.0 if land.lost else _drift(run, land),
            mutating=mutating,
        )

    def _sample(self, run: Run) -> None:
        contest, territory = self._contest, self._territory
        assert territory and contest.opened is not None
        t, fractions = run.mcs - contest.opened, run.lattice.counts / run.settings.sites
        if contest.lost:
            self._contest = replace(contest, winner="undecided")
            return
        cells = run.lattice.read(territory.ground.rows, territory.ground.columns)
        profile = territory.profile(cells).astype(np.float16) if self._profiles else None
        sample = Sample(t, fractions, float(territory.inner_share(fractions)), profile)
        winner, mutating = None, _mutates(run)
        if mutating:
            winner = territory.verdict_by_share(fractions)
        elif territory.verdict_by_extinction(fractions):
            winner, t = self._first_extinction(run, territory, contest.opened)
        winner = winner or self._verdict_by_pattern(territory, cells, t, mutating=mutating)
        samples = (*contest.samples, sample)
        self._contest = replace(contest, samples=samples, winner=winner, mcs=t, mutating=mutating)

    def _first_extinction(self, run: Run, land: Territory, opened: int) -> tuple[str | None, int]:
        """The verdict and its exact time, which may lie between two samples."""
        rows = run.history.rows()
        rows = rows[(rows[:, TIME] > opened + self._contest.mcs) & (rows[:, TIME] < run.mcs)]
        steps = [*zip(rows[:, TIME], rows[:, FRACTIONS], strict=True)]
        steps.append((run.mcs, run.lattice.counts / run.settings.sites))
        verdicts = ((land.verdict_by_extinction(now), int(mcs) - opened) for mcs, now in steps)
        return next(found for found in verdicts if found[0])

    def _verdict_by_pattern(
        self, territory: Territory, cells: Bytes, t: int, *, mutating: bool
    ) -> str | None:
        spread = territory.verdict_by_spread(cells) if t else None
        if spread or t < self._contest.setup.mcs:
            return spread
        return "neither" if territory.merged(cells, mutating=mutating) else "undecided"

    def _follow_origin(self, run: Run) -> None:
        """What is changed before the first step leaves no event: it becomes the run's origin."""
        if run.origin is self._origin:
            return
        self._origin, setup = run.origin, self._contest.setup
        if run.origin.mcs == 0:
            setup = replace(setup, settings=run.origin.settings)
        fresh = setup.record().origin
        repainted = (
            run.origin.mcs > 0
            or run.origin.packed_cells != fresh.packed_cells
            or not np.array_equal(run.origin.regions(), fresh.regions())
        )
        self._contest = replace(self._contest, setup=setup, repainted=repainted)

    def _follow_branch(self, run: Run) -> None:
        before, now = self._events, run.events
        if len(before) == len(now) and (not now or before[-1] is now[-1]):
            return
        self._events = tuple(now)
        pairs = zip(before, now, strict=False)
        same = next((n for n, (a, b) in enumerate(pairs) if a != b), min(len(before), len(now)))
        if now[same:]:  # a branch adds an event; those before the origin were only forgotten
            self._forget_from(max(now[same].mcs, run.origin.mcs))
        opening = next((one for one in now if isinstance(one, Walls) and not one.closed), None)
        self._contest = replace(self._contest, edits=tuple(x for x in now if x is not opening))

    def _forget_from(self, mcs: int) -> None:
        contest = self._contest
        if contest.opened is None or mcs <= contest.opened:
            self._contest = Contest(contest.setup, repainted=contest.repainted)
        elif contest.samples and mcs <= contest.opened + contest.samples[-1].t:
            kept = tuple(sample for sample in contest.samples if contest.opened + sample.t < mcs)
            self._contest = replace(contest, samples=kept, winner=None, mcs=kept[-1].t)


def _drift(run: Run, territory: Territory) -> float:
    """The apparent front speed over the last quarter of the settling, when no front could move."""
    rows = run.history.rows()
    rows = rows[(rows[:, TIME] >= 3 * run.mcs // 4) & (rows[:, TIME] <= run.mcs)]
    if len(rows) < 2:
        return 0.0
    advance = territory.ground.advance(territory.inner_share(rows[:, FRACTIONS]))
    return round(float(np.polyfit(rows[:, TIME] - run.mcs, advance, 1)[0]), 9)


def _mutates(run: Run) -> bool:
    return run.settings.mutation > 0
