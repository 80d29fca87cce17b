"""Names of release 1.0 that speak of its only model."""

from enum import IntEnum


class Strategy(IntEnum):
    """The codes of the paper's model. Any model's are the places in `Model.strategies`."""

    C = 0
    D = 1
    L = 2
    M = 3
