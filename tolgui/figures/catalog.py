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
TRACED = (2, 4)

# fmt: off
NUMBER = p.Whole("figure", "Figure", "Fig.", 1, "Its number in the paper.", 1, len(FIGURES))
QUALITY = p.Choice(
    "quality", "Quality", "quality", "quick",
    "quick: lattice lines to ±0.04, and curves from 200² sites. paper: lines to ±0.01, and curves "
    "from 400² sites and longer runs.",
    ("quick", "paper"),
)
# fmt: on


def companions(picture: Path) -> tuple[Path, Path]:
    """Where the data and the settings of a picture go."""
    return picture.with_suffix(".csv"), picture.with_suffix(".json")
