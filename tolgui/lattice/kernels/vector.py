"""The vector engine: in each round, every tile holds a duel on one random link.

Tiles form crews, and the tiles of a crew take the same link. One vector compare finds those in
which it is contested, and each of them has its own duel with its own random number.

Tiles that always took the same link would share a clock, which inflates the fluctuations of the
whole lattice by half or more. So the crews are drawn anew in every round. The excess comes from
pairs of duels that two tiles both share, and falls with the square of the number of crews.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tolgui.lattice.kernels.board import DX, DY, Board, Ints, inner_offsets, site
from tolgui.lattice.kernels.duel import (
    Rules,
    book,
    contested,
    convert,
    duel_anywhere,
    is_clear,
    judge,
    log_step,
    neighbor,
)
from tolgui.lattice.kernels.machine import (
    LANES,
    below,
    branch,
    choose,
    count_bits,
    load,
    lowest_bit,
    prefetch,
    random_bits,
    skip,
    stack_array,
    store,
    unlike_lanes,
)
from tolgui.model.jit import lean_kernel, part

Block = tuple[int, int, int, int]  # top, left, rows, columns of every tile; it wraps around
_CREWS, _QUIET_CREWS = 8, 2  # few contested links give little excess, and need fewer crews
_BATCH = 64  # rounds
_QUIET_DUELS = _BATCH * LANES // 50  # a batch with fewer is followed by a quiet one
BLOCK_SIDE = 40  # positions, at least and less than twice this: a block fits a core's own cache
_TABLE = 4 * 2 * BLOCK_SIDE  # entries: four ways for each row or column of a block
_VERDICTS, _ENDS, _PICKS = 2 * LANES, 2 * _CREWS, 3 * _TABLE  # sizes of scratch arrays
# A pick: the address of one end of the link, the neighbour's number at bit 32, and edge flags.
_ADDRESS, _EDGE = 2**32 - 1, 2**40
_CACHED_SITES = 2**19  # larger lattices fetch each block ahead


def _draws() -> Ints:
    """[draw, lane]: nine ways to form eight crews, in which any two lanes meet exactly once.

    They are the parallel lines of the plane over the field with eight elements.
    """
    row, column = np.divmod(np.arange(LANES), 8)
    draws, slope = [column, row], column
    for _ in range(7):
        draws.append(row ^ slope)
        slope = slope << 1 ^ (slope >> 2) * 0b1011  # times x, modulo x³ + x + 1
    return np.array(draws)


# [9 · quiet + draw, lane], and the same as [9 · quiet + draw, crew] with a bit for each lane.
_CREW_OF = np.concatenate([_draws(), _draws() % _QUIET_CREWS]).astype(np.uint8)
_MEMBERS = (
    np.packbits(_CREW_OF[:, None, :] == np.arange(_CREWS)[:, None], 2, "little").view("<i8").ravel()
)


@part
def _contested_lanes(board: Board, first: int, second: int) -> int:
    lanes: int = unlike_lanes(board.cells, first, second)
    if board.walls.size:
        lanes &= ~unlike_lanes(board.walls, first, second)
    return lanes


@part
def _lanes_across_seam(board: Board, y: int, x: int, k: int, crew: int) -> int:
    """The contested lanes of a link that leaves some tile, or that some tile lacks."""
    lanes, tiles = 0, board.tiles
    while crew:
        lane, crew = lowest_bit(crew)
        if y < load(tiles, 4 * lane + 2) and x < load(tiles, 4 * lane + 3):
            v, u = load(tiles, 4 * lane) + y, load(tiles, 4 * lane + 1) + x
            found = contested(board, site(board, v, u), site(board, v + DY[k], u + DX[k]))
            lanes |= int(found) << lane
    return lanes


@part
def _edge_duels(board: Board, rules: Rules, pick: int, crew: int, dice: int) -> tuple[int, int]:
    """The duels of one crew whose link is near the edge of the tile, one after the other."""
    first, k = pick & _ADDRESS, pick >> 32 & 15
    y = int(np.uint32(first // LANES) // np.uint32(board.width))
    x = first // LANES - y * board.width
    if is_clear(board, y, x, k, 0):
        lanes = crew & _contested_lanes(board, first, first + (DY[k] * board.width + DX[k]) * LANES)
    else:
        lanes = _lanes_across_seam(board, y, x, k, crew)
    change = moved = 0
    while lanes:
        lane, lanes = lowest_bit(lanes)
        v, u = load(board.tiles, 4 * lane) + y, load(board.tiles, 4 * lane + 1) + x
        _, gain, move = duel_anywhere(board, rules, v, u, k, random_bits(skip(dice, lane)))
        change, moved = change + gain, moved + move
    return change, moved


@part
def _inner_duels(
    board: Board, rules: Rules, ends: Ints, draw: int, lanes: int, dice: int
) -> tuple[int, int]:
    """Judge every lane before changing any, so that no load waits for a store."""
    near, verdicts = inner_offsets(board, LANES), stack_array(_VERDICTS)
    count = change = moved = 0
    while lanes:
        lane, lanes = lowest_bit(lanes)
        crew, dice = load(_CREW_OF, draw * LANES + lane), skip(dice, 1)
        a, b = (load(ends, crew) & _ADDRESS) + lane, load(ends, crew + _CREWS) + lane
        lost, pair, gain = judge(board, rules, a, b, near, near, random_bits(dice))
        store(verdicts, count, choose(lost, a, b) << 4 | pair)
        store(verdicts, count + LANES, gain)
        count += 1
    for i in range(count):
        moved += convert(board, rules, load(verdicts, i) >> 4, load(verdicts, i) & 15, near)
        change += load(verdicts, i + LANES)
    return change, moved


@part
def _tabulate(board: Board, block: Block, picks: Ints) -> None:
    """Fill two tables, [row, way] and [column, way]. A pick is the sum of an entry of each."""
    ways = len(board.offsets) // 2
    for way in range(ways):
        k = neighbor(way)
        for i in range(block[2]):
            y = block[0] + i - board.height * int(block[0] + i >= board.height)
            edge = y < 1 or y + DY[k] > board.low_height - 2
            store(picks, i * ways + way, y * board.width * LANES + _EDGE * int(edge))
        for i in range(block[3]):
            x = block[1] + i - board.width * int(block[1] + i >= board.width)
            edge = min(x, x + DX[k]) < 1 or max(x, x + DX[k]) > board.low_width - 2
            store(picks, _TABLE + i * ways + way, x * LANES + (k << 32) + _EDGE * int(edge))
        store(picks, 2 * _TABLE + way, (DY[k] * board.width + DX[k]) * LANES)


@part
def _rounds(
    board: Board,
    rules: Rules,
    tally: Ints,
    block: Block,
    picks: Ints,
    stream: int,
    rounds: int,
    quiet: bool,
) -> int:
    """Returns the number of duels away from the edges."""
    ends, ways = stack_array(_ENDS), len(board.offsets) // 2
    change = moved = duels = 0
    for _ in range(rounds):
        stream = skip(stream, 2 * LANES + 1)
        draw = 9 * int(quiet) + below(random_bits(stream), 9)[0]
        lanes = waiting = 0
        for twosome in range(0, _QUIET_CREWS if quiet else _CREWS, 2):
            stream = skip(stream, 1)
            bits = random_bits(stream)  # enough for two picks
            for crew in range(twosome, twosome + 2):
                row, bits = below(bits, block[2])
                column, bits = below(bits, block[3] * ways)
                way = column & (ways - 1)
                pick = load(picks, row * ways + way) + load(picks, _TABLE + column)
                first, edge = pick & _ADDRESS, pick >= _EDGE
                second = first + choose(edge, 0, load(picks, 2 * _TABLE + way))
                store(ends, crew, pick)
                store(ends, crew + _CREWS, second)
                lanes |= _contested_lanes(board, first, second) & load(
                    _MEMBERS, draw * _CREWS + crew
                )
                waiting |= int(edge) << crew
        if lanes:
            gain, move = _inner_duels(board, rules, ends, draw, lanes, stream)
            change, moved, duels = change + gain, moved + move, duels + count_bits(lanes)
        while waiting:
            crew, waiting = lowest_bit(waiting)
            members = load(_MEMBERS, draw * _CREWS + crew)
            gain, move = _edge_duels(
                board, rules, load(ends, crew), members, skip(stream, LANES + 1)
            )
            change, moved = change + gain, moved + move
    book(tally, change, moved)
    return duels


@part
def _fetch(board: Board, array: NDArray[Any], block: Block) -> None:
    for y in range(block[0], block[0] + block[2]):
        row = y % board.height * board.width
        for x in range(block[1], block[1] + block[3]):
            start = (row + choose(x < board.width, x, x - board.width)) * LANES
            for offset in range(0, LANES, 64 // array.itemsize):
                prefetch(array, start + offset)


@lean_kernel
def _update_block(board: Board, rules: Rules, tally: Ints, block: Block, stream: int) -> None:
    total = (block[2] * block[3] + (branch(stream, -1) & 1)) // 2
    large, quiet = board.cells.size > _CACHED_SITES, False
    picks = stack_array(_PICKS)
    _tabulate(board, block, picks)
    if large:
        _fetch(board, board.cells, block)
    for start in range(0, total, _BATCH):
        rounds = min(_BATCH, total - start)
        quiet = (
            _rounds(board, rules, tally, block, picks, branch(stream, start), rounds, quiet)
            < _QUIET_DUELS
        )
        if large and start == 0 and not quiet:
            _fetch(board, board.groups, block)


@part
def _cut(side: int, parts: int, index: int, bits: int) -> tuple[int, int]:
    """(start, length) of one part of a side. The cuts lie elsewhere at every step."""
    start, end = side * index // parts, side * (index + 1) // parts
    return (start + below(bits, side)[0]) % side, end - start


@lean_kernel
def _update_strip(
    board: Board, rules: Rules, tally: Ints, stream: int, blocks: tuple[int, int], strip: int
) -> None:
    top, rows = _cut(board.height, blocks[0], strip, branch(stream, -1))
    stream = branch(stream, strip)
    for index in range(blocks[1]):
        left, columns = _cut(board.width, blocks[1], index, branch(stream, -1))
        _update_block(board, rules, tally, (top, left, rows, columns), branch(stream, index))


@lean_kernel
def vector_steps(
    board: Board, rules: Rules, tally: Ints, key: int, mcs: int, blocks: tuple[int, int], log: Ints
) -> int:
    """Do a step of the only strip for each row of `log`. Returns the steps done before a freeze."""
    for row in range(len(log)):
        _update_strip(board, rules, tally, branch(key, mcs + row), blocks, blocks[0] - 1)
        if log_step(tally, log, row):
            return row + 1
    return len(log)


@lean_kernel
def vector_strips(
    board: Board,
    rules: Rules,
    tally: Ints,
    key: int,
    mcs: int,
    blocks: tuple[int, int],
    chosen: Ints,
) -> None:
    """Do step `mcs` on some strips. Those that do not touch can run on threads at the same time."""
    for strip in chosen:
        _update_strip(board, rules, tally, branch(key, mcs), blocks, strip)
