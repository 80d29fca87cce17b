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

# fmt: off
FIGURE_SIZE = p.Choice(
    "figure_size", "Size", "figure size", "auto",
    "column is 86 mm wide, page 178 mm, and slide 16:9. auto is whichever suits the figure.",
    ("auto", *SIZES),
)
# fmt: on


@dataclass(frozen=True)
class Page:
    size: str = FIGURE_SIZE.default
    palette: str = "paper"
    caption: bool = True  # whether the settings are printed under the figure

    def __post_init__(self) -> None:
        object.__setattr__(self, "size", FIGURE_SIZE.parse(self.size))
