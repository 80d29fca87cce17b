"""Kernels that count afresh what the engines keep up to date, where rows and columns cross."""

from tolgui.base.arrays import Floats, Ints
from tolgui.base.jit import lean_kernel
from tolgui.lattice.kernels.board import DX, DY, Board, offsets_at, site
from tolgui.lattice.kernels.duel import earned, worth_of
from tolgui.lattice.kernels.machine import load, store
from tolgui.lattice.kernels.rules import CODES, TOTAL, Rules, pair_of, shift_of


@lean_kernel
def regroup(board: Board, rules: Rules, ys: Ints, xs: Ints) -> None:
    """Find each group's code: start at 0, all of strategy 0, and convert its members in turn."""
    for y in ys:
        for x in xs:
            code = 0
            for k in range(len(board.offsets)):
                pair = pair_of(0, load(board.cells, site(board, y + DY[k], x + DX[k])))
                if len(board.offsets) == 5:
                    code += shift_of(pair)
                else:
                    code = load(rules.following, pair * CODES + code)
            store(board.groups, site(board, y, x), code)


@lean_kernel
def add_up(board: Board, rules: Rules, ys: Ints, xs: Ints, tally: Ints) -> None:
    """Add the players, and the worth of the groups centred on them, to a tally."""
    total = 0
    for y in ys:
        for x in xs:
            strategy = load(board.cells, site(board, y, x))
            total += worth_of(board, rules, site(board, y, x))
            store(tally, strategy, load(tally, strategy) + 1)
    store(tally, TOTAL, load(tally, TOTAL) + total)


@lean_kernel
def incomes(board: Board, rules: Rules, ys: Ints, xs: Ints, out: Floats) -> None:
    for i, y in enumerate(ys):
        for j, x in enumerate(xs):
            element, near = site(board, y, x), offsets_at(board, y, x)
            strategy = load(board.cells, element)
            out[i, j] = earned(rules.payoffs, board, rules, strategy, element, near)
