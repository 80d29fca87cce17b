"""Which tiles of the vector engine take which link.

Tiles that always took the same link would share a clock, which inflates the variance of the whole
lattice's fractions by half or more. So in every round they form other crews, each with its own
link. The excess comes from pairs of duels that two tiles both share, and so falls with the square
of the number of crews.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tolgui.base.arrays import Bytes
from tolgui.base.jit import part
from tolgui.lattice.kernels.board import Board
from tolgui.lattice.kernels.lanes import LANES, unlike_in_crews
from tolgui.lattice.kernels.machine import (
    below,
    load,
    load_word,
    onward,
    opaque,
    prefetch,
    random_bits,
    skip,
    store,
)

Block = tuple[int, int, int, int]  # top, left, rows, columns of every tile; it wraps around
Word = np.uint32
CREWS, QUIET_CREWS = 8, 2  # where few links are contested, the excess is small to begin with
BATCH = 64  # rounds whose links are picked together
PICKS = BATCH * CREWS
_DRAWS = 9  # ways to form the crews
_LOW_BIT_OF_EACH_BYTE = 0x0101010101010101
_TO_TOP_BYTE = 0x0102040810204080  # times this, bit 8k of a word lands on bit 56 + k
_WAY_BITS, _SHARE_BITS = 7, 25  # of a pick's 32 random bits; a block's sides are below 2⁷


class Picks(NamedTuple):
    """A thread's scratch memory. The links of a batch fill each array's parts, `PICKS` apart."""

    # The address of one end; that of the other, or the same across a seam; the first's row and
    # column in a tile.
    ends: NDArray[Word]
    notes: Bytes  # 2 · way + whether the duel reaches beyond a tile; whether the link itself does
    verdicts: NDArray[Word]  # [2, duel]: the loser and its pair, until a round is carried out


def blank_picks() -> Picks:
    return Picks(
        np.zeros(4 * PICKS, Word), np.zeros(2 * PICKS, np.uint8), np.zeros(2 * LANES, Word)
    )


def _draws() -> Bytes:
    """[draw, lane]: nine ways to form eight crews, in which any two lanes meet exactly once.

    They are the parallel lines of the plane over the field with eight elements.
    """
    row, column = np.divmod(np.arange(LANES), 8)
    draws, slope = [column, row], column
    for _ in range(7):
        draws.append(row ^ slope)
        slope = slope << 1 ^ (slope >> 2) * 0b1011  # times x, modulo x³ + x + 1
    return np.array(draws, np.uint8)


# Flat tables of who is in which crew. A lineup is a draw, plus 9 if the round is quiet.
_CREW_OF = np.concatenate([_draws(), _draws() % QUIET_CREWS])  # [lineup, lane]
_IN_CREW = _CREW_OF[:, None, :] == np.arange(CREWS)[:, None]
_BYTE_MASKS = (_IN_CREW * np.uint8(255)).ravel()  # [lineup, crew, lane]
_BIT_MASKS = np.packbits(_IN_CREW, 2, "little").view("<i8")[..., 0]
# [lineup, set of crews]
_MEMBERS = (_BIT_MASKS @ (np.arange(256) >> np.arange(CREWS)[:, None] & 1)).ravel()


@part
def draw_lineup(bits: int, quiet: bool) -> int:
    return int(_DRAWS * int(quiet) + below(bits, _DRAWS)[0])


@part
def crews_of(lineup: int) -> Bytes:
    """The crew of each lane."""
    crews: Bytes = onward(_CREW_OF, lineup * LANES)
    return crews


@part
def members(lineup: int, crews: int) -> int:
    """The lanes of some crews. Both are sets of bits."""
    return int(load(_MEMBERS, lineup * 256 + crews))


@part
def flagged(picks: Picks, at: int) -> int:
    """The lowest bits of eight notes, as one set of bits, gathered by a multiplication."""
    flags = np.uint64(load_word(picks.notes, at) & _LOW_BIT_OF_EACH_BYTE)
    return int(np.int64(flags * np.uint64(_TO_TOP_BYTE)) >> 56 & 255)


@part
def unlike_ends(array: Bytes, picks: Picks, at: int, lineup: int) -> int:
    """The lanes in which the two ends of their crew's link differ."""
    ends, masks = onward(picks.ends, at), onward(_BYTE_MASKS, lineup * CREWS * LANES)
    if lineup >= _DRAWS:
        return int(unlike_in_crews(array, ends, PICKS, masks, QUIET_CREWS))
    return int(unlike_in_crews(array, ends, PICKS, masks, CREWS))


@part
def fetch_ends(board: Board, picks: Picks, at: int) -> None:
    """Start fetching the cells that a later round will compare. Past the last, this is harmless."""
    ends = onward(picks.ends, at)
    for crew in range(CREWS):
        prefetch(board.cells, load(ends, crew))
        prefetch(board.cells, load(ends, crew + PICKS))


@part
def place_of(picks: Picks, pick: int) -> tuple[int, int]:
    return load(picks.ends, pick + 2 * PICKS), load(picks.ends, pick + 3 * PICKS)


@part
def _wrapped(value: Word, size: Word) -> Word:
    """`value % size` below twice the size: a difference below zero wraps to a huge number."""
    return min(value, Word(value - size))


@part
def pick_links(board: Board, block: Block, stream: int, count: int, picks: Picks) -> None:
    """Pick `count` links in the block.

    Every step is cut to 32 bits, so that LLVM does eight picks at a time.
    """
    ends, notes = picks.ends, picks.notes
    for i in range(0, count, 2):
        bits = random_bits(opaque(skip(stream, i)))
        store(ends, i, bits)
        store(ends, i + 1, bits >> 32)
    top, left, rows, columns = Word(block[0]), Word(block[1]), Word(block[2]), Word(block[3])
    height, width = Word(board.height), Word(board.width)
    low_height, low_width = Word(board.low_height), Word(board.low_width)
    for i in range(count):
        bits = Word(load(ends, i))
        # A fraction times a side: the whole part is the place, and the rest a fresh fraction.
        down = Word(Word(bits >> _WAY_BITS) * rows)
        across = Word(Word(down & 2**_SHARE_BITS - 1) * columns)
        y = _wrapped(Word(Word(down >> _SHARE_BITS) + top), height)
        x = _wrapped(Word(Word(across >> _SHARE_BITS) + left), width)
        way = Word(bits & len(board.offsets) // 2 - 1)  # right, down, or one of the lower corners
        v, u = Word(y + Word(way != Word(0))), Word(x + 1 - Word(way & 1) - Word(way == Word(3)))
        right = max(x, u)
        seam = (v >= low_height) | (right >= low_width)
        edge = (v >= Word(low_height - 1)) | (right >= Word(low_width - 1))
        edge |= min(y, min(x, u)) == Word(0)
        first, second = Word(y * width + x), Word(v * width + u)
        store(ends, i, Word(first * LANES))
        store(ends, i + PICKS, Word((first if seam else second) * LANES))
        store(ends, i + 2 * PICKS, y)
        store(ends, i + 3 * PICKS, x)
        store(notes, i, Word(Word(way << 1) | Word(edge)))
        store(notes, i + PICKS, seam)
