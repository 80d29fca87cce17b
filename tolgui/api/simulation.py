"""`tolgui.Simulation`: a lattice for scripts, in the words of the command line."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, Self, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tolgui.api.invasion import invasion_of
from tolgui.api.keywords import FilePath, ModelLike, MovieKeywords, cell_codes, region_labels
from tolgui.base.errors import InputError
from tolgui.base.numbers import parse_whole
from tolgui.base.watch import Watch, watching
from tolgui.experiments.measure import Measurement, Summary
from tolgui.files.atomic import real_path
from tolgui.files.grids.codes import CodesLike
from tolgui.files.grids.exchange import write_grid
from tolgui.files.movie.names import is_frame
from tolgui.files.saving import save_session
from tolgui.files.series import write_series
from tolgui.files.starts import run_from_file
from tolgui.lattice.history import columns
from tolgui.lattice.record import Record
from tolgui.lattice.run import Run
from tolgui.lattice.state import State
from tolgui.model import parameters as p
from tolgui.model.model import Model
from tolgui.model.settings import Settings


class Simulation:
    """One lattice and its past. The same parameters give the same run as `tolgui run`."""

    _source: Path | None = None  # the file that it was loaded from

    def __init__(
        self,
        *,
        model: ModelLike = None,
        cells: ArrayLike | None = None,
        threads: int = 0,
        **parameters: Any,
    ) -> None:
        """Start from a random mix, or from `cells`: codes of shape (height, width)."""
        settings = Settings(model, **parameters)
        if cells is None:
            record = Record.random(settings)
        elif {"size", "start"} & parameters.keys():
            raise InputError("cells give the size and the start; leave those two out")
        else:
            record = Record.from_prepared(State.of(settings, cell_codes(cells, settings.model)))
        self._run = Run(record, threads=p.THREADS.parse(threads))

    @classmethod
    def load(
        cls, path: FilePath, *, codes: CodesLike | None = None, threads: int = 0, **changes: Any
    ) -> Self:
        """Continue a session, or start from an image, array or table, read by `codes` if given."""
        made = cls._of(run_from_file(Path(path), changes, p.THREADS.parse(threads), codes))
        made._source = real_path(Path(path))
        return made

    @classmethod
    def invasion(cls, **setup: Any) -> Self:
        """The first replica of `invade`, at step 0. Its walls open at step `settle`."""
        return cls._of(Run(invasion_of(setup).record()))

    @classmethod
    def _of(cls, run: Run) -> Self:
        made = cls.__new__(cls)
        made._run = run
        return made

    def run(self, mcs: int, *, discard: int = 0, progress: Watch = False) -> Summary:
        """Add `mcs` steps and average over all but the first `discard`.

        After an interrupt, the simulation stands at the last step that was done, and can go on.
        """
        measurement = Measurement(self._run, p.MCS.parse(mcs), p.DISCARD.parse(discard))
        with watching(progress, "MCS") as report:
            measurement.carry_out(report)
        return measurement.summary()

    def update(self, **changes: Any) -> None:
        """Change parameters, other than size and start, from the next step on."""
        if "start" in changes:
            raise InputError("the start of a running lattice cannot change; paint it instead")
        self._run.update(changes)

    def paint(self, cells: ArrayLike, *, x: int = 0, y: int = 0) -> None:
        """Write a block of codes with its top left corner at (x, y). The edges clip it."""
        codes = cell_codes(cells, self.model)
        self._run.paint("cells", parse_whole(y, "y"), parse_whole(x, "x"), codes)

    def close_walls(self, regions: ArrayLike | None = None) -> None:
        """Block imitation between regions: labels from 0 to 254, in the lattice's shape."""
        if regions is not None:
            labels = region_labels(regions)
            if labels.shape != self._run.settings.shape:
                raise InputError(f"regions must have the shape {self._run.settings.shape}")
            self._run.paint("regions", 0, 0, labels)
        self._run.set_walls(True)

    def open_walls(self) -> None:
        self._run.set_walls(False)

    def seek(self, mcs: int, *, progress: Watch = False) -> None:
        """Return to an earlier step, exactly. Running replays; any change starts a new branch."""
        with watching(progress, "MCS") as report:
            self._run.seek(p.MCS.parse(mcs), report)

    def save(self, path: FilePath) -> None:
        """Write a session, which the window and `tolgui run --from` open."""
        save_session(Path(path), [self._run.record()])

    def export_cells(self, path: FilePath) -> None:
        """Write the cells as an image, an .npy array or a text grid, by the suffix."""
        write_grid(Path(path), self.cells, self.model)

    def export_series(self, path: FilePath) -> None:
        """Write `history` as CSV."""
        write_series(Path(path), self._run.record())

    def export_movie(
        self,
        path: FilePath,
        *,
        first: int | None = None,
        last: int | None = None,
        progress: Watch = False,
        **options: Unpack[MovieKeywords],
    ) -> int:
        """Replay the run, or its times `first` to `last`, into a movie. Returns the frame count.

        In an invasion, times count from the opening of the walls.
        """
        from tolgui.files.movie.options import MovieOptions  # these two are slow to load
        from tolgui.files.movie.recorder import render_movie

        if self._source and is_frame(self._source, Path(path)):
            raise InputError(f"the frames of {path} would replace the input, {self._source.name}")
        chosen = MovieOptions.of(options)
        with watching(progress, "MCS") as report:
            return render_movie(
                self._run.record(), path, chosen, first=first, last=last, progress=report
            )

    def export_panel(
        self, path: FilePath, times: Sequence[int] | None = None, *, progress: Watch = False
    ) -> None:
        """Draw snapshots at these times, or at some that suit the run, as PDF, SVG or PNG."""
        from tolgui.figures.snapshots import save_panel

        with watching(progress, "MCS") as report:
            save_panel(self._run.record(), path, times, progress=report)

    def plot(self, ax: Any = None, *, log_time: bool = False, palette: str = "paper") -> Any:
        """Draw the fractions over time on `ax`, and on a second of a pair the payoff.

        Without `ax`, both go on a new figure. Returns the axes.
        """
        from tolgui.figures.series import SeriesPlot

        show = "fractions" if ax is not None and np.size(ax) == 1 else "both"
        return SeriesPlot(self._run.record(), log_time=log_time, show=show).on(ax, palette)

    def plot_cells(
        self,
        ax: Any = None,
        *,
        times: Sequence[int] | None = None,
        palette: str = "paper",
        progress: Watch = False,
    ) -> Any:
        """Draw the lattice as it is, or at each of `times` on as many axes. Returns the axes."""
        from tolgui.experiments.stills import take_stills
        from tolgui.figures.snapshots import SnapshotGrid

        wanted = [self._run.t] if times is None else times
        with watching(progress, "MCS") as report:
            stills = take_stills(self._run.record(), wanted, progress=report)
        return SnapshotGrid(stills).on(ax, palette)

    def __repr__(self) -> str:
        caption = self._run.settings.caption()
        return f"<Simulation of {self.model.name!r}, {caption}: {self.phase} after {self.mcs} MCS>"

    def _repr_html_(self) -> str:
        from tolgui.api.card import card_html

        return card_html(self._run)

    @property
    def model(self) -> Model:
        return self._run.settings.model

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
        """A copy, of shape (height, width), of indices into `model.strategies`."""
        return self._run.lattice.read()

    @property
    def payoffs(self) -> NDArray[np.float64]:
        """Each player's payoff per game, in the shape of `cells`."""
        return self._run.lattice.payoffs()

    @property
    def fractions(self) -> dict[str, float]:
        return self.model.by_name(self._run.lattice.counts / self._run.settings.sites)

    @property
    def mean_payoff(self) -> float:
        """Per game."""
        return self._run.lattice.mean_payoff

    @property
    def phase(self) -> str:
        return self.model.phase_name(self._run.lattice.counts)

    @property
    def history(self) -> dict[str, NDArray[np.float64]]:
        """Arrays named mcs, each strategy, and payoff. The middle of a long run is thinned."""
        return dict(zip(columns(self.model), self._run.history.rows().T.copy(), strict=True))
