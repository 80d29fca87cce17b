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
from tolgui.experiments.jobs.study import own_store, run_plan
from tolgui.experiments.stills import take_stills
from tolgui.experiments.sweep.diagram import load_diagrams
from tolgui.experiments.sweep.driver import run_sweep
from tolgui.experiments.sweep.plan import Sweep
from tolgui.experiments.sweep.results import read_sweep
from tolgui.experiments.trace.plan import Trace
from tolgui.figures import panels
from tolgui.figures.catalog import FIGURES, NUMBER, QUALITY, companions
from tolgui.figures.page import Page
from tolgui.figures.recipes import SIMPLEX_GAMES, plans_of
from tolgui.figures.simplex import portrait_rows
from tolgui.figures.snapshots import SnapshotGrid
from tolgui.figures.style import drawing, save_figure
from tolgui.figures.traced import TracedPlot
from tolgui.files.atomic import atomic_path, check_writable
from tolgui.files.outputs import write_csv
from tolgui.files.provenance import provenance
from tolgui.mixed.flow import Flow
from tolgui.mixed.portrait import portrait
from tolgui.model.model import default_model
from tolgui.model.palette import DEFAULT_PALETTE


@dataclass(frozen=True)
class PaperFigure:
    build: Callable[[str], Figure]  # a new one, in the palette of that name
    rows: list[dict[str, Any]]  # the data, with the same keys in each
    settings: dict[str, Any]
    summary: str
    failed: int = 0  # points with a failed run

    def draw(self, palette: str = DEFAULT_PALETTE) -> Figure:
        with drawing():
            return self.build(palette)

    def save(self, path: str | PathLike[str], palette: str = DEFAULT_PALETTE) -> None:
        """Write the picture, and beside it the data as .csv and the settings as .json."""
        table, settings = companions(Path(path))
        for one in (table, settings):
            check_writable(one)
        save_figure(Path(path), self.draw(palette), provenance(default_model(), self.settings))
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
    how = {"workers": workers, "scheduler": scheduler}
    sweeps = {}
    for name, plan in plans_of(number, quality).items():
        if isinstance(plan, Trace):  # which stands alone
            return _traced(about, name, plan, folder, how, progress)
        sweeps[name] = plan
    return _swept(about, sweeps, folder, how, progress)


def _traced(
    about: dict[str, Any],
    name: str,
    plan: Trace,
    folder: str | Path,
    how: dict[str, Any],
    progress: Progress,
) -> PaperFigure:
    traced = run_plan(plan, own_store(plan, folder), progress=progress, **how)
    return PaperFigure(
        lambda palette: TracedPlot(traced).figure(Page(palette=palette)),
        [{"series": name} | row for row in traced.rows()],
        about | {"method": plan.method, "sweeps": {}, "traces": {name: plan.to_json()}},
        str(traced),
    )


def _swept(
    about: dict[str, Any],
    sweeps: dict[str, Sweep],
    folder: str | Path,
    how: dict[str, Any],
    progress: Progress,
) -> PaperFigure:
    paths = {name: own_store(sweep, folder) for name, sweep in sweeps.items()}
    ends = {}
    for name, sweep in sweeps.items():
        ends[name] = run_sweep(sweep, paths[name], progress=_named(progress, name), **how)
    series = {name: load_diagrams(path) for name, path in paths.items()}
    rows = [{"series": name} | row for name, path in paths.items() for row in read_sweep(path)]
    blank = dict.fromkeys(key for row in rows for key in row)
    return PaperFigure(
        lambda _: _draw(about["figure"], series),
        [blank | row for row in rows],
        about | {"method": Sweep.method, "sweeps": {n: s.to_json() for n, s in sweeps.items()}},
        "; ".join(f"{name}: {end}" for name, end in ends.items()),
        sum(end.failed for end in ends.values()),
    )


def _named(progress: Progress, name: str) -> Progress:
    return lambda done, total, text: progress(done, total, f"{text} ({name})")


def _draw(number: int, series: panels.Series) -> Figure:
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
        lambda palette: SnapshotGrid(stills).figure(Page("page", palette)),
        result.rows(),
        about | outcome | {"snapshots": stills.rows(), "inset": inset},
        outcome["summary"],
    )
