"""`tolgui invade`: let two phases compete. With no flags it is Fig. 5."""

import argparse
import contextlib
from pathlib import Path
from typing import Any

import numpy as np

from tolgui.base.errors import InputError
from tolgui.base.progress import Progress
from tolgui.cli import flags, output
from tolgui.cli.movie import add_movie_flags, recorder_for
from tolgui.experiments.invasion import setup as s
from tolgui.experiments.invasion.contest import Contest
from tolgui.experiments.invasion.replicas import invade, play
from tolgui.experiments.invasion.result import InvasionResult
from tolgui.experiments.invasion.snapshots import INSET, TIMES, check_stills
from tolgui.files.atomic import check_writable
from tolgui.files.movie.options import MOVIE_PARAMETERS, PALETTE
from tolgui.files.outputs import check_picture_path, write_csv
from tolgui.files.session import read_session
from tolgui.files.session_writer import write_session
from tolgui.lattice.layouts import LAYOUTS
from tolgui.lattice.record import Record
from tolgui.lattice.run import Run
from tolgui.model import parameters as p
from tolgui.model.palette import PALETTES

_LATTICE = tuple(one for one in p.LATTICE_PARAMETERS if one is not p.START)
_CONTEST = tuple(one for one in s.INVASION_PARAMETERS if one is not s.LAYOUT)
_OUTPUTS = {
    "panel": "Draw snapshots in the style of Fig. 5, as PDF, SVG or PNG.",
    "plot": "Draw the territories and the space-time picture, as PDF, SVG or PNG.",
    "series": "Write the territory and the fractions of every replica as CSV.",
    "save": "Save the run that the movie and the panel show, as a session.",
}


def add_flags(parser: argparse.ArgumentParser) -> None:
    flags.add_parameters(
        parser, "contest", (*_CONTEST, s.REPLICAS, p.WORKERS), inner=s.INNER.default.phase
    )
    flags.add_parameters(parser, "game", p.GAME_PARAMETERS)
    flags.add_parameters(parser, "lattice", (*_LATTICE, p.THREADS), size=s.FIGURE_5.size[0])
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
    flags.add_parameters(parser, "panel", (TIMES, INSET))
    add_movie_flags(parser)


def execute(args: argparse.Namespace) -> int:
    setup, count = _setup(args), flags.value(args, s.REPLICAS)
    workers = flags.value(args, p.WORKERS) or flags.value(args, p.THREADS)
    _check_outputs(args, setup)
    with output.progress_bar("MCS") as progress:
        played = _show_one(args, setup, count, progress)
    with output.progress_bar("replicas") as progress:
        result = invade(setup, count, workers=workers, progress=progress, done=played)
    output.report(args, result.to_json(), _text(result))
    if not result.contests:
        return output.FAILED
    _write_results(args, result)
    return output.DONE


def _setup(args: argparse.Namespace) -> s.Invasion:
    values: dict[str, Any] = _read(args.source) if args.source else {"settings": s.FIGURE_5}
    changes = flags.given(args, (*p.GAME_PARAMETERS, *_LATTICE))
    if args.layout in LAYOUTS:
        values |= {"layout": args.layout, "regions": None}
    elif args.layout is not None:
        if not Path(args.layout).is_file():
            raise InputError(
                f"layout must be one of {', '.join(LAYOUTS)} or a session file, not {args.layout!r}"
            )
        values["regions"] = read_session(Path(args.layout)).now.regions()
    values["settings"] = values["settings"].updated(changes)
    setup = s.Invasion(**(values | flags.given(args, _CONTEST)))
    if changes.get("size", setup.settings.size) != setup.settings.size:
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
    paths = [path for name in (*_OUTPUTS, "movie") if (path := getattr(args, name))]
    for path in paths:
        check_writable(path)
    inputs = {Path(name).resolve() for name in (args.source, args.layout) if name}
    if len({path.resolve() for path in paths} - inputs) < len(paths):
        raise InputError("each output must have a file of its own, and none may be an input")
    flags.given(args, (*MOVIE_PARAMETERS, TIMES, INSET))
    for path in filter(None, (args.panel, args.plot)):
        check_picture_path(path)
    if args.panel:
        check_stills(setup.record(), flags.value(args, TIMES), flags.value(args, INSET))


def _show_one(
    args: argparse.Namespace, setup: s.Invasion, count: int, progress: Progress
) -> list[Contest]:
    """Play replicas until one is a real contest, which the movie, panel and session then show."""
    played: list[Contest] = []
    while (args.movie or args.panel or args.save) and len(played) < count:
        replica = setup.replica(len(played))
        run = Run(replica.record(), threads=flags.value(args, p.THREADS))
        recorder = recorder_for(args, run)
        with contextlib.ExitStack() as files:  # also after Ctrl-C
            if args.save:
                files.callback(lambda kept: write_session(args.save, kept.record()), run)
            if recorder:
                files.callback(recorder.close)
            played.append(play(replica, run, [recorder] if recorder else [], progress))
        if not played[-1].lost:
            _write_panel(args, run.record(), progress)
            break
    return played


def _write_panel(args: argparse.Namespace, record: Record, progress: Progress) -> None:
    if args.panel:
        from tolgui.figures.invasion import save_panel

        times, inset = flags.value(args, TIMES), flags.value(args, INSET)
        palette = PALETTES[flags.value(args, PALETTE)]
        save_panel(record, args.panel, times, inset=inset, palette=palette, progress=progress)


def _write_results(args: argparse.Namespace, result: InvasionResult) -> None:
    if args.series:
        write_csv(args.series, result.rows())
    if args.plot:
        from tolgui.figures.invasion_fronts import fronts_figure  # matplotlib is slow to load
        from tolgui.figures.style import save_figure

        save_figure(args.plot, fronts_figure(result))


def _text(result: InvasionResult) -> str:
    setup = result.setup
    names = (name for name in p.PARAMETERS if name not in ("start", "engine"))
    lines = [
        f"{setup.title}: {setup.layout} layout, settled for {setup.settle} MCS",
        f"{setup.settings.caption(*names)}, {result.to_json()['engine']} engine",
        "",
        f"verdict      {result.headline}",
        f"front speed  {result.speed_text or 'none'}",
    ]
    return "\n".join([*lines, "", *result.details()])
