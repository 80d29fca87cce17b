"""The paper's eight figures: computed, drawn, and saved with their data and settings."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from tolgui._version import __version__
from tolgui.base.progress import Progress, silent
from tolgui.experiments.invasion.replicas import invade
from tolgui.experiments.invasion.setup import Invasion
from tolgui.experiments.jobs.study import own_store
from tolgui.experiments.stills import take_stills
from tolgui.experiments.sweep.diagram import load_diagrams
from tolgui.experiments.sweep.driver import run_sweep
from tolgui.experiments.sweep.plan import METHOD_VERSION
from tolgui.experiments.sweep.results import read_sweep
from tolgui.figures import panels
from tolgui.figures.catalog import FIGURES, NUMBER, QUALITY, companions
from tolgui.figures.diagram import SweepPlot
from tolgui.figures.page import Page
from tolgui.figures.recipes import SIMPLEX_GAMES, sweeps_of
from tolgui.figures.simplex import portrait_rows
from tolgui.figures.snapshots import SnapshotGrid
from tolgui.figures.style import save_figure
from tolgui.files.atomic import atomic_path, check_writable
from tolgui.files.outputs import write_csv
from tolgui.mixed.flow import Flow
from tolgui.mixed.portrait import portrait
from tolgui.model.palette import PAPER, Palette


@dataclass(frozen=True)
class PaperFigure:
    draw: Callable[[Palette], Figure]  # builds a new matplotlib figure
    rows: list[dict[str, Any]]  # the data, with the same keys in each
    settings: dict[str, Any]
    summary: str
    failed: int = 0  # points with a failed run

    def save(self, path: str | PathLike[str], palette: Palette = PAPER) -> None:
        """Write the picture, and beside it the data as .csv and the settings as .json."""
        table, settings = companions(Path(path))
        for one in (table, settings):
            check_writable(one)
        save_figure(Path(path), self.draw(palette))
        write_csv(table, self.rows)
        with atomic_path(settings) as scratch:
            scratch.write_text(json.dumps(self.settings, indent=2) + "\n", encoding="utf-8")


def compute_figure(
    number: int,
    quality: str = QUALITY.default,
    *,
    workers: int = 0,
    scheduler: str = "",
    stores: str | PathLike[str] | None = None,
    progress: Progress = silent,
) -> PaperFigure:
    """Finished runs are kept in the folder `stores`, or else the user's data folder, and reused."""
    number, quality = NUMBER.parse(number), QUALITY.parse(quality)
    about = {"figure": number, "title": FIGURES[number], "quality": quality, "tolgui": __version__}
    if number == 1:
        return _simplex(about, progress)
    if number == 5:
        return _invasion(about, workers, progress)
    folder = "figures" if stores is None else Path(stores).absolute()
    sweeps = sweeps_of(number, quality)
    paths = {name: own_store(sweep, folder) for name, sweep in sweeps.items()}
    ends = {}
    for name, sweep in sweeps.items():
        report = _named(progress, name) if len(sweeps) > 1 else progress
        ends[name] = run_sweep(
            sweep, paths[name], workers=workers, scheduler=scheduler, progress=report
        )
    series = {name: load_diagrams(path) for name, path in paths.items()}
    rows = [{"series": name} | row for name, path in paths.items() for row in read_sweep(path)]
    blank = dict.fromkeys(key for row in rows for key in row)
    return PaperFigure(
        lambda palette: _draw(number, series, palette),
        [blank | row for row in rows],
        about | {"method": METHOD_VERSION, "sweeps": {n: s.to_json() for n, s in sweeps.items()}},
        "; ".join(f"{name}: {end}" for name, end in ends.items()),
        sum(end.failed for end in ends.values()),
    )


def _named(progress: Progress, name: str) -> Progress:
    return lambda done, total, text: progress(done, total, f"{text} ({name})")


def _draw(number: int, series: panels.Series, palette: Palette) -> Figure:
    if number in (2, 4):
        [layers] = series.values()
        return SweepPlot(layers).figure(Page(palette=palette.name))
    if number == 8:
        return panels.against_threshold(series)
    if number == 7:  # the paper shows the two thresholds that hold defectors down
        return panels.against_synergy({**series, "with M": series["with M"][:2]}, "D")
    return panels.against_synergy(series, "payoff")


def _simplex(about: dict[str, Any], progress: Progress) -> PaperFigure:
    flows = {letter: Flow(game, 5) for letter, game in SIMPLEX_GAMES.items()}
    found = {letter: (flow, portrait(flow, progress)) for letter, flow in flows.items()}
    return PaperFigure(
        lambda palette: panels.simplex_figure(list(found.values()), palette),
        [{"panel": letter} | row for letter, pair in found.items() for row in portrait_rows(*pair)],
        about | {"panels": {letter: flow.settings() for letter, flow in flows.items()}},
        "; ".join(f"({k}) {len(one.points)} fixed points" for k, (_, one) in found.items()),
    )


def _invasion(about: dict[str, Any], workers: int, progress: Progress) -> PaperFigure:
    """The paper's own size takes seconds, so both qualities are the same."""
    setup = Invasion()
    result = invade(setup, 10, workers=workers, progress=progress)
    stills = take_stills(setup.record(), (0, 70, 210), "auto", progress)
    inset = stills.close_up and stills.close_up.box
    outcome = result.to_json()
    return PaperFigure(
        lambda palette: SnapshotGrid(stills).figure(Page("page", palette.name)),
        result.rows(),
        about | outcome | {"snapshots": stills.rows(), "inset": inset},
        outcome["summary"],
    )
