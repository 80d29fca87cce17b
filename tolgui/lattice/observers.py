"""Things that look at a run on a schedule of steps: recorders and measurements."""

from collections.abc import Sequence

from tolgui.base.progress import Progress, silent
from tolgui.lattice.history import Steps
from tolgui.lattice.run import Run


class Observer:
    """It only reads the run, on the thread that owns the run.

    It sees a step just before the run leaves it, after every edit made there. So a live run and
    its replay look the same.
    """

    def next_look(self, run: Run) -> int | None:
        """The next step to see, `run.mcs` or later; None for no more. The run may be rewound."""
        raise NotImplementedError

    def look(self, run: Run) -> bool:
        """See the step that `next_look` named. True asks the run to stop here."""
        raise NotImplementedError

    def view(self) -> object:
        """Something immutable and cheap for the window to show."""
        return None

    def close(self) -> None:
        """No more looks will come."""


def look(run: Run, observers: Sequence[Observer]) -> bool:
    """Show the present step to those who wait for it. Returns whether one asks to stop."""
    answers = [one.look(run) for one in observers if one.next_look(run) == run.mcs]
    return any(answers)


def step_to_next_look(run: Run, most: int, observers: Sequence[Observer]) -> Steps:
    wanted = (one.next_look(run) for one in observers)
    return run.step(min([most, *(mcs - run.mcs for mcs in wanted if mcs and mcs > run.mcs)]))


def advance_observed(
    run: Run, steps: int, observers: Sequence[Observer], progress: Progress = silent
) -> None:
    """Advance by `steps`, or until an observer asks to stop. The caller closes the observers."""
    goal = run.mcs + steps
    while not look(run, observers) and run.mcs < goal:
        progress(steps - (goal - run.mcs), steps, "")
        step_to_next_look(run, goal - run.mcs, observers)
