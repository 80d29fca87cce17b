"""Several runs that move in step, behind the interface of one."""

from collections.abc import Sequence

from tolgui.base.errors import InputError
from tolgui.lattice.history import Steps
from tolgui.lattice.record import Record
from tolgui.lattice.run import Run
from tolgui.model.settings import Settings

_CHUNK_UPDATES = 4_000_000  # per call of `step`, of all lattices together


class Lockstep(Run):
    """The first run, which takes the others along wherever it steps or jumps.

    They share nothing but the clock, so each is exactly the run that its record gives alone.
    Changes and paint would reach the first only.
    """

    def __init__(
        self, records: Sequence[Record], *, threads: int = 0, keyframes: bool = False
    ) -> None:
        if len({_timeline(record) for record in records}) > 1:
            raise InputError("the runs of this comparison are not in step, or differ in strategies")
        super().__init__(records[0], threads=threads, keyframes=keyframes)
        self.followers = [Run(one, threads=threads, keyframes=keyframes) for one in records[1:]]

    @property
    def finished(self) -> bool:
        return super().finished and all(run.finished for run in self.followers)

    def step(self, most: int) -> Steps:
        if sites := sum(run.settings.sites for run in self.abreast if not run.lattice.frozen):
            most = min(most, max(_CHUNK_UPDATES // sites, 1))
        steps = super().step(most)
        self.followed = [_bring(run, self.mcs) for run in self.followers]
        return steps

    def jump_toward(self, mcs: int) -> None:
        for run in self.abreast:
            Run.jump_toward(run, mcs)
        # They have stored different moments: a frozen lattice stores none.
        reached = max(run.mcs for run in self.abreast)
        for run in self.abreast:
            _bring(run, reached)


def run_of(records: Record | Sequence[Record], *, keyframes: bool = False) -> Run:
    first, *others = [records] if isinstance(records, Record) else records
    if others:
        return Lockstep([first, *others], keyframes=keyframes)
    return Run(first, keyframes=keyframes)


def compared_names(settings: Sequence[Settings]) -> tuple[str, ...]:
    """The parameters in which these differ."""
    values = [one.values() for one in settings]
    return tuple(name for name in values[0] if len({one.get(name) for one in values}) > 1)


def labels_of(settings: Sequence[Settings]) -> tuple[str, ...]:
    """Such as "a = 1" and "a = 2". None for a run that is alone, and never two alike."""
    if len(settings) == 1:
        return ()
    names = compared_names(settings)
    labels = tuple(one.caption(*(n for n in names if n in one.parameters)) for one in settings)
    if len(set(labels)) < len(labels):
        return tuple(f"run {number}" for number in range(1, len(labels) + 1))
    return labels


def _bring(run: Run, mcs: int) -> list[Steps]:
    """Advance this run alone, even if it leads others."""
    done = []
    while run.mcs < mcs:
        done.append(Run.step(run, mcs - run.mcs))
    return done


def _timeline(record: Record) -> object:
    times = record.origin.mcs, record.now.mcs, record.end, record.zero
    return times, record.now.settings.model.strategies
