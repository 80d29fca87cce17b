"""The verdict and the front speed over replicas."""

import math
import statistics
from collections import Counter
from dataclasses import dataclass
from typing import Any

from tolgui.base.display import facts_html
from tolgui.experiments.columns import beside, settings_columns
from tolgui.experiments.invasion.contest import UNDER_MUTATION, Contest
from tolgui.experiments.invasion.setup import Invasion
from tolgui.lattice.tiling import engine_for

_ADVICE = "Try another seed or a larger lattice; if that fails, the phase may not exist here."
_ADVICE_FOR_MUTANTS = "Try a lower μ or a shorter settling, since mutants need not cross the walls."


@dataclass(frozen=True)
class InvasionResult:
    setup: Invasion
    replicas: tuple[Contest, ...]
    missing: int = 0  # replicas that an interrupt left undone

    @property
    def mutating(self) -> bool:
        return self.setup.settings.mutation > 0

    @property
    def contests(self) -> list[Contest]:
        """The replicas in which both phases were whole when the walls opened. Only they count."""
        return [one for one in self.replicas if not one.lost]

    @property
    def tally(self) -> Counter[str]:
        return Counter(str(one.winner) for one in self.contests)

    @property
    def winner(self) -> str:
        """The verdict of more than two thirds of the contests, or else "undecided"."""
        clear = (name for name, n in self.tally.items() if 3 * n > 2 * len(self.contests))
        return next(clear, "undecided")

    @property
    def speeds(self) -> list[float]:
        found = [] if self.winner == "neither" else [one.front_speed for one in self.contests]
        return [speed for speed in found if speed is not None]

    @property
    def front_speed(self) -> float | None:
        """The mean, in sites per MCS; positive when the outer phase advances."""
        return statistics.fmean(self.speeds) if self.speeds else None

    @property
    def front_speed_error(self) -> float | None:
        """Its standard error, which takes two replicas."""
        speeds = self.speeds
        return statistics.stdev(speeds) / math.sqrt(len(speeds)) if len(speeds) > 1 else None

    @property
    def unsettled(self) -> bool:
        """Whether the phases were still changing at t = 0, by enough to bias the speed."""
        speed, setup = self.front_speed, self.setup
        if speed is None or max(len(setup.inner.present), len(setup.outer.present)) == 1:
            return False
        drifts = [one.drift for one in self.contests]
        noise = statistics.stdev(drifts) / math.sqrt(len(drifts)) if len(drifts) > 1 else 0
        return not setup.settle or abs(statistics.fmean(drifts)) > max(abs(speed) / 5, 3 * noise)

    @property
    def verdict_times(self) -> list[int]:
        """Of the contests that ended with the overall verdict."""
        return [one.mcs for one in self.contests if one.winner == self.winner]

    @property
    def headline(self) -> str:
        if not self.contests:
            return "No contest"
        if phase := self.setup.phases.get(self.winner):
            verb = "prevails, but nothing dies out" if self.mutating else "wins"
            return f"{phase} ({self.winner}) {verb}"
        return "A third phase takes over" if self.winner == "neither" else "Undecided"

    @property
    def speed_text(self) -> str:
        """Such as "+0.162 ± 0.004 sites per MCS"; empty if there is no speed."""
        speed, error = self.front_speed, self.front_speed_error
        if speed is None:
            return ""
        digits = min(max(1 - math.floor(math.log10(error)), 1), 6) if error else 3
        spread = "" if error is None else f" ± {error:.{digits}f}"
        return f"{speed:+.{digits}f}{spread} sites per MCS".replace("-", "−")

    @property
    def interruption(self) -> str:
        """Empty if every replica was played."""
        done, asked = len(self.replicas), len(self.replicas) + self.missing
        return f"Interrupted after {done:,} of {asked:,} replicas." if self.missing else ""

    def details(self) -> list[str]:
        """Sentences that qualify the headline."""
        spoiled = [one for one in self.replicas if one.lost]
        lines = [self._direction(), *(self._outcome(name) for name, _ in self.tally.most_common())]
        lines.append(self.interruption)
        if self.mutating and self.contests:
            lines.append(UNDER_MUTATION)
        if self.unsettled:
            lines.append("The phases had not settled, which biases the speed: settle for longer.")
        if 1 < len(self.speeds) < 5:
            lines.append(f"An error bar from {len(self.speeds)} replicas is itself rough.")
        if spoiled:
            count = f"{len(spoiled)} of {len(self.replicas)} replicas"
            advice = _ADVICE_FOR_MUTANTS if self.mutating else _ADVICE
            lines.append(f"Left out: {count}, as {spoiled[0].loss}. {advice}")
        return [line for line in lines if line]

    def _direction(self) -> str:
        speed, error = self.front_speed, self.front_speed_error
        if speed is None:
            return ""
        if error is None:
            return "An error bar takes two or more replicas."
        from scipy.special import stdtrit  # slow to load

        if abs(speed) <= stdtrit(len(self.speeds) - 1, 0.975) * error:
            return "The speed cannot be told from zero at 95% confidence."
        phases = tuple(self.setup.phases.values())
        return f"{phases[speed > 0]} advances into {phases[speed < 0]}."

    def _outcome(self, winner: str) -> str:
        these = [one for one in self.contests if one.winner == winner]
        low, high = min(one.mcs for one in these), max(one.mcs for one in these)
        left = " or ".join(sorted({one.phase for one in these}))
        if phase := self.setup.phases.get(winner):
            what = f"{phase} {'prevailed' if self.mutating else 'won'}"
        elif winner == "neither":
            what = "The phases merged" if self.mutating else f"Neither won, and {left} remained,"
        else:
            what = "Nothing was decided" + ("" if self.mutating else f", with {left} alive,")
        times = f"{low:,}" if low == high else f"{low:,} to {high:,}"
        return f"{what} in {len(these)} of {len(self.contests)}, after {times} MCS."

    def to_json(self) -> dict[str, Any]:
        settings = self.setup.settings.to_json()
        del settings["start"]  # the two phases take its place
        return {
            "winner": self.winner,
            "front_speed": self.front_speed,
            "front_speed_error": self.front_speed_error,
            "unsettled": self.unsettled,
            "contests": len(self.contests),
            "interrupted": self.missing > 0,
            "replicas": [one.to_json() for one in self.replicas],
            "engine": engine_for(self.setup.settings),
            "seed": self.setup.settings.seed,
            "settings": settings | self.setup.to_json(),
            "summary": " ".join([f"{self.headline}.", *self.details()]),
        }

    def rows(self) -> list[dict[str, Any]]:
        """A table row for every sample of every contest, with the settings that made it."""
        by_name, rows = self.setup.model.by_name, []
        for number, one in enumerate(self.replicas):
            used = settings_columns(one.setup.settings) | one.setup.to_json()
            for sample in one.samples:
                place = {"replica": number, "t": sample.t, "inner_share": sample.inner_share}
                rows.append(beside(place | by_name(sample.fractions), used))
        return rows

    def _repr_html_(self) -> str:
        facts = {
            "verdict": self.headline,
            "front speed": self.speed_text or "none",
            "contests": f"{len(self.contests)} of {len(self.replicas)} replicas",
            "at": self.setup.settings.caption(),
        }
        return facts_html(self.setup.title, facts, " ".join(self.details()))
