"""The vector engine keeps a group's code in one byte where it fits, which is 7% faster than two.

Each width has its own machine code. Both are compiled together, so that no model waits later.
"""

import numpy as np

from tolgui.base.jit import on_compile
from tolgui.lattice.kernels import census
from tolgui.lattice.kernels.board import Board
from tolgui.lattice.kernels.crews import blank_picks
from tolgui.lattice.kernels.rules import TALLY_SIZE, Rules
from tolgui.lattice.kernels.vector import vector_steps

MOST_IN_A_BYTE = 4  # strategies, in groups of five or nine
_ready: set[tuple[int, int]] = set()  # by the size of a group, and the games of a player


def compile_both(board: Board, rules: Rules) -> None:
    """If this board's kernel is in the cache, the other is too, and need not be loaded."""
    kind, compiled = (len(board.offsets), len(rules.games)), list[bool]()
    if kind in _ready:
        return
    with on_compile(lambda: compiled.append(True)):
        _step_nothing(board, rules)
    if compiled:
        other = np.uint16 if board.groups.itemsize == 1 else np.uint8
        twin, nowhere = board._replace(groups=np.zeros(0, other)), np.zeros(0, np.int64)
        _step_nothing(twin, rules)
        census.regroup(twin, rules, nowhere, nowhere)
        census.add_up(twin, rules, nowhere, nowhere, np.zeros(TALLY_SIZE, np.int64))
    _ready.add(kind)


def _step_nothing(board: Board, rules: Rules) -> None:
    tally, log = np.zeros(TALLY_SIZE, np.int64), np.empty((0, TALLY_SIZE), np.int64)
    vector_steps(board, rules, tally, blank_picks(), 0, 0, (1, 1), 0, log)
