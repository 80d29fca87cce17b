"""`tolgui run`: evolve one lattice. `compare` is made of the same parts."""

import argparse
import contextlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from tolgui.base.errors import Cancelled, InputError
from tolgui.cli import flags, output, plots
from tolgui.cli.movie import add_movie_flags, recorder_for
from tolgui.experiments.measure import Measurement, Summary
from tolgui.files.atomic import real_path
from tolgui.files.command import shell_line
from tolgui.files.formats import MOVIE, TABLE, Format
from tolgui.files.grids.codes import CODES_HELP
from tolgui.files.grids.formats import kind_of
from tolgui.files.library import new_path
from tolgui.files.saving import CELL_SUFFIXES, SAVED, holds_cells_only, save
from tolgui.files.series import streaming_series
from tolgui.files.session import read_summary
from tolgui.files.session_writer import write_session
from tolgui.files.starts import run_from_file
from tolgui.files.streams import is_stream
from tolgui.lattice.lockstep import labels_of
from tolgui.lattice.record import Record
from tolgui.lattice.run import Run
from tolgui.model import parameters as p
from tolgui.model.model import default_model
from tolgui.model.settings import Settings


def add_flags(parser: argparse.ArgumentParser) -> None:
    flags.add_lattice_flags(parser)
    flags.add_parameters(parser, "run", (p.MCS, p.DISCARD))
    files = parser.add_argument_group("files")
    for flag, name, text in (
        ("--from", "source", "A session to continue, or an image, array or table to start from."),
        ("--save", "save", f"Save the session; or the cells alone, as {' '.join(CELL_SUFFIXES)}."),
        ("--series", "series", "Write fractions and payoff as CSV, a row every --every steps."),
    ):
        files.add_argument(flag, dest=name, type=Path, metavar="FILE", help=text)
    files.add_argument("--codes", metavar="VALUE=NAME,…", help=CODES_HELP)
    plots.add_plot_flags(parser)
    add_movie_flags(parser)


def execute(args: argparse.Namespace) -> int:
    check_files(args)
    run = start(args, changes(args))
    [summary], status = carry_out(args, run)
    output.report(args, result(run, summary), _text(summary, run.settings))
    return status


def carry_out(args: argparse.Namespace, run: Run) -> tuple[list[Summary], int]:
    """Advance a run and those abreast of it, and write the files. Also gives the exit status."""
    steps, discard = flags.value(args, p.MCS), flags.value(args, p.DISCARD)
    runs = run.abreast
    labels = labels_of([one.settings for one in runs])
    for one in runs:
        plots.check_plots(args, one.record(), quiet=one is not run)
    measurement, interrupted = Measurement(run, steps, discard), False
    with output.progress_bar("MCS") as progress, contextlib.ExitStack() as files:
        movies = [files.enter_context(movie)] if (movie := recorder_for(args, run, labels)) else []
        series = files.enter_context(_series(args, runs)) if args.series else None
        try:
            measurement.carry_out(progress, movies, series)
        except Cancelled:
            interrupted = True
        _keep(args, runs, interrupted=interrupted)  # first, since a movie takes long to finish
    if args.plot or args.panel:
        records = [one.record() for one in runs]
        plots.write_plots(args, dict(zip(labels, records, strict=True)) if labels else records[0])
    summaries = [measurement.summary(number) for number in range(len(runs))]
    return summaries, output.INTERRUPTED if interrupted else output.DONE


def check_files(args: argparse.Namespace, saved: Format = SAVED) -> None:
    """Only --save may replace the input."""
    outputs = {
        "--save": (args.save, saved),
        "--series": (args.series, TABLE),
        "--movie": (args.movie, MOVIE),
    } | plots.plot_files(args)
    in_place = args.source and args.save and real_path(args.source) == real_path(args.save)
    output.check_files(outputs, [None if in_place else args.source, args.model])


def changes(args: argparse.Namespace) -> dict[str, Any]:
    """The parameters that were given, as text. Without --model, they are of the session's model."""
    continued = args.source and kind_of(args.source) == "session"
    return flags.lattice_texts(
        args, read_summary(args.source).settings.model if continued else None
    )


def start(args: argparse.Namespace, given: Mapping[str, Any]) -> Run:
    threads = flags.value(args, p.THREADS)
    if args.source:
        return run_from_file(args.source, given, threads, args.codes)
    if args.codes is not None:
        raise InputError("--codes says how to read a file, so it needs --from")
    return Run(Record.random(Settings(**given)), threads=threads)


def _series(
    args: argparse.Namespace, runs: Sequence[Run]
) -> contextlib.AbstractContextManager[Callable[..., None]]:
    """Yields `add(steps, run=0)`, which writes to --series."""
    records, every = [run.record() for run in runs], flags.value(args, p.EVERY)
    return output.streaming(args, streaming_series(args.series, records, every))


def _keep(args: argparse.Namespace, runs: Sequence[Run], *, interrupted: bool) -> None:
    """Write --save. If that fails, or an interrupt leaves no session, one goes to the library."""
    if not (args.save or interrupted):
        return
    records, kept, failed = [run.record() for run in runs], None, bool(args.save)
    if args.save:
        with output.writing(args):
            save(args.save, records)
            failed = False
            kept = None if holds_cells_only(args.save) or is_stream(args.save) else args.save
    if (interrupted or failed) and not kept:
        with output.writing(args):
            name = f"{'Interrupted' if interrupted else 'Rescued'}: {runs[0].settings.caption()}"
            write_session(path := new_path(name), records, name)
            kept = path
    if (interrupted or failed) and kept:
        what = "interrupted" if interrupted else "the run is kept"
        output.tell(
            f"{what} at step {runs[0].mcs}; continue with {shell_line(['--from', str(kept)])}"
        )


def result(run: Run, summary: Summary) -> dict[str, Any]:
    return asdict(summary) | {"settings": run.settings.to_json()}


def caption(settings: Settings, *varied: str) -> str:
    unsaid = {p.START.name, p.ENGINE.name, *(one.name for one in p.VARIATIONS)}
    unsaid -= {*settings.caption_names()}
    said = {
        name: value for name, value in settings.values().items() if name not in {*unsaid, *varied}
    }
    model = {} if settings.model == default_model() else {"model": settings.model}
    return settings.describe(model | said)


def _text(summary: Summary, settings: Settings) -> str:
    return (
        f"{caption(settings)}\n"
        f"phase        {summary.phase} after {summary.mcs} MCS on the {summary.engine} engine\n"
        f"fractions    {output.fractions_text(summary.fractions)}\n"
        f"mean         {output.fractions_text(summary.mean_fractions)}\n"
        f"mean payoff  {summary.mean_payoff:.4f}"
    )
