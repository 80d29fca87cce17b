"""The fixed points of the flow, and their stability."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from itertools import combinations
from typing import Any

import numpy as np

from tolgui.base.arrays import Floats
from tolgui.mixed.attractors import late_growth
from tolgui.mixed.flow import Flow
from tolgui.mixed.roots import Support, equal_payoffs, jacobian
from tolgui.model.strategies import LETTERS, by_letter, phase_name

FACES = ("DCL", "DCM", "DML", "CML")


class Stability(StrEnum):
    STABLE = "stable"
    NEUTRAL = "neutral"
    UNSTABLE = "unstable"


def _worst(verdicts: Iterable[Stability]) -> Stability:
    return max(verdicts, key=list(Stability).index, default=Stability.STABLE)


def _stability(rate: float, noise: float) -> Stability:
    if abs(rate) <= noise:
        return Stability.NEUTRAL
    return Stability.UNSTABLE if rate > 0 else Stability.STABLE


def absent_from(face: str) -> str:
    return next(letter for letter in LETTERS if letter not in face)


@dataclass(frozen=True)
class FixedPoint:
    fractions: dict[str, float]
    payoff: float
    shape: str  # corner, node, focus, saddle, centre, degenerate, continuum
    within: Stability  # against changes among its own strategies
    invasion: dict[str, float]  # the growth rate of each absent strategy, when rare
    against: dict[str, Stability]  # each absent strategy

    @property
    def vector(self) -> Floats:
        return np.array(list(self.fractions.values()))

    @property
    def phase(self) -> str:
        return phase_name(self.fractions.values())

    @property
    def stability(self) -> Stability:
        """With all four strategies allowed."""
        return self.stability_among(LETTERS)

    @property
    def faces(self) -> dict[str, Stability]:
        """Its stability within each face that it lies on."""
        return {face: self.stability_among(face) for face in FACES if set(self.phase) <= set(face)}

    @property
    def invaders(self) -> str:
        return "".join(s for s, verdict in self.against.items() if verdict == Stability.UNSTABLE)

    def stability_among(self, letters: str) -> Stability:
        return _worst([self.within, *(v for s, v in self.against.items() if s in letters)])

    @property
    def place(self) -> str:
        """Such as "D 0.1461  M 0.8539"."""
        if self.shape == "corner":
            return f"all {self.phase}"
        return "  ".join(f"{letter} {self.fractions[letter]:.4g}" for letter in self.phase)

    @property
    def verdict(self) -> str:
        """Such as "unstable: C invades; stable within DML"."""
        text = f"{self.stability}"
        if self.invaders:
            verb = "invades" if len(self.invaders) == 1 else "invade"
            text += f": {', '.join(self.invaders)} {verb}"
        for better in (Stability.STABLE, Stability.NEUTRAL):
            faces = [face for face, verdict in self.faces.items() if verdict == better]
            if faces and better != self.stability:
                text += f"; {better} within {', '.join(faces)}"
        return text

    def to_json(self) -> dict[str, Any]:
        names = ("phase", "fractions", "payoff", "stability", "shape", "within", "faces")
        return {name: getattr(self, name) for name in (*names, "against", "invasion")}


def fixed_points(flow: Flow) -> list[FixedPoint]:
    """Corners first, then the points on edges, on faces and inside."""
    supports = [support for size in range(1, 5) for support in combinations(range(4), size)]
    return [
        _classify(flow, support, fractions, isolated)
        for support in supports
        for fractions, isolated in equal_payoffs(flow, support)
    ]


def _classify(flow: Flow, support: Support, fractions: Floats, isolated: bool) -> FixedPoint:
    growth = flow.growth(fractions)
    absent = [code for code in range(4) if code not in support]
    against = {code: _stability(growth[code], 1e-10 * flow.scale) for code in absent}
    if len(support) == 1:
        shape, within = "corner", Stability.STABLE
        against |= _second_order(flow, support[0], against)
    else:
        shape, within = _shape(jacobian(flow, support, fractions))
    return FixedPoint(
        fractions=by_letter(fractions),
        payoff=float(flow.mean_payoff(fractions)),
        shape=shape if isolated else "continuum",
        within=within if isolated else _worst([within, Stability.NEUTRAL]),
        invasion={LETTERS[code]: float(growth[code]) + 0.0 for code in absent},
        against={LETTERS[code]: verdict for code, verdict in against.items()},
    )


def _shape(matrix: Floats) -> tuple[str, Stability]:
    eigenvalues = np.linalg.eigvals(matrix)
    noise = 1e-7 * float(np.abs(matrix).max())
    verdicts = {_stability(rate, noise) for rate in eigenvalues.real}
    turning = np.abs(eigenvalues.imag).max() > noise
    if {Stability.STABLE, Stability.UNSTABLE} <= verdicts:
        shape = "saddle"
    elif Stability.NEUTRAL in verdicts:
        shape = "centre" if turning else "degenerate"
    else:
        shape = "focus" if turning else "node"
    return shape, _worst(verdicts)


def _second_order(flow: Flow, corner: int, against: dict[int, Stability]) -> dict[int, Stability]:
    """Decide the invaders that earn what the corner does until they meet their own kind."""
    codes = np.arange(4)
    return {
        code: _stability(late_growth(flow, np.zeros(4), codes == corner, codes == code), 0)
        for code, verdict in against.items()
        if verdict == Stability.NEUTRAL
    }
