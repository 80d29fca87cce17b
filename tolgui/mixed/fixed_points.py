"""The fixed points of the flow, and their stability."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from itertools import combinations
from typing import Any

import numpy as np

from tolgui.base.arrays import Floats
from tolgui.base.progress import Progress, silent
from tolgui.mixed.attractors import late_growth
from tolgui.mixed.faces import MOST_UNFOLDED, faces_of, name_of
from tolgui.mixed.flow import Flow, Support
from tolgui.mixed.roots import balances, equal_payoffs, jacobian
from tolgui.model.model import Model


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


@dataclass(frozen=True)
class FixedPoint:
    fractions: dict[str, float]
    payoff: float
    shape: str  # corner, node, focus, saddle, centre, degenerate, continuum
    within: Stability  # against changes among its own strategies
    invasion: dict[str, float]  # the growth rate of each absent strategy, when rare
    against: dict[str, Stability]  # each absent strategy
    model: Model = field(repr=False)

    @property
    def vector(self) -> Floats:
        return np.array(list(self.fractions.values()))

    @property
    def support(self) -> Support:
        return tuple(code for code, share in enumerate(self.fractions.values()) if share)

    @property
    def phase(self) -> str:
        return name_of(self.model, self.support)

    @property
    def stability(self) -> Stability:
        """With all strategies allowed."""
        return _worst([self.within, *self.against.values()])

    @property
    def faces(self) -> dict[str, Stability]:
        """Its stability within each face that it lies on, by the face's name."""
        faces = filter(self.lies_on, faces_of(self.model))
        return {name_of(self.model, face): self.stability_among(face) for face in faces}

    @property
    def invaders(self) -> list[str]:
        return [name for name, verdict in self.against.items() if verdict == Stability.UNSTABLE]

    def lies_on(self, face: Support) -> bool:
        return set(self.support) <= set(face)

    def stability_among(self, codes: Support) -> Stability:
        names = [self.model.strategies[code] for code in codes]
        return _worst([self.within, *(v for name, v in self.against.items() if name in names)])

    @property
    def place(self) -> str:
        """Such as "D 0.1461  M 0.8539"."""
        if self.shape == "corner":
            return f"all {self.phase}"
        names = (self.model.strategies[code] for code in self.model.order if code in self.support)
        return "  ".join(f"{name} {self.fractions[name]:.4g}" for name in names)

    @property
    def verdict(self) -> str:
        """Such as "unstable: C invades; stable within DML"."""
        text = f"{self.stability}"
        if self.invaders:
            verb = "invades" if len(self.invaders) == 1 else "invade"
            text += f": {', '.join(self.invaders)} {verb}"
        if len(self.fractions) > MOST_UNFOLDED:
            return text  # a corner lies on up to 21 faces
        for better in (Stability.STABLE, Stability.NEUTRAL):
            faces = [face for face, verdict in self.faces.items() if verdict == better]
            if faces and better != self.stability:
                text += f"; {better} within {', '.join(faces)}"
        return text

    def to_json(self) -> dict[str, Any]:
        names = ("phase", "fractions", "payoff", "stability", "shape", "within", "faces")
        return {name: getattr(self, name) for name in (*names, "against", "invasion")}


def fixed_points(flow: Flow, progress: Progress = silent) -> list[FixedPoint]:
    """Corners first, then the points on edges, on faces and inside, where mutation puts all."""
    codes, selection = tuple(range(flow.size)), flow.selection()
    supports = [support for size in codes for support in combinations(codes, size + 1)]
    roots = []
    for done, support in enumerate(supports):
        progress(done, len(supports), "Finding the fixed points")
        roots += [(support, *root) for root in equal_payoffs(selection, support, progress)]
    if flow.mutates:
        unmutated = np.array([fractions for _, fractions, _ in roots])
        roots = [(codes, *root) for root in balances(flow, unmutated, progress)]
    return [classify(flow, *root) for root in roots]


def classify(flow: Flow, support: Support, fractions: Floats, isolated: bool) -> FixedPoint:
    growth, names = flow.growth(fractions), flow.model.strategies
    absent = [code for code in range(flow.size) if code not in support]
    against = {code: _stability(growth[code], 1e-10 * flow.scale) for code in absent}
    if len(support) == 1:
        shape, within = "corner", Stability.STABLE
        against |= _second_order(flow, support[0], against)
    else:
        shape, within = _shape(jacobian(flow, support, fractions))
    return FixedPoint(
        fractions=flow.model.by_name(fractions),
        payoff=float(flow.mean_payoff(fractions)),
        shape=shape if isolated else "continuum",
        within=within if isolated else _worst([within, Stability.NEUTRAL]),
        invasion={names[code]: float(growth[code]) + 0.0 for code in absent},
        against={names[code]: verdict for code, verdict in against.items()},
        model=flow.model,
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
    codes = np.arange(flow.size)
    return {
        code: _stability(late_growth(flow, np.zeros(flow.size), codes == corner, codes == code), 0)
        for code, verdict in against.items()
        if verdict == Stability.NEUTRAL
    }
