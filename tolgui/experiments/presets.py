"""Settings of the paper's model worth watching, each with a sentence on what to look for."""

from dataclasses import dataclass
from typing import Any

from tolgui.experiments.compare import Variants
from tolgui.lattice.record import Record
from tolgui.model.settings import Game, Settings


@dataclass(frozen=True)
class Preset:
    title: str
    watch: str
    game: Game  # a `Settings` for a lattice; a plain `Game` for well-mixed groups of five


@dataclass(frozen=True)
class ComparedPreset:
    title: str
    watch: str
    settings: Settings
    variants: Variants

    def records(self) -> list[Record]:
        return self.variants.at_random(self.settings)


def _lattice(title: str, watch: str, **values: Any) -> Preset:
    return Preset(title, watch, Settings(**values))


# fmt: off
LATTICE_PRESETS = (
    _lattice(
        "Tolerance wins",
        "Loners (green), then cooperators (dark blue), have their moment. Tolerant players (light "
        "blue), sprinkled with defectors (red), outlast them both.",
    ),
    _lattice(
        "The alliance of D and M",
        "Tolerant players walk out where defectors gather, which holds defection near 10% and "
        "the mean payoff well above the loner's σ.",
        start="DM",
    ),
    _lattice(
        "Rock, paper, scissors: D, C, L",
        "Without tolerance, defectors invade cooperators, loners invade defectors and "
        "cooperators invade loners. The mean payoff stays close to σ.",
        r=3.0, start="CDL",
    ),
    _lattice(
        "Least tolerance, H = 1: M replaces L",
        "An M who leaves at the first defector takes the loner's place in the cycle.",
        r=3.0, threshold=1,
    ),
    _lattice(
        "Costly inspection: D, C, M",
        "Cooperators invade M because they pay no γ; defectors follow them, and M then clears "
        "the defectors away.",
        r=3.3, gamma=0.35,
    ),
    _lattice(
        "High tolerance, H = 3: D, M, L",
        "M puts up with so many defectors that small patches of loners can live off them.",
        gamma=0.04, threshold=3,
    ),
    _lattice(
        "All four strategies coexist",
        "Only a lattice holds all four at once; a well-mixed population does not.",
        r=3.3, gamma=0.25, threshold=3,
    ),
    _lattice(
        "Network reciprocity: D, C",
        "At high synergy, clusters of cooperators resist defectors unaided, so L and M die out.",
        r=4.5,
    ),
    _lattice(
        "Groups of nine",
        "In the Moore neighbourhood M can afford more tolerance, H = 3, and the alliance with D "
        "pays over twice the loner's σ.",
        neighborhood="moore", r=4.0, gamma=0.1, threshold=3, start="DM",
    ),
    _lattice(
        "The finite-size trap",
        "C and D nearly vanish in the first steps, so one strategy takes this small lattice by "
        "accident. That is not a phase: try other seeds and larger sizes.",
        r=2.22, size=200, start="CDL",
    ),
)
MIXED_PRESETS = (
    Preset(
        "Well-mixed: a limit cycle (Fig. 1a)",
        "The face without L holds a stable cycle of D, C and M.",
        Game(r=3.5, gamma=0.6, threshold=2, lone_rule="loner"),
    ),
    Preset(
        "Well-mixed: the alliance of D and M (Fig. 1b)",
        "The cycle is gone, and an equal start ends at the fixed point of D and M.",
        Game(r=3.8, gamma=0.04, threshold=4, lone_rule="loner"),
    ),
)
TOLERANCES = ComparedPreset(
    "Tolerances",
    "A little tolerance pays best. At H = 1 and 2, M (light blue) keeps defectors (red) rare; at 3 "
    "loners (green) live off those it puts up with; at 4 M dies out.",
    Settings(r=2.7, gamma=0.04),
    Variants("threshold", (1, 2, 3, 4)),
)
# fmt: on
