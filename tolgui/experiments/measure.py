"""The plainest protocol: advance a run and average over it."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from tolgui.base.display import facts_html
from tolgui.base.errors import InputError
from tolgui.base.progress import Progress, silent
from tolgui.lattice.history import Means, Steps
from tolgui.lattice.observers import Observer, look, step_to_next_look
from tolgui.lattice.run import Run


@dataclass(frozen=True, kw_only=True)
class Summary:
    """Where a run stands, and its means over the steps that were just measured."""

    mcs: int
    engine: str
    seed: int
    fractions: dict[str, float]
    mean_fractions: dict[str, float]
    mean_payoff: float
    phase: str
    state_sha256: str  # of the cell codes, a byte each, row by row

    def _repr_html_(self) -> str:
        facts = {
            "fractions": self.fractions,
            "mean fractions": self.mean_fractions,
            "mean payoff": self.mean_payoff,
            "engine": self.engine,
            "seed": self.seed,
        }
        return facts_html(f"Phase {self.phase} after {self.mcs:,} MCS", facts)


class Measurement:
    """`steps` more steps of a run, the first `discard` of them left out of the means."""

    def __init__(self, run: Run, steps: int, discard: int = 0) -> None:
        if discard and discard >= steps:
            raise InputError(f"discard must be below mcs, which is {steps}, not {discard}")
        self._run, self._steps, self._goal = run, steps, run.mcs + steps
        self._means = [Means(after=run.mcs + discard) for _ in run.abreast]

    def carry_out(
        self,
        progress: Progress = silent,
        observers: Sequence[Observer] = (),
        sink: Callable[[Steps, int], None] | None = None,
    ) -> None:
        """`sink` receives every step, with the number of its run among those abreast.

        If `progress` cancels, `summary` covers the steps done.
        """
        run = self._run
        while not look(run, observers) and (left := self._goal - run.mcs):
            progress(self._steps - left, self._steps, "")
            # A sink's work grows with the steps even where the lattice is frozen.
            steps = step_to_next_look(run, min(left, 100_000) if sink else left, observers)
            for number, parts in enumerate([[steps], *run.followed]):
                for part in parts:
                    self._means[number].add(part)
                    if sink:
                        sink(part, number)

    def summary(self, number: int = 0) -> Summary:
        run, means = self._run.abreast[number], self._means[number]
        model = run.settings.model
        if not means.steps:  # nothing was measured, so the means are the present values
            means = Means(after=run.mcs - 1)
            means.add(run.present())
        return Summary(
            mcs=run.mcs,
            engine=run.lattice.engine,
            seed=run.settings.seed,
            fractions=model.by_name(run.lattice.counts / run.settings.sites),
            mean_fractions=model.by_name(means.fractions),
            mean_payoff=means.payoff,
            phase=model.phase_name(run.lattice.counts),
            state_sha256=hashlib.sha256(run.lattice.read().data).hexdigest(),
        )
