"""The colours of phases, for the window and for exports alike."""

import numpy as np

from tolgui.base.arrays import Bytes
from tolgui.experiments.sweep.chart import Chart
from tolgui.experiments.sweep.verdict import NO_PHASE
from tolgui.model.palette import Palette
from tolgui.model.parameters import Choice
from tolgui.model.strategies import LETTERS

# Pale, so that lines and names stand out. A diagram names its regions, so none relies on colour.
_MIXED = {
    "DCL": "#c9e7c0",
    "DC": "#d9c8ec",
    "DCM": "#a9cdf0",
    "DM": "#f8b9ae",
    "DML": "#fbd597",
    "DCML": "#f8f3a6",
    "CL": "#a6dcd6",
    "CM": "#c3c9f5",
    "DL": "#dcc9a3",
    "ML": "#d5f1ee",
    "CML": "#c6d68f",
    NO_PHASE: "#e4e4e4",
}
# From the set of Okabe and Ito.
SERIES = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
QUANTITY_LABELS = {
    "phase": "Phase",
    **{letter: f"Fraction of {letter}" for letter in LETTERS},
    "payoff": "Mean payoff",
}
COLOR_BY = Choice(
    "color", "Colour by", "colour", "phase", "What a diagram shows.", tuple(QUANTITY_LABELS)
)


def phase_picture(chart: Chart, palette: Palette) -> Bytes:
    """RGBA pixels, indexed [across, up]. Clear where nothing is computed yet."""
    fills = [f"{phase_color(phase, palette)[1:]}ff" for phase in chart.diagram.phases]
    table = np.frombuffer(bytes.fromhex("".join([*fills, "ffffff00"])), np.uint8).reshape(-1, 4)
    return table[chart.regions]


def phase_color(phase: str, palette: Palette) -> str:
    """A lone strategy has a tint of its own colour."""
    if phase in _MIXED:
        return _MIXED[phase]
    tint = 255 - (255 - palette.rgb[LETTERS.index(phase[0])].astype(int)) * 0.55
    return "#" + bytes(tint.astype("u1")).hex()
