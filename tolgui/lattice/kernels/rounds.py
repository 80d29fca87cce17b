"""A round of the vector engine, in which every tile holds a duel on its crew's link.

Vector compares find the lanes whose link is contested, as a set of bits. Each of those has its own
random number. The duels inside a tile come first, then those that reach into other tiles.
"""

from tolgui.base.arrays import Ints
from tolgui.base.jit import part, stage
from tolgui.lattice.kernels.board import (
    DX,
    DY,
    PEERS,
    TILE_FIELDS,
    Board,
    inner_offsets,
    site,
    site_in_tile,
)
from tolgui.lattice.kernels.crews import (
    PICKS,
    Picks,
    crews_of,
    fetch_ends,
    flagged,
    members,
    place_of,
    unlike_ends,
)
from tolgui.lattice.kernels.duel import convert, duel_anywhere, judge, neighbor
from tolgui.lattice.kernels.lanes import LANES, unlike_lanes
from tolgui.lattice.kernels.machine import (
    choose,
    count_bits,
    load,
    lowest_bit,
    onward,
    opaque,
    random_bits,
    rarely,
    skip,
    store,
)
from tolgui.lattice.kernels.rules import Rules, book, gain_of, move_of

ROUND_DRAWS = 2 * LANES + 1  # one for the lineup, then one for each lane's inner and edge duel


@part
def _inner_duels(
    board: Board,
    rules: Rules,
    tally: Ints,
    picks: Picks,
    at: int,
    lineup: int,
    lanes: int,
    dice: int,
) -> None:
    """Judge every lane before changing any, so that no load waits for a store."""
    near, count, done, gains = inner_offsets(board, LANES), 0, 0, 0
    crews, ends = crews_of(lineup), onward(picks.ends, at)
    while lanes:
        lane, lanes = lowest_bit(lanes)
        crew, dice = load(crews, lane), skip(dice, 1)
        x, y = load(ends, crew) + lane, load(ends, crew + PICKS) + lane
        lost, pair, stakes = judge(board, rules, x, y, near, near, random_bits(dice))
        store(picks.verdicts, count, choose(lost, x, y))
        store(picks.verdicts, count + LANES, pair)
        gains += gain_of(stakes)
        count = opaque(count + 1)  # unrolled, these short loops would mispredict more
    moves = 0
    while done < count:
        loser, pair = load(picks.verdicts, done), load(picks.verdicts, done + LANES)
        gains += convert(board, rules, loser, pair, near)
        moves, done = moves + move_of(pair), opaque(done + 1)
    book(tally, gains, moves)


@part
def _link_of(board: Board, picks: Picks, pick: int, lane: int) -> tuple[int, int, int, bool]:
    """(y, x, neighbour) on the lattice, and whether the lane's tile is large enough to have it."""
    row, column = place_of(picks, pick)
    y, x, exists = site_in_tile(board, lane, row, column)
    return y, x, neighbor(load(picks.notes, pick) >> 1), exists


@part
def _contested_across_seams(board: Board, picks: Picks, at: int, lineup: int, lanes: int) -> int:
    """One compare serves a lane and all its peers in its crew."""
    found = 0
    while lanes:
        lane = lowest_bit(lanes)[0]
        crew = load(crews_of(lineup), lane)
        way = load(picks.notes, at + crew) >> 1
        peers = load(board.tiles, TILE_FIELDS * lane + PEERS + way) & members(lineup, 1 << crew)
        lanes &= ~peers
        y, x, k, exists = _link_of(board, picks, at + crew, lane)
        if exists:
            first, second = site(board, y, x), site(board, y + DY[k], x + DX[k])
            unlike = unlike_lanes(board.cells, first, second)
            if rarely(board.walls.size > 0):
                unlike &= ~unlike_lanes(board.walls, first, second)
            found |= unlike << lane & peers
    return found


@stage
def play_round(
    board: Board,
    rules: Rules,
    tally: Ints,
    picks: Picks,
    at: int,
    crews: int,
    lineup: int,
    dice: int,
) -> int:
    """The crews' links start at pick `at`. Returns the number of duels that cross no seam."""
    present = (1 << crews) - 1
    lanes = unlike_ends(board.cells, picks, at, lineup)
    if rarely(board.walls.size > 0):
        lanes &= ~unlike_ends(board.walls, picks, at, lineup)
    fetch_ends(board, picks, at + crews)
    edges = lanes & members(lineup, flagged(picks, at) & present)
    _inner_duels(board, rules, tally, picks, at, lineup, lanes & ~edges, dice)
    seams = members(lineup, flagged(picks, at + PICKS) & present)
    edges |= _contested_across_seams(board, picks, at, lineup, seams)
    # One of these duels may make the link of a later one alike. That duel then changes nothing.
    while edges:
        lane, edges = lowest_bit(edges)
        y, x, k, _ = _link_of(board, picks, at + load(crews_of(lineup), lane), lane)
        duel_anywhere(board, rules, tally, y, x, k, random_bits(skip(dice, LANES + 1 + lane)))
    return int(count_bits(lanes))
