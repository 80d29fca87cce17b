"""`tolgui invade`: let two phases compete. With no flags it is Fig. 5."""

import argparse
from pathlib import Path
from typing import Any

import numpy as np

from tolgui.base.errors import InputError
from tolgui.base.progress import Progress
from tolgui.cli import flags, output, plots
from tolgui.cli.movie import add_movie_flags, recorder_for
from tolgui.experiments.invasion import setup as s
from tolgui.experiments.invasion.contest import Contest
from tolgui.experiments.invasion.replicas import invade, play
from tolgui.experiments.invasion.result import InvasionResult
from tolgui.files.formats import MOVIE, SESSION, TABLE
from tolgui.files.movie.options import MOVIE_PARAMETERS
from tolgui.files.outputs import write_csv
from tolgui.files.session import read_session
from tolgui.files.session_writer import write_session
from tolgui.lattice.layouts import LAYOUTS
from tolgui.lattice.run import Run
from tolgui.lattice.tiling import engine_for
from tolgui.model import parameters as p

_LATTICE = tuple(one for one in p.LATTICE_PARAMETERS if one is not p.START)
_CONTEST = tuple(one for one in s.INVASION_PARAMETERS if one is not s.LAYOUT)
_OUTPUTS = {
    "series": "Write the territory and the fractions of every replica as CSV.",
    "save": "Save the run that the movie and the panel show, as a session.",
}


def add_flags(parser: argparse.ArgumentParser) -> None:
    example = dict.fromkeys(("inner", "outer", "size"), "from the model's example")
    flags.add_parameters(parser, "contest", (*_CONTEST, s.REPLICAS, p.WORKERS), **example)
    flags.add_game_flags(parser)
    flags.add_parameters(parser, "lattice", (*_LATTICE, p.THREADS), **example)
    ground = parser.add_argument_group("ground")
    ground.add_argument(
        "--layout",
        metavar="NAME|FILE",
        help=f"{', '.join(LAYOUTS)}, or a session whose painted regions hold the inner phase. "
        f"Default: {s.LAYOUT.default}.",
    )
    ground.add_argument(
        "--from",
        dest="source",
        type=Path,
        metavar="FILE",
        help="Take the parameters, the regions and any invasion set-up from a session.",
    )
    files = parser.add_argument_group("files")
    for name, text in _OUTPUTS.items():
        files.add_argument(f"--{name}", type=Path, metavar="FILE", help=text)
    plots.add_plot_flags(parser, "Draw the territories and the space-time picture")
    add_movie_flags(parser)


def execute(args: argparse.Namespace) -> int:
    setup, count = _setup(args), flags.value(args, s.REPLICAS)
    workers = flags.value(args, p.WORKERS) or flags.value(args, p.THREADS)
    _check_outputs(args, setup)
    played = _show_one(args, setup, count)
    with output.progress_bar("replicas") as progress:
        result = invade(
            setup, count, workers=workers, progress=progress, done=played, keep_partial=True
        )
    if result.contests:
        _write_results(args, result)
    output.report(args, result.to_json(), _text(result))
    if result.missing:
        return output.INTERRUPTED
    return output.DONE if result.contests else output.FAILED


def _setup(args: argparse.Namespace) -> s.Invasion:
    values: dict[str, Any] = _read(args.source) if args.source else {}
    stored = values.pop("settings", None)
    changes = flags.lattice_texts(args, stored and stored.model)
    settings = (stored or s.example_settings(changes.get("model"))).updated(changes)
    if stored and stored.model.strategies != settings.model.strategies:
        values = {name: value for name, value in values.items() if name not in ("inner", "outer")}
    if args.layout in LAYOUTS:
        values |= {"layout": args.layout, "regions": None}
    elif args.layout is not None:
        if not Path(args.layout).is_file():
            raise InputError(
                f"layout must be one of {', '.join(LAYOUTS)} or a session file, not {args.layout!r}"
            )
        values["regions"] = read_session(Path(args.layout)).now.regions()
    typed = {one.name: text for one in _CONTEST if (text := getattr(args, one.name)) is not None}
    setup = s.Invasion(settings=settings, **(values | typed))
    if "size" in changes and settings.size != setup.settings.size:
        painted = p.SIZE.format(setup.settings.size)
        raise InputError(f"size must be {painted}, that of the painted regions, or be left out")
    return setup


def _read(path: Path) -> dict[str, Any]:
    record = read_session(path)
    stored, regions = s.Invasion.of(record), record.now.regions()
    values = (vars(stored) if stored else {}) | {"settings": record.now.settings}
    if regions.any() and not (stored and np.array_equal(regions, stored.ground())):
        values["regions"] = regions
    return values


def _check_outputs(args: argparse.Namespace, setup: s.Invasion) -> None:
    own = {
        "--series": (args.series, TABLE),
        "--save": (args.save, SESSION),
        "--movie": (args.movie, MOVIE),
    }
    layout = None if args.layout in LAYOUTS else args.layout
    output.check_files(own | plots.plot_files(args), inputs=[args.source, layout])
    flags.given(args, MOVIE_PARAMETERS)
    plots.check_plots(args, setup.record())


def _show_one(args: argparse.Namespace, setup: s.Invasion, count: int) -> list[Contest]:
    """Play replicas until one is a real contest, which the movie, panel and session then show."""
    played: list[Contest] = []
    while (args.movie or args.panel or args.save) and len(played) < count:
        replica = setup.replica(len(played))
        run = Run(replica.record(), threads=flags.value(args, p.THREADS))
        with output.progress_bar("MCS") as progress:
            played.append(_play(args, replica, run, progress))
        if not played[-1].lost:
            plots.write_panel(args, run.record())
            break
    return played


def _play(args: argparse.Namespace, setup: s.Invasion, run: Run, progress: Progress) -> Contest:
    recorder = recorder_for(args, run)
    try:
        return play(setup, run, [recorder] if recorder else [], progress)
    finally:  # also after Ctrl-C
        if args.save:
            with output.writing(args):
                write_session(args.save, run.record())
        if recorder:
            with output.writing(args):
                recorder.close()


def _write_results(args: argparse.Namespace, result: InvasionResult) -> None:
    if args.series:
        with output.writing(args):
            write_csv(args.series, result.rows())
    if args.plot:
        from tolgui.figures.invasion import FrontsPlot  # matplotlib is slow to load

        with output.writing(args):
            FrontsPlot(result).save(args.plot, plots.page_of(args))


def _text(result: InvasionResult) -> str:
    setup, settings = result.setup, result.setup.settings
    names = (name for name in settings.parameters if name not in ("start", "engine"))
    lines = [
        f"{setup.title}: {setup.layout} layout, settled for {setup.settle} MCS",
        f"{setup.model.name}: {settings.caption(*names)}, {engine_for(settings)} engine",
        "",
        f"verdict      {result.headline}",
        f"front speed  {result.speed_text or 'none'}",
    ]
    return "\n".join([*lines, "", *result.details()])
