"""The verdict and the front speed over replicas."""

import math
import statistics
from collections import Counter
from dataclasses import dataclass
from typing import Any

from tolgui.experiments.invasion.contest import Contest
from tolgui.experiments.invasion.setup import Invasion
from tolgui.lattice.tiling import engine_for
from tolgui.model.strategies import by_letter

ADVICE = "Try another seed or a larger lattice; if that fails, the phase may not exist here."


@dataclass(frozen=True)
class InvasionResult:
    setup: Invasion
    replicas: tuple[Contest, ...]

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
        if speed is None or max(len(setup.inner.phase), len(setup.outer.phase)) == 1:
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
        return {
            "inner": f"{self.setup.inner.phase} (inner) wins",
            "outer": f"{self.setup.outer.phase} (outer) wins",
            "neither": "A third phase takes over",
            "undecided": "Undecided",
        }[self.winner]

    @property
    def speed_text(self) -> str:
        """Such as "+0.162 ± 0.004 sites per MCS"; empty if there is no speed."""
        speed, error = self.front_speed, self.front_speed_error
        if speed is None:
            return ""
        digits = min(max(1 - math.floor(math.log10(error)), 1), 6) if error else 3
        spread = "" if error is None else f" ± {error:.{digits}f}"
        return f"{speed:+.{digits}f}{spread} sites per MCS".replace("-", "−")

    def details(self) -> list[str]:
        """Sentences that qualify the headline."""
        spoiled = [one for one in self.replicas if one.lost]
        lines = [self._direction(), *(self._outcome(name) for name, _ in self.tally.most_common())]
        if self.unsettled:
            lines.append("The phases had not settled, which biases the speed: settle for longer.")
        if 1 < len(self.speeds) < 5:
            lines.append(f"An error bar from {len(self.speeds)} replicas is itself rough.")
        if spoiled:
            count = f"{len(spoiled)} of {len(self.replicas)} replicas"
            lines.append(f"Left out: {count}, as {spoiled[0].loss}. {ADVICE}")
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
        phases = self.setup.inner.phase, self.setup.outer.phase
        return f"{phases[speed > 0]} advances into {phases[speed < 0]}."

    def _outcome(self, winner: str) -> str:
        these = [one for one in self.contests if one.winner == winner]
        low, high = min(one.mcs for one in these), max(one.mcs for one in these)
        left = " or ".join(sorted({one.phase for one in these}))
        what = {
            "inner": f"{self.setup.inner.phase} won",
            "outer": f"{self.setup.outer.phase} won",
            "neither": f"Neither won, and {left} remained,",
            "undecided": f"Nothing was decided, with {left} alive,",
        }[winner]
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
            "replicas": [one.to_json() for one in self.replicas],
            "engine": engine_for(self.setup.settings),
            "seed": self.setup.settings.seed,
            "settings": settings | self.setup.to_json(),
            "summary": " ".join([f"{self.headline}.", *self.details()]),
        }

    def rows(self) -> list[dict[str, Any]]:
        """A table row for every sample of every contest, with the settings that made it."""
        shared = self.to_json()["settings"] | {"engine": engine_for(self.setup.settings)}
        shared["size"] = "{}x{}".format(*self.setup.settings.size)
        return [
            {"replica": number, "t": sample.t, "inner_share": sample.inner_share}
            | by_letter(sample.fractions)
            | shared
            | {"seed": one.setup.settings.seed}
            for number, one in enumerate(self.replicas)
            for sample in one.samples
        ]
