"""The colours of phases, for the window and for exports alike."""

import colorsys
import math
from collections.abc import Iterable, Mapping

import numpy as np

from tolgui.base.arrays import Bytes
from tolgui.experiments.sweep.chart import Chart
from tolgui.experiments.sweep.plan import Sweep
from tolgui.experiments.sweep.verdict import NO_PHASE
from tolgui.model.model import Model
from tolgui.model.parameters import Choice

# From the set of Okabe and Ito.
SERIES = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
# In the order of `_rank`, so that a phase has the same colour in every diagram of a small model.
_FILLS = "#d9c8ec #a6dcd6 #dcc9a3 #c9e7c0 #c3c9f5 #f8b9ae #a9cdf0 #d5f1ee #c6d68f #fbd597 #f8f3a6"
GREY = "#e4e4e4"


def quantity_labels(model: Model) -> dict[str, str]:
    """What a diagram can be coloured by."""
    fractions = {name: f"Fraction of {name}" for name in model.strategies}
    return {"phase": "Phase", **fractions, "payoff": "Mean payoff"}


def chosen_color(sweep: Sweep, given: object = None) -> str:
    """Unless given, the phase; but under mutation a map has no phases to show."""
    if given is None:
        return "payoff" if sweep.mutating and len(sweep.plane) > 1 else "phase"
    return Choice("color", "", "", "phase", "", tuple(quantity_labels(sweep.model))).parse(given)


def phase_picture(chart: Chart, colors: Mapping[str, str]) -> Bytes:
    """RGBA pixels, indexed [across, up]. Clear where there is no phase yet."""
    fills = [f"{colors[phase][1:]}ff" for phase in chart.diagram.phases]
    table = np.frombuffer(bytes.fromhex("".join([*fills, "ffffff00"])), np.uint8).reshape(-1, 4)
    return table[chart.regions]


def phase_colors(model: Model, phases: Iterable[str], palette: str = "paper") -> dict[str, str]:
    """Pale fills, no two alike. A lone strategy has a tint of its own colour; no phase is grey."""
    fills, tints = _FILLS.split(), 255 - (255 - model.palette(palette).rgb.astype(int)) * 0.55
    members = {phase: () if phase in ("", NO_PHASE) else model.members(phase) for phase in phases}
    found = {phase: GREY for phase, codes in members.items() if not codes}
    for phase in sorted(members.keys() - found.keys(), key=lambda one: _rank(members[one])):
        codes = members[phase]
        usual = _text(tints[codes[0]]) if len(codes) == 1 else fills[_rank(codes)[1] % len(fills)]
        found[phase] = _unlike([GREY, *found.values()]) if usual in found.values() else usual
    return {phase: found[phase] for phase in members}


def _rank(codes: tuple[int, ...]) -> tuple[bool, int]:
    """Lone strategies first. Then sets, counted as binary numbers without the powers of two."""
    bits = sum(1 << code for code in codes)
    return (True, bits - bits.bit_length() - 1) if len(codes) > 1 else (False, bits)


def _unlike(used: list[str]) -> str:
    shades = ((n / 96, light) for n in range(96) for light in (0.68, 0.76, 0.84))
    spare = 255 * np.array([colorsys.hls_to_rgb(hue, light, 0.65) for hue, light in shades])
    taken = np.array([list(bytes.fromhex(color[1:])) for color in used])
    return _text(spare[np.square(spare[:, None] - taken).sum(axis=2).min(axis=1).argmax()])


def _text(rgb: Iterable[float]) -> str:
    return "#" + bytes(math.floor(channel) for channel in rgb).hex()
