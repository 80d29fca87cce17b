"""The exact engine on a nearly frozen lattice.

It lists the unlike links, and jumps over the updates that would miss them and mutate nothing. That
is the same Markov chain. The list is made anew at each step, so it is no part of the state.
"""

import numpy as np
from numpy.typing import NDArray

from tolgui.base.arrays import Bytes, Ints
from tolgui.base.jit import part, stage
from tolgui.lattice.kernels.board import DX, DY, Board, site
from tolgui.lattice.kernels.duel import contested, duel_anywhere, neighbor
from tolgui.lattice.kernels.lanes import LANES, unlike_lanes
from tolgui.lattice.kernels.machine import (
    branch,
    count_bits,
    hazard,
    load,
    lowest_bit,
    misses,
    random_bits,
    skip,
    store,
    uniform,
    wrap,
)
from tolgui.lattice.kernels.mutation import mutate_somewhere
from tolgui.lattice.kernels.rules import Rules

Links = NDArray[np.int32]  # each packs a row, a column of 14 bits, and a way of 2 bits
_ROW_SHIFT, _COLUMN_SHIFT, COLUMN_MASK = 16, 2, 2**14 - 1
QUIET = 0.04  # the share of unlike links below which listing them pays
SPARE_LINKS = 384  # room for the overshoot of a list, or for a batch of the busy lattice's picks


@part
def looks_quiet(board: Board) -> bool:
    """Judge from a seventh of the lattice. A wrong guess costs time and nothing else."""
    unlike = seen = 0
    for start in range(0, (board.height - 1) * board.width - LANES, 7 * LANES):
        unlike += count_bits(unlike_lanes(board.cells, start, start + 1))
        unlike += count_bits(unlike_lanes(board.cells, start, start + board.width))
        seen += 2 * LANES
    return unlike < QUIET * seen


@part
def _enlist(
    board: Board, links: Links, listed: Bytes, count: int, link: tuple[int, int, int], unlike: bool
) -> int:
    """List an unlike link unless it is listed, without a branch.

    `listed` has a bit for each link of each site.
    """
    y, x, way = link
    flags = load(listed, y * board.width + x)
    store(links, count, y << _ROW_SHIFT | x << _COLUMN_SHIFT | way)
    store(listed, y * board.width + x, flags | int(unlike) << way)
    return int(count + (int(unlike) & ~(flags >> way)))


@part
def _list_unlike(board: Board, links: Links, listed: Bytes, room: int) -> int:
    """List the unlike links, stopping early once there are more than `room`."""
    count, width = 0, board.width
    for y in range(board.height):
        for way in range(len(board.offsets) // 2):
            dy, dx = DY[neighbor(way)], DX[neighbor(way)]
            first, second = y * width, site(board, y + dy, 0) + dx
            end = width - max(dx, 0)
            for x in range(max(-dx, 0), end, LANES):
                bits = unlike_lanes(board.cells, first + x, second + x)
                if end - x < LANES:
                    bits &= ~(-1 << (end - x))  # the lanes within the row
                while bits:
                    lane, bits = lowest_bit(bits)
                    count = _enlist(board, links, listed, count, (y, x + lane, way), True)
                if count > room:
                    return count
            x = width - 1 if dx > 0 else 0  # the link that wraps around
            if dx and contested(board, first + x, site(board, y + dy, x + dx)):
                count = _enlist(board, links, listed, count, (y, x, way), True)
    return count


@part
def _enlist_around(board: Board, links: Links, listed: Bytes, count: int, y: int, x: int) -> int:
    own = load(board.cells, y * board.width + x)
    for way in range(len(board.offsets) // 2):
        dy, dx = DY[neighbor(way)], DX[neighbor(way)]
        unlike = load(board.cells, site(board, y + dy, x + dx)) != own
        count = _enlist(board, links, listed, count, (y, x, way), unlike)
        v, u = wrap(y - dy, board.height), wrap(x - dx, board.width)
        unlike = load(board.cells, v * board.width + u) != own
        count = _enlist(board, links, listed, count, (v, u, way), unlike)
    return count


@part
def _link_at(links: Links, slot: int) -> tuple[int, int, int]:
    link = load(links, slot)
    return link >> _ROW_SHIFT, link >> _COLUMN_SHIFT & COLUMN_MASK, link & 3


@part
def _take(board: Board, links: Links, listed: Bytes, count: int, bits: int) -> tuple[int, int, int]:
    """Take a random link off the list, and put the last in its place. Returns (y, x, neighbour)."""
    slot = int(uniform(bits) * count)
    y, x, way = _link_at(links, slot)
    store(links, slot, load(links, count - 1))
    store(listed, y * board.width + x, load(listed, y * board.width + x) & ~(1 << way))
    return y, x, neighbor(way)


@stage
def quiet_updates(
    board: Board, rules: Rules, tally: Ints, links: Links, listed: Bytes, stream: int, updates: int
) -> int:
    """Do the updates from a list. Returns how many are left if the list outgrows its room."""
    room, width, mutation = links.size - SPARE_LINKS, board.width, rules.mutation
    count = _list_unlike(board, links, listed, room)
    # The chance that an update is the duel of one given link.
    per_link = (1.0 - mutation) / (board.height * width * (len(board.offsets) - 1))
    while count <= room and (count > 0 or mutation > 0):
        stream = skip(stream, 3)
        chance = mutation + count * per_link
        idle = misses(random_bits(stream), hazard(chance))
        if idle >= updates:
            break
        updates -= int(idle) + 1
        if mutation > 0 and uniform(branch(stream, 0)) < mutation / chance:
            y, x = mutate_somewhere(board, rules, tally, random_bits(skip(stream, 1)))
        else:
            y, x, k = _take(board, links, listed, count, random_bits(skip(stream, 1)))
            count -= 1  # after its duel a link is alike; a stale one is dropped here too
            if not contested(board, y * width + x, site(board, y + DY[k], x + DX[k])):
                continue
            lost = duel_anywhere(board, rules, tally, y, x, k, random_bits(skip(stream, 2)))
            held = int(not lost)
            y, x = wrap(y + held * DY[k], board.height), wrap(x + held * DX[k], width)
        count = _enlist_around(board, links, listed, count, y, x)
    for slot in range(count):
        y, x, _ = _link_at(links, slot)
        store(listed, y * width + x, 0)
    return updates if count > room else 0
