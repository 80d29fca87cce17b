"""Which figures there are, and how they are asked for. Cheap to import."""

from collections.abc import Mapping
from pathlib import Path

from tolgui.model import parameters as p

FIGURES: Mapping[int, str] = {
    1: "Well-mixed flow on the simplex",
    2: "Well-mixed phase diagrams",
    3: "Well-mixed payoff against r",
    4: "Lattice phase diagrams",
    5: "DM invades DCL",
    6: "Lattice payoff against r",
    7: "Defectors against r",
    8: "Payoff against H in groups of nine",
}

# fmt: off
NUMBER = p.Whole("figure", "Figure", "Fig.", 1, "Its number in the paper.", 1, len(FIGURES))
QUALITY = p.Choice(
    "quality", "Quality", "quality", "quick",
    "quick: 200² sites, 2,000 MCS and 2 replicas. paper: 400² to 6400² sites, 20,000 to 100,000 "
    "MCS, 10 replicas and finer grids.",
    ("quick", "paper"),
)
# fmt: on


def companions(picture: Path) -> tuple[Path, Path]:
    """Where the data and the settings of a picture go."""
    return picture.with_suffix(".csv"), picture.with_suffix(".json")
