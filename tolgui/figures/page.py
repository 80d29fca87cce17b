"""The sizes that a figure comes in, and what stands on its page. Cheap to import."""

from dataclasses import dataclass

from tolgui.model import parameters as p

MM = 1 / 25.4  # inches
# Millimetres. A height of None follows the content. A slide is the 16:9 page of Beamer: stretched
# over a whole screen, its type is about 17 points.
SIZES: dict[str, tuple[float, float | None]] = {
    "column": (86, None),
    "page": (178, None),
    "slide": (160, 90),
}
# For the curves of runs that are compared.
RUN_COLORS = ("#332288", "#cc6677", "#44aa99", "#c9a227", "#882255", "#5fa8d3")

# fmt: off
FIGURE_SIZE = p.Choice(
    "figure_size", "Size", "figure size", "auto",
    "column is 86 mm wide, page 178 mm, and slide 16:9. auto is whichever suits the figure.",
    ("auto", *SIZES),
)
TIME_SCALE = p.Choice(
    "time_scale", "Time axis", "time axis", "linear",
    "A logarithmic axis starts at t = 1.",
    ("linear", "logarithmic"),
)
CURVES = p.Choice(
    "show", "Show", "show", "both",
    "The strategies' fractions, the mean payoff, or both.",
    ("both", "fractions", "payoff"),
)
FRONTS = p.Choice(
    "show", "Show", "show", "both",
    "Each side's share of the lattice, the space-time picture of the first contest, or both.",
    ("both", "territory", "space-time"),
)
# fmt: on


@dataclass(frozen=True)
class Page:
    size: str = FIGURE_SIZE.default
    palette: str = "paper"
    caption: bool = True  # whether the settings are printed under the figure

    def __post_init__(self) -> None:
        object.__setattr__(self, "size", FIGURE_SIZE.parse(self.size))
