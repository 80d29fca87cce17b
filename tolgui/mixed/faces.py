"""The faces of the simplex: the mixes of three strategies, which a picture can show."""

from collections.abc import Iterable
from itertools import combinations

from tolgui.base.errors import InputError
from tolgui.model.model import Model
from tolgui.model.strategies import Mix

Face = tuple[int, ...]  # codes, ascending; a model of two strategies has one face of two
MOST_UNFOLDED = 4  # strategies; the faces of more are shown one at a time


def name_of(model: Model, codes: Iterable[int]) -> str:
    members = set(codes)
    return model.phase_name([code in members for code in range(len(model.strategies))])


def faces_of(model: Model) -> list[Face]:
    """In the order of their names, those without the last strategy first."""
    size = len(model.strategies)
    faces = [tuple(sorted(face)) for face in combinations(model.order, min(size, 3))]
    return sorted(faces, key=lambda face: size - 1 in face)


def default_face(model: Model, start: Mix | None = None) -> Face:
    """The three commonest strategies of `start`; among equals, the first in a phase's name."""
    ranked = sorted(model.order, key=lambda code: -start.weights[code] if start else 0)
    return tuple(sorted(ranked[:3]))


def parse_face(model: Model, text: str) -> Face:
    if len(model.strategies) <= MOST_UNFOLDED:
        raise InputError("face is for models of five or more strategies; this one is drawn whole")
    face = tuple(code for code, weight in enumerate(model.mix(text, "face").weights) if weight)
    if len(face) != 3:
        example = name_of(model, default_face(model))
        raise InputError(f"face must name three strategies, as in {example}; got {text!r}")
    return face
