"""The exact engine: true random sequential update.

A busy lattice picks among all links. A nearly frozen one lists its contested links and jumps over
the updates that would miss them, which is the same chain. The list is made anew at each step, so
the cells and the step number are the whole state.
"""

import numpy as np
from numpy.typing import NDArray

from tolgui.base.arrays import Bytes, Ints
from tolgui.base.jit import lean_kernel, part
from tolgui.lattice.kernels.board import DX, DY, Board, inner_offsets, site
from tolgui.lattice.kernels.duel import (
    Rules,
    book,
    contested,
    convert,
    duel_anywhere,
    fine_part,
    judge,
    log_step,
    neighbor,
)
from tolgui.lattice.kernels.lanes import LANES, unlike_lanes
from tolgui.lattice.kernels.machine import (
    artanh,
    below,
    branch,
    choose,
    count_bits,
    load,
    logarithm,
    lowest_bit,
    prefetch,
    random_bits,
    skip,
    store,
    uniform,
)

Links = NDArray[np.int32]  # each is y << 16 | x << 2 | direction
QUIET = 0.04  # the share of unlike links below which listing them pays
_CACHED_SITES = 2**19  # larger lattices prefetch
_BATCH = 128  # links picked ahead, so that a mispredicted branch does not wait for the next pick
SPARE_LINKS = 3 * _BATCH  # room for a batch, or for the overshoot of a list


@part
def _heads(stream: int, tosses: int) -> int:
    heads = count_bits(random_bits(stream) & ~(-1 << (tosses % 64)))
    for word in range(tosses // 64):
        heads += count_bits(random_bits(skip(stream, word + 1)))
    return int(heads)


@part
def _pick_batch(board: Board, links: Links, picks: int, count: int) -> None:
    """Fill `links` with (one end, the other end, y << 18 | x << 4 | k) for each pick."""
    width, large = board.width, board.cells.size > _CACHED_SITES
    for i in range(count):
        y, bits = below(random_bits(skip(picks, i)), board.height)
        x, bits = below(bits, width)
        k = neighbor(below(bits, len(board.offsets) // 2)[0])
        first, second = y * width + x, site(board, y + DY[k], x + DX[k])
        store(links, 3 * i, first)
        store(links, 3 * i + 1, second)
        store(links, 3 * i + 2, y << 18 | x << 4 | k)
        if large:
            prefetch(board.cells, first)
            prefetch(board.cells, second)
    for i in range(count if large else 0):
        first = load(links, 3 * i)
        unlike = load(board.cells, first) != load(board.cells, load(links, 3 * i + 1))
        for row in range(-1, 3):
            prefetch(board.groups, choose(unlike, first + row * width, 0))


@lean_kernel
def _busy_updates(
    board: Board, rules: Rules, tally: Ints, links: Links, stream: int, updates: int
) -> None:
    picks, dice, near = branch(stream, 0), branch(stream, 1), inner_offsets(board, 1)
    duels = _heads(branch(stream, 2), updates)
    for start in range(0, duels, _BATCH):
        count, change, moved = min(_BATCH, duels - start), 0, 0
        _pick_batch(board, links, skip(picks, start), count)
        for i in range(count):
            first, second = load(links, 3 * i), load(links, 3 * i + 1)
            if not contested(board, first, second):
                continue
            link, bits = load(links, 3 * i + 2), random_bits(skip(dice, start + i))
            y, x, k = link >> 18 & 0x3FFF, link >> 4 & 0x3FFF, link & 15
            if (y >= 1) & (y < board.height - 2) & (x >= 2) & (x < board.width - 2):
                lost, pair, entries = judge(board, rules, first, second, near, near, bits)
                gain = fine_part(entries)
                move = convert(board, rules, choose(lost, first, second), pair, near)
            else:
                lost, gain, move = duel_anywhere(board, rules, y, x, k, bits)
            change, moved = change + gain, moved + move
        book(tally, change, moved)


@part
def _looks_quiet(board: Board) -> bool:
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
    store(links, count, y << 16 | x << 2 | way)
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
                    bits &= ~(-1 << (end - x))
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
def _wrap(value: int, size: int) -> int:
    return value + size * (int(value < 0) - int(value >= size))


@part
def _enlist_around(board: Board, links: Links, listed: Bytes, count: int, y: int, x: int) -> int:
    own = load(board.cells, y * board.width + x)
    for way in range(len(board.offsets) // 2):
        dy, dx = DY[neighbor(way)], DX[neighbor(way)]
        unlike = load(board.cells, site(board, y + dy, x + dx)) != own
        count = _enlist(board, links, listed, count, (y, x, way), unlike)
        v, u = _wrap(y - dy, board.height), _wrap(x - dx, board.width)
        unlike = load(board.cells, v * board.width + u) != own
        count = _enlist(board, links, listed, count, (v, u, way), unlike)
    return count


@lean_kernel
def _quiet_updates(
    board: Board, rules: Rules, tally: Ints, links: Links, listed: Bytes, stream: int, updates: int
) -> int:
    """Do the updates from a list. Returns how many are left if the list outgrows its room."""
    room, width = links.size - SPARE_LINKS, board.width
    count = _list_unlike(board, links, listed, room)
    # The chance that an update is the duel of one given link.
    per_link = 1.0 / (board.height * width * (len(board.offsets) - 1))
    while 0 < count <= room:
        stream = skip(stream, 3)
        chance = count * per_link
        rate = 2 * artanh(chance / (2 - chance))  # −ln(1 − chance)
        misses = -logarithm(uniform(random_bits(stream))) / rate
        if misses >= updates:
            break
        updates -= int(misses) + 1
        slot = int(uniform(random_bits(skip(stream, 1))) * count)
        link = load(links, slot)
        y, x, way = link >> 16, link >> 2 & 0x3FFF, link & 3
        k = neighbor(way)
        first, second = y * width + x, site(board, y + DY[k], x + DX[k])
        count -= 1  # after its duel a link is alike; a stale one is dropped here too
        store(links, slot, load(links, count))
        store(listed, first, load(listed, first) & ~(1 << way))
        if contested(board, first, second):
            lost, gain, move = duel_anywhere(board, rules, y, x, k, random_bits(skip(stream, 2)))
            book(tally, gain, move)
            held = int(not lost)
            y, x = _wrap(y + held * DY[k], board.height), _wrap(x + held * DX[k], width)
            count = _enlist_around(board, links, listed, count, y, x)
    for slot in range(count):
        store(listed, (links[slot] >> 16) * width + (links[slot] >> 2 & 0x3FFF), 0)
    return updates if count > room else 0


@lean_kernel
def exact_steps(
    board: Board,
    rules: Rules,
    tally: Ints,
    links: Links,
    listed: Bytes,
    key: int,
    mcs: int,
    log: Ints,
) -> int:
    """Do a step for each row of `log`, from step `mcs`. Returns the steps done before a freeze."""
    for row in range(len(log)):
        stream, updates = branch(key, mcs + row), board.height * board.width
        if _looks_quiet(board):
            updates = _quiet_updates(board, rules, tally, links, listed, branch(stream, 3), updates)
        _busy_updates(board, rules, tally, links, stream, updates)
        if log_step(tally, log, row):
            return row + 1
    return len(log)
