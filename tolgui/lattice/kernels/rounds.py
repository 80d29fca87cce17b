"""The rounds of the vector engine. In each, every tile holds a duel on its crew's link.

Vector compares find the lanes whose link is contested. Each of those has its own random number.
"""

import numpy as np

from tolgui.base.arrays import Ints
from tolgui.base.jit import part
from tolgui.lattice.kernels.board import DX, DY, TILE_FIELDS, Board, inner_offsets, site
from tolgui.lattice.kernels.crews import (
    CREWS,
    PICKS,
    QUIET_CREWS,
    Block,
    Picks,
    blank_picks,
    crew_of,
    draw_lineup,
    flagged,
    members,
    pick_links,
    unlike_ends,
)
from tolgui.lattice.kernels.duel import (
    Rules,
    book,
    convert,
    duel_anywhere,
    fine_part,
    judge,
    neighbor,
)
from tolgui.lattice.kernels.lanes import LANES, unlike_lanes
from tolgui.lattice.kernels.machine import (
    choose,
    count_bits,
    load,
    lowest_bit,
    opaque,
    random_bits,
    rarely,
    skip,
    stack_array,
    store,
)

_TWO_PER_LANE = 2 * LANES


@part
def _inner_duels(
    board: Board, rules: Rules, picks: Picks, at: int, lineup: int, lanes: int, dice: int
) -> tuple[int, int]:
    """Judge every lane before changing any, so that no load waits for a store.

    Returns the changes in the total payoff and in the packed counts.
    """
    near, verdicts = inner_offsets(board, LANES), stack_array(_TWO_PER_LANE, np.int64)
    count = done = change = moved = 0
    while lanes:
        lane, lanes = lowest_bit(lanes)
        pick, dice = at + crew_of(lineup, lane), skip(dice, 1)
        x, y = load(picks.ends, pick) + lane, load(picks.ends, pick + PICKS) + lane
        lost, pair, entries = judge(board, rules, x, y, near, near, random_bits(dice))
        store(verdicts, count, choose(lost, x, y) << 4 | pair)
        store(verdicts, count + LANES, entries)
        count = opaque(count + 1)  # unrolled, these short loops would mispredict more
    while done < count:
        verdict = load(verdicts, done)
        moved += convert(board, rules, verdict >> 4, verdict & 15, near)
        change += fine_part(load(verdicts, done + LANES))
        done = opaque(done + 1)
    return change, moved


@part
def _link_of(board: Board, picks: Picks, pick: int, lane: int) -> tuple[int, int, int, bool]:
    """(y, x, neighbour) on the lattice, and whether the lane's tile is large enough to have it."""
    position, tiles = load(picks.ends, pick) // LANES, board.tiles
    y = int(np.uint32(position) // np.uint32(board.width))
    x, k = position - y * board.width, neighbor(load(picks.notes, pick) >> 1)
    tile = TILE_FIELDS * lane
    exists = (y < load(tiles, tile + 2)) & (x < load(tiles, tile + 3))
    return load(tiles, tile) + y, load(tiles, tile + 1) + x, k, exists


@part
def _contested_across_seams(board: Board, picks: Picks, at: int, lineup: int, lanes: int) -> int:
    """One compare serves a lane and all its peers in its crew."""
    found = 0
    while lanes:
        lane = lowest_bit(lanes)[0]
        crew = crew_of(lineup, lane)
        way = load(picks.notes, at + crew) >> 1
        peers = load(board.tiles, TILE_FIELDS * lane + 4 + way) & members(lineup, 1 << crew)
        lanes &= ~peers
        y, x, k, exists = _link_of(board, picks, at + crew, lane)
        if exists:
            first, second = site(board, y, x), site(board, y + DY[k], x + DX[k])
            unlike = unlike_lanes(board.cells, first, second)
            if rarely(board.walls.size > 0):
                unlike &= ~unlike_lanes(board.walls, first, second)
            found |= unlike << lane & peers
    return found


@part
def _edge_duels(
    board: Board, rules: Rules, picks: Picks, at: int, lineup: int, lanes: int, dice: int
) -> tuple[int, int]:
    """Duels that reach into other tiles, one after the other.

    One of them may have made the link of a later one alike. That duel then changes nothing.
    """
    change = moved = 0
    while lanes:
        lane, lanes = lowest_bit(lanes)
        y, x, k, _ = _link_of(board, picks, at + crew_of(lineup, lane), lane)
        _, gain, move = duel_anywhere(board, rules, y, x, k, random_bits(skip(dice, lane)))
        change, moved = change + gain, moved + move
    return change, moved


@part
def play_rounds(
    board: Board, rules: Rules, tally: Ints, block: Block, stream: int, rounds: int, quiet: bool
) -> int:
    """Up to a batch of rounds. Returns how many duels there were."""
    picks, crews = blank_picks(), QUIET_CREWS if quiet else CREWS
    pick_links(board, block, stream, rounds * crews, picks)
    stream, present = skip(stream, PICKS), (1 << crews) - 1
    change = moved = duels = 0
    for at in range(0, rounds * crews, crews):
        stream = skip(stream, 2 * LANES + 1)  # a draw for the lineup, and two for each lane
        lineup = draw_lineup(random_bits(stream), quiet)
        lanes = unlike_ends(board.cells, picks, at, lineup)
        if rarely(board.walls.size > 0):
            lanes &= ~unlike_ends(board.walls, picks, at, lineup)
        duels += count_bits(lanes)
        edges = lanes & members(lineup, flagged(picks, at) & present)
        gain, move = _inner_duels(board, rules, picks, at, lineup, lanes & ~edges, stream)
        change, moved = change + gain, moved + move
        seams = members(lineup, flagged(picks, at + PICKS) & present)
        edges |= _contested_across_seams(board, picks, at, lineup, seams)
        gain, move = _edge_duels(board, rules, picks, at, lineup, edges, skip(stream, LANES + 1))
        change, moved = change + gain, moved + move
    book(tally, change, moved)
    return duels
