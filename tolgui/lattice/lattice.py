"""The state of a lattice at one moment, and its advance by either engine."""

import contextlib
from collections import deque
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from tolgui.base.arrays import Bytes, Floats, Ints
from tolgui.base.cores import core_count
from tolgui.base.errors import InputError
from tolgui.lattice import widths
from tolgui.lattice.kernels import census
from tolgui.lattice.kernels.board import MARGIN, gather, scatter
from tolgui.lattice.kernels.crews import blank_picks
from tolgui.lattice.kernels.exact import exact_steps
from tolgui.lattice.kernels.quiet import QUIET, SPARE_LINKS
from tolgui.lattice.kernels.rules import TALLY_SIZE, TOTAL
from tolgui.lattice.kernels.vector import vector_steps
from tolgui.lattice.streams import derive_seed
from tolgui.lattice.tables import build_tables
from tolgui.lattice.tiling import aligned_zeros, block_grid, empty_board, engine_for
from tolgui.model.settings import Settings

Span = slice | Ints  # rows or columns
ALL = slice(None)


def check_cells(cells: Bytes, settings: Settings) -> None:
    """The kernels index their tables by these codes, unchecked."""
    names = settings.model.strategies
    if cells.size and not 0 <= cells.min() <= cells.max() < len(names):
        wrong = cells.min() if cells.min() < 0 else cells.max()
        raise InputError(
            f"a cell holds the code {wrong}, but the strategies {', '.join(names)} have the codes "
            f"0 to {len(names) - 1}"
        )


def check_continuation(before: Settings, after: Settings) -> None:
    """Refuse a change that a running lattice cannot go through."""
    if before.size != after.size:
        raise InputError("the size of a running lattice cannot change; start a new one")
    if before.model.strategies != after.model.strategies:
        old, new = (", ".join(one.model.strategies) for one in (before, after))
        raise InputError(
            f"the strategies of a running lattice cannot change from {old} to {new}; "
            "start a new one"
        )


class Lattice:
    """Cells, regions and the caches kept in step with them. One thread owns it at a time.

    The random state is (seed, mcs): each step draws from a stream derived from the two.
    """

    def __init__(self, settings: Settings, cells: Bytes, mcs: int = 0) -> None:
        self.settings = settings
        self.mcs = mcs
        self.regions: Bytes = np.zeros(settings.shape, np.uint8)  # change by `write_regions`
        self.regions_version = 0  # rises with every write, for those who cache what they derive
        self._labelled = 0  # sites outside region 0
        check_cells(cells, settings)
        self._lay_out(cells)

    def _lay_out(self, cells: Bytes) -> None:
        settings = self.settings
        self.engine = engine_for(settings)
        self._board = empty_board(settings)
        self._blocks = block_grid(self._board)
        self._tables = build_tables(settings)
        listing = settings.sites if self.engine == "exact" else 0
        room = int(1.5 * QUIET * listing * (settings.group_size // 2))
        self._links = np.zeros(room + SPARE_LINKS, np.int32)
        self._listed = np.zeros(listing, np.uint8)
        self._scatter(self._board.cells, ALL, ALL, cells)
        census.regroup(self._board, self._tables.rules, *self._indices(ALL, ALL))
        self._tally = self._census(*self._indices(ALL, ALL))

    def _census(self, ys: Ints, xs: Ints) -> Ints:
        """A tally of these sites and the groups centred on them."""
        tally = np.zeros(TALLY_SIZE, np.int64)
        census.add_up(self._board, self._tables.rules, ys, xs, tally)
        return tally

    def _indices(self, rows: Span, columns: Span) -> tuple[Ints, Ints]:
        height, width = self.settings.shape
        return np.arange(height)[rows].copy(), np.arange(width)[columns].copy()

    def _addresses(self, rows: Span, columns: Span) -> tuple[Ints, Ints]:
        ys, xs = self._indices(rows, columns)
        return self._board.rows[ys + MARGIN], self._board.columns[xs + MARGIN]

    def _scatter(self, target: Bytes, rows: Span, columns: Span, values: Bytes) -> None:
        down, across = self._addresses(rows, columns)
        if values.shape != (down.size, across.size):  # the kernel would write out of bounds
            raise ValueError(f"values of shape {values.shape} do not fit {down.size, across.size}")
        scatter(target, down, across, np.require(values, np.uint8, ["C", "W"]))

    @property
    def counts(self) -> Ints:
        return self._tally[: self._tables.rules.strategies].copy()

    @property
    def mean_payoff(self) -> float:
        return float(self._per_game(self._tally[TOTAL : TOTAL + 1])[0])

    def _per_game(self, totals: Ints) -> Floats:
        games = self.settings.sites * len(self._tables.rules.games)
        return np.round(totals * (self._tables.unit / games), 9)

    @property
    def nbytes(self) -> int:
        """The memory of the arrays that grow with the lattice."""
        board = self._board
        arrays = board.cells, board.groups, board.walls, self.regions, self._links, self._listed
        return sum(array.nbytes for array in arrays)

    @property
    def payoff_range(self) -> tuple[float, float]:
        """The least and most that one game can pay."""
        return self._tables.payoff_range

    @property
    def frozen(self) -> bool:
        """Whether one strategy is left and none mutates, so that nothing can change."""
        return bool(np.count_nonzero(self._tally[:TOTAL]) == 1 and not self.settings.mutation)

    @property
    def has_regions(self) -> bool:
        return self._labelled > 0

    @property
    def walls_closed(self) -> bool:
        return self._board.walls.size > 0

    def read(self, rows: Span = ALL, columns: Span = ALL) -> Bytes:
        """A copy of the cells where these rows and columns cross."""
        down, across = self._addresses(rows, columns)
        out = np.empty((down.size, across.size), np.uint8)
        gather(self._board.cells, down, across, out)
        return out

    def payoffs(self, rows: Span = ALL, columns: Span = ALL) -> Floats:
        """Payoff per game of the players where these rows and columns cross."""
        ys, xs = self._indices(rows, columns)
        out = np.empty((ys.size, xs.size))
        census.incomes(self._board, self._tables.rules, ys, xs, out)
        out /= len(self._tables.rules.games)
        return out

    def write(self, rows: slice, columns: slice, cells: Bytes) -> None:
        """Replace a rectangle of cells, at a cost in proportion to it."""
        check_cells(cells, self.settings)
        ys, xs = (
            np.unique(np.arange(span[0] - 1, span[-1] + 2) % side)
            for span, side in zip(self._indices(rows, columns), self.settings.shape, strict=True)
        )
        before = self._census(ys, xs)
        self._scatter(self._board.cells, rows, columns, cells)
        census.regroup(self._board, self._tables.rules, ys, xs)
        self._tally += self._census(ys, xs) - before

    def write_regions(self, rows: slice, columns: slice, labels: Bytes) -> None:
        self._labelled += int(
            np.count_nonzero(labels) - np.count_nonzero(self.regions[rows, columns])
        )
        self.regions[rows, columns] = labels
        self.regions_version += 1
        if self.walls_closed:
            self._scatter(self._board.walls, rows, columns, labels)

    def set_walls(self, closed: bool) -> None:
        length = self._board.cells.size if closed else 0
        self._board = self._board._replace(walls=aligned_zeros(length, np.uint8))
        if closed:
            self._scatter(self._board.walls, ALL, ALL, self.regions)

    def configure(self, settings: Settings) -> None:
        """Go on from these cells under other settings of the same size and strategies."""
        check_continuation(self.settings, settings)
        before, self.settings = self.settings, settings
        if (engine_for(settings), settings.group_size) == (self.engine, before.group_size):
            self._tables = build_tables(settings)
            self._tally = self._census(*self._indices(ALL, ALL))
        else:
            closed = self.walls_closed
            self._lay_out(self.read())
            self.set_walls(closed)

    def advance(self, steps: int, threads: int = 0) -> tuple[Ints, Floats]:
        """Do up to `steps` steps, stopping at a freeze. Returns counts and mean payoff by step."""
        log = np.empty((steps, TALLY_SIZE), np.int64)
        state = self._board, self._tables.rules, self._tally
        key = derive_seed(self.settings.seed, "updates")
        if self.engine == "vector":
            widths.compile_both(self._board, self._tables.rules)
        if self.engine == "exact":
            done = exact_steps(*state, self._links, self._listed, key, self.mcs, log)
        elif self._blocks[0] == 1:
            done = vector_steps(*state, blank_picks(), key, self.mcs, self._blocks, 0, log)
        else:
            done = self._advance_strips(key, log, min(core_count(threads), self._blocks[0] // 2))
        self.mcs += done
        return log[:done, : self._tables.rules.strategies], self._per_game(log[:done, TOTAL])

    def _advance_strips(self, key: int, log: Ints, threads: int) -> int:
        def work(mcs: int, strips: deque[int]) -> Ints:
            """Take strips until none is left, so that a thread that is held up delays no other."""
            tally, unused_log = np.zeros(TALLY_SIZE, np.int64), np.empty((1, TALLY_SIZE), np.int64)
            state = self._board, self._tables.rules, tally, blank_picks()
            with contextlib.suppress(IndexError):
                while True:
                    vector_steps(*state, key, mcs, self._blocks, strips.popleft(), unused_log)
            return tally

        with ThreadPoolExecutor(threads) as pool:
            for row in range(len(log)):
                for parity in (0, 1):
                    task = self.mcs + row, deque(range(parity, self._blocks[0], 2))
                    others = [pool.submit(work, *task) for _ in range(1, threads)]
                    self._tally += work(*task) + sum(other.result() for other in others)
                log[row] = self._tally
                if self.frozen:
                    return row + 1
        return len(log)
