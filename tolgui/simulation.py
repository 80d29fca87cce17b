"""`tolgui.Simulation`: a lattice for scripts, in the words of the command line."""

import contextlib
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tolgui.experiments.measure import Measurement, Summary
from tolgui.files.grids.exchange import write_grid
from tolgui.files.series import write_series
from tolgui.files.session_writer import write_session
from tolgui.files.starts import run_from_file
from tolgui.lattice.events import KEEP
from tolgui.lattice.history import COLUMNS
from tolgui.lattice.record import Record
from tolgui.lattice.run import Run
from tolgui.lattice.state import State
from tolgui.model import parameters as p
from tolgui.model.errors import InputError
from tolgui.model.numbers import parse_whole
from tolgui.model.settings import Settings
from tolgui.model.strategies import LETTERS, by_letter, phase_name

FilePath = str | os.PathLike[str]


class Parameters(TypedDict, total=False):
    r: float
    gamma: float
    threshold: int
    sigma: float
    lone_rule: str
    noise: float
    size: int | tuple[int, int] | str
    neighborhood: str
    start: str | Mapping[str, float]
    seed: int
    engine: str


class Simulation:
    """One lattice and its past. The same parameters give the same run as `tolgui run`."""

    def __init__(
        self, *, cells: ArrayLike | None = None, threads: int = 0, **parameters: Unpack[Parameters]
    ) -> None:
        """Start from a random mix, or from `cells`: codes of shape (height, width)."""
        settings = Settings().updated(parameters)
        if cells is None:
            record = Record.random(settings)
        elif {"size", "start"} & parameters.keys():
            raise InputError("cells give the size and the start; leave those two out")
        else:
            record = Record.from_prepared(State.of(settings, _grid(cells, "cells")))
        self._run = Run(record, threads=p.THREADS.parse(threads))

    @classmethod
    def load(cls, path: FilePath, *, threads: int = 0, **changes: Unpack[Parameters]) -> Self:
        """Continue a session, or start from an image, an .npy array or a text grid."""
        loaded = cls.__new__(cls)
        loaded._run = run_from_file(Path(path), changes, p.THREADS.parse(threads))
        return loaded

    def run(
        self, mcs: int, *, discard: int = 0, movie: FilePath | None = None, every: int = 1
    ) -> Summary:
        """Add `mcs` steps and average over all but the first `discard`.

        A `movie` gets a frame `every` so many steps.
        """
        measurement = Measurement(self._run, p.MCS.parse(mcs), p.DISCARD.parse(discard))
        if movie is None:
            measurement.carry_out()
        else:
            from tolgui.files.movie.options import MovieOptions
            from tolgui.files.movie.recorder import Recorder  # slow to load

            recorder = Recorder(Path(movie), MovieOptions(every=every), self._run.settings.size)
            with contextlib.closing(recorder):
                measurement.carry_out(observers=[recorder])
        return measurement.summary()

    def update(self, **changes: Unpack[Parameters]) -> None:
        """Change parameters, other than size and start, from the next step on."""
        if "start" in changes:
            raise InputError("the start of a running lattice cannot change; paint it instead")
        self._run.update(changes)

    def paint(self, cells: ArrayLike, *, x: int = 0, y: int = 0) -> None:
        """Write a block of codes with its top left corner at (x, y). The edges clip it."""
        self._run.paint("cells", parse_whole(y, "y"), parse_whole(x, "x"), _grid(cells, "cells"))

    def close_walls(self, regions: ArrayLike | None = None) -> None:
        """Block imitation between regions: labels from 0 to 254, in the lattice's shape."""
        if regions is not None:
            labels = _grid(regions, "regions")
            if labels.shape != self._run.settings.shape:
                raise InputError(f"regions must have the shape {self._run.settings.shape}")
            self._run.paint("regions", 0, 0, labels)
        self._run.set_walls(True)

    def open_walls(self) -> None:
        self._run.set_walls(False)

    def seek(self, mcs: int) -> None:
        """Return to an earlier step, exactly. Running replays; any change starts a new branch."""
        self._run.seek(p.MCS.parse(mcs))

    def save(self, path: FilePath) -> None:
        """Write a session, which the window and `tolgui run --from` open."""
        write_session(Path(path), self._run.record())

    def export_cells(self, path: FilePath) -> None:
        """Write the cells as an image, an .npy array or a text grid, by the suffix."""
        write_grid(Path(path), self.cells)

    def export_series(self, path: FilePath) -> None:
        """Write `history` as CSV."""
        write_series(Path(path), self._run.record())

    @property
    def mcs(self) -> int:
        return self._run.mcs

    @property
    def parameters(self) -> dict[str, Any]:
        return self._run.settings.to_json()

    @property
    def engine(self) -> str:
        """The engine in use: "exact" or "vector"."""
        return self._run.lattice.engine

    @property
    def cells(self) -> NDArray[np.uint8]:
        """A copy, of shape (height, width), holding the codes of `Strategy`."""
        return self._run.lattice.read()

    @property
    def payoffs(self) -> NDArray[np.float64]:
        """Each player's payoff per game, in the shape of `cells`."""
        return self._run.lattice.payoffs()

    @property
    def fractions(self) -> dict[str, float]:
        return by_letter(self._run.lattice.counts / self._run.settings.sites)

    @property
    def mean_payoff(self) -> float:
        """Per game."""
        return self._run.lattice.mean_payoff

    @property
    def phase(self) -> str:
        return phase_name(self._run.lattice.counts)

    @property
    def history(self) -> dict[str, NDArray[np.float64]]:
        """Arrays named mcs, C, D, L, M and payoff. The middle of a long run is thinned."""
        return dict(zip(COLUMNS, self._run.history.rows().T.copy(), strict=True))


def _grid(values: ArrayLike, name: str) -> NDArray[np.uint8]:
    limit, allowed = (
        (len(LETTERS), "the codes 0 = C, 1 = D, 2 = L, 3 = M")
        if name == "cells"
        else (KEEP, "labels from 0 to 254")
    )
    try:
        array = np.asarray(values)
    except ValueError:  # ragged rows
        array = np.zeros(0)
    if array.ndim != 2 or array.dtype.kind not in "biuf" or not np.isin(array, range(limit)).all():
        raise InputError(f"{name} must be a two-dimensional array of {allowed}")
    return array.astype(np.uint8)
