"""The vector engine: one pick chooses the same link in every tile.

One vector compare finds the lanes whose link is contested. Each of them then has its own duel with
its own random number, so only the clock is shared.
"""

from tolgui.lattice.kernels.board import DX, DY, Board, Ints, inner_offsets, site
from tolgui.lattice.kernels.duel import (
    MOST_MOVES,
    Rules,
    book,
    contested,
    copy_anywhere,
    is_clear,
    judge,
    judge_anywhere,
    log_step,
    pick_link,
)
from tolgui.lattice.kernels.machine import (
    LANES,
    below,
    branch,
    copy_lanes,
    count_bits,
    load,
    lowest_bit,
    prefetch,
    random_bits,
    skip,
    unlike_lanes,
)
from tolgui.model.jit import lean_kernel, part

_CACHED_SITES = 2**18  # larger lattices prefetch
_AHEAD = 3  # picks between a prefetch and its use


@part
def _contested_lanes(board: Board, first: int, second: int) -> int:
    lanes: int = unlike_lanes(board.cells, first, second)
    if board.walls.size:
        lanes &= ~unlike_lanes(board.walls, first, second)
    return lanes


@part
def _lanes_across_seam(board: Board, y: int, x: int, k: int) -> int:
    """The contested lanes of a link that leaves some tile, or that some tile lacks."""
    lanes, tiles = 0, board.tiles
    for lane in range(tiles.size // 4):
        if y < load(tiles, 4 * lane + 2) and x < load(tiles, 4 * lane + 3):
            v, u = load(tiles, 4 * lane) + y, load(tiles, 4 * lane + 1) + x
            found = contested(board, site(board, v, u), site(board, v + DY[k], u + DX[k]))
            lanes |= int(found) << lane
    return lanes


@part
def _prefetch_link(board: Board, first: int, k: int) -> None:
    second = first + (DY[k] * board.width + DX[k]) * LANES
    for centre in (first, second):
        prefetch(board.cells, centre)
        for offset in inner_offsets(board, LANES)[1:]:
            prefetch(board.groups, centre + offset)
            if len(board.offsets) > 5:  # two-byte codes fill two cache lines
                prefetch(board.groups, centre + offset + LANES // 2)


@part
def _pick(board: Board, bits: int, top: int, rows: int) -> tuple[int, int, int]:
    y, x, k = pick_link(board, bits, rows)
    y += top
    return y - board.height * int(y >= board.height), x, k


@part
def _inner_duels(
    board: Board, rules: Rules, first: int, second: int, lanes: int, dice: int
) -> tuple[int, int]:
    """Judge every lane before changing any, so that no load waits for a store."""
    near, waiting = inner_offsets(board, LANES), lanes
    losers = change = moved = 0
    while waiting:
        lane, waiting = lowest_bit(waiting)
        dice = skip(dice, 1)
        a, b = first + lane, second + lane
        lost, gain, move = judge(board, rules, a, b, near, near, random_bits(dice))
        losers, change, moved = losers | int(lost) << lane, change + gain, moved + move
    copy_lanes(board.cells, board.groups, first, second, losers, near, len(near) + 1)
    copy_lanes(board.cells, board.groups, second, first, lanes & ~losers, near, len(near) + 1)
    return change, moved


@part
def _edge_duels(
    board: Board, rules: Rules, y: int, x: int, k: int, lanes: int, dice: int
) -> tuple[int, int]:
    losers = change = moved = 0
    waiting = lanes
    while waiting:
        lane, waiting = lowest_bit(waiting)
        dice = skip(dice, 1)
        v, u = load(board.tiles, 4 * lane) + y, load(board.tiles, 4 * lane + 1) + x
        lost, gain, move = judge_anywhere(board, rules, v, u, k, random_bits(dice))
        losers, change, moved = losers | int(lost) << lane, change + gain, moved + move
    while lanes:
        lane, lanes = lowest_bit(lanes)
        v, u = load(board.tiles, 4 * lane) + y, load(board.tiles, 4 * lane + 1) + x
        copy_anywhere(board, rules, v, u, k, bool(losers >> lane & 1))
    return change, moved


@lean_kernel
def _update_rows(board: Board, rules: Rules, tally: Ints, stream: int, top: int, rows: int) -> None:
    """One step on `rows` rows of every tile, from row `top`, wrapping around."""
    picks, dice = branch(stream, 0), branch(stream, 1)
    width, large = board.width, board.cells.size > _CACHED_SITES
    total, batch = (rows * width + (branch(stream, 2) & 1)) // 2, MOST_MOVES // LANES
    for start in range(0, total, batch):
        change = moved = 0
        for _ in range(min(batch, total - start)):
            picks = skip(picks, 1)
            if large:
                y, x, k = _pick(board, random_bits(skip(picks, _AHEAD)), top, rows)
                _prefetch_link(board, (y * width + x) * LANES, k)
            y, x, k = _pick(board, random_bits(picks), top, rows)
            first = (y * width + x) * LANES
            second = first + (DY[k] * width + DX[k]) * LANES
            if is_clear(board, y, x, k, 0):
                lanes = _contested_lanes(board, first, second)
            else:
                lanes = _lanes_across_seam(board, y, x, k)
            if not lanes:
                continue
            if is_clear(board, y, x, k, 1):
                gain, move = _inner_duels(board, rules, first, second, lanes, dice)
            else:
                gain, move = _edge_duels(board, rules, y, x, k, lanes, dice)
            change, moved, dice = change + gain, moved + move, skip(dice, count_bits(lanes))
        book(tally, change, moved)


@lean_kernel
def vector_steps(board: Board, rules: Rules, tally: Ints, key: int, mcs: int, log: Ints) -> int:
    """Do a step for each row of `log`, from step `mcs`. Returns the steps done before a freeze."""
    for row in range(len(log)):
        _update_rows(board, rules, tally, branch(key, mcs + row), mcs - mcs, board.height)
        if log_step(tally, log, row):
            return row + 1
    return len(log)


@lean_kernel
def vector_strips(
    board: Board, rules: Rules, tally: Ints, key: int, mcs: int, strips: int, chosen: Ints
) -> None:
    """Do step `mcs` on some of the strips that cut every tile. The cuts move at each step.

    Strips that do not touch share no memory, so threads can do them at the same time.
    """
    stream = branch(key, mcs)
    shift = below(branch(stream, strips), board.height)[0]
    for strip in chosen:
        top, end = board.height * strip // strips, board.height * (strip + 1) // strips
        start = (top + shift) % board.height
        _update_rows(board, rules, tally, branch(stream, strip), start, end - top)
