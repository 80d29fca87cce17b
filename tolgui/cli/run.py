"""`tolgui run`: evolve one lattice."""

import argparse
import contextlib
import sys
from dataclasses import asdict
from pathlib import Path

from tolgui.base.errors import Cancelled, InputError
from tolgui.cli import flags, output
from tolgui.cli.movie import add_movie_flags, recorder_for
from tolgui.experiments.measure import Measurement, Summary
from tolgui.files.atomic import check_writable
from tolgui.files.grids.exchange import SUFFIXES, write_grid
from tolgui.files.library import new_path
from tolgui.files.series import streaming_series
from tolgui.files.session_writer import write_session
from tolgui.files.starts import run_from_file
from tolgui.lattice.record import Record
from tolgui.lattice.run import Run
from tolgui.model import parameters as p
from tolgui.model.settings import Settings


def add_flags(parser: argparse.ArgumentParser) -> None:
    flags.add_lattice_flags(parser)
    flags.add_parameters(parser, "run", (p.MCS, p.DISCARD))
    files = parser.add_argument_group("files")
    for flag, name, text in (
        (
            "--from",
            "source",
            "A session to continue, or an image, .npy or text grid to start from.",
        ),
        (
            "--save",
            "save",
            f"Save the session; or the cells, if FILE ends in {' '.join(SUFFIXES)}.",
        ),
        ("--series", "series", "Write fractions and payoff as CSV, a row every --every steps."),
    ):
        files.add_argument(flag, dest=name, type=Path, metavar="FILE", help=text)
    add_movie_flags(parser)


def execute(args: argparse.Namespace) -> int:
    steps, discard, every = (flags.value(args, one) for one in (p.MCS, p.DISCARD, p.EVERY))
    _check_outputs(args)
    run = _start(args)
    measurement, status = Measurement(run, steps, discard), output.DONE
    with output.progress_bar("MCS") as progress, contextlib.ExitStack() as files:
        series = args.series and files.enter_context(
            streaming_series(args.series, run.record(), every)
        )
        observers = [recorder] if (recorder := recorder_for(args, run)) else []
        for observer in observers:
            files.callback(observer.close)
        try:
            measurement.carry_out(progress, observers, series.add if series else None)
        except Cancelled:
            status = output.INTERRUPTED
        _save(run, args.save, interrupted=status == output.INTERRUPTED)
    summary = measurement.summary()
    result = asdict(summary) | {"settings": run.settings.to_json()}
    output.report(args, result, _text(summary, run.settings))
    return status


def _check_outputs(args: argparse.Namespace) -> None:
    outputs = [Path(path) for path in (args.save, args.series, args.movie) if path]
    for path in outputs:
        check_writable(path)
    named = [path.resolve() for path in outputs]
    if args.source and args.source.resolve() != (args.save and args.save.resolve()):
        named.append(args.source.resolve())
    if len(set(named)) < len(named):
        raise InputError("--from, --save, --series and --movie must name different files")


def _start(args: argparse.Namespace) -> Run:
    changes, threads = flags.given(args, p.PARAMETERS.values()), flags.value(args, p.THREADS)
    if args.source:
        return run_from_file(args.source, changes, threads)
    return Run(Record.random(Settings(**changes)), threads=threads)


def _save(run: Run, path: Path | None, *, interrupted: bool) -> None:
    """An interrupted run is always kept as a session: in the library, if none was asked for."""
    if path and path.suffix.lower() in SUFFIXES:
        write_grid(path, run.lattice.read(), run.settings.model)
        path = None
    elif path:
        write_session(path, run.record())
    if interrupted:
        if path is None:
            name = f"Interrupted: {run.settings.caption()}"
            write_session(path := new_path(name), run.record(), name)
        print(
            f"tolgui: interrupted at step {run.mcs}; continue with --from {path}", file=sys.stderr
        )


def _text(summary: Summary, settings: Settings) -> str:
    return (
        f"{settings.caption(*(name for name in p.PARAMETERS if name not in ('start', 'engine')))}\n"
        f"phase        {summary.phase} after {summary.mcs} MCS on the {summary.engine} engine\n"
        f"fractions    {output.fractions_text(summary.fractions)}\n"
        f"mean         {output.fractions_text(summary.mean_fractions)}\n"
        f"mean payoff  {summary.mean_payoff:.4f}"
    )
