"""H.264 level 5.1, the most that many players and graphics chips decode."""

import math

_BLOCK = 16  # pixels along the side of a macroblock
_BLOCKS_A_FRAME, _BLOCKS_A_SECOND = 36_864, 983_040
_BITS_A_SECOND = 300_000_000  # in the High profile; the decoder's buffer holds as many
_MOST_BITS_A_PIXEL = 4  # that a random lattice takes


def allows(size: tuple[int, int], fps: int) -> bool:
    sides = [math.ceil(side / _BLOCK) for side in size]
    most = min(_BLOCKS_A_FRAME, _BLOCKS_A_SECOND // fps)
    return math.prod(sides) <= most and max(sides) ** 2 <= 8 * _BLOCKS_A_FRAME


def rate_limit(size: tuple[int, int], fps: int) -> dict[str, str]:
    """Options for the encoder. A small movie has none, since they would raise its level."""
    if math.prod(size) * fps * _MOST_BITS_A_PIXEL <= _BITS_A_SECOND:
        return {}
    return dict.fromkeys(("maxrate", "bufsize"), str(_BITS_A_SECOND))
