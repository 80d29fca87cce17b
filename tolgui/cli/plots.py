"""The flags that draw a run: its time series, and snapshots."""

import argparse
from collections.abc import Mapping
from pathlib import Path

from tolgui.base.errors import InputError
from tolgui.cli import flags, output
from tolgui.experiments.stills import (
    INSET,
    TIMES,
    check_stills,
    default_times,
    take_stills,
    usual_inset,
)
from tolgui.figures.page import FIGURE_SIZE, Page
from tolgui.files.formats import PICTURE, Format
from tolgui.files.movie.options import PALETTE
from tolgui.lattice.record import Record

_SERIES = "Draw the fractions and the payoff over time"


def add_plot_flags(parser: argparse.ArgumentParser, plot: str = _SERIES) -> None:
    """`plot` says what --plot draws, if not the time series. --palette is among the movie flags."""
    shown = {"inset": "auto in an invasion, otherwise none"}
    group = flags.add_parameters(parser, "figures", (TIMES, INSET, FIGURE_SIZE), **shown)
    for flag, text in (("--plot", plot), ("--panel", "Draw snapshots at --times")):
        group.add_argument(flag, type=Path, metavar="FILE", help=f"{text}, as PDF, SVG or PNG.")
    if plot == _SERIES:
        group.add_argument("--log-time", action="store_true", help="Logarithmic time in --plot.")


def plot_files(args: argparse.Namespace) -> dict[str, tuple[Path | None, Format]]:
    """For `output.check_files`."""
    return {"--plot": (args.plot, PICTURE), "--panel": (args.panel, PICTURE)}


def page_of(args: argparse.Namespace) -> Page:
    return Page(flags.value(args, FIGURE_SIZE), flags.value(args, PALETTE))


def check_plots(args: argparse.Namespace, record: Record, *, quiet: bool = False) -> None:
    """Refuse before the work what could not be drawn of this run."""
    page_of(args)
    times, inset = flags.value(args, TIMES), flags.value(args, INSET)
    if args.panel:
        check_stills(record, times, inset)
    if getattr(args, "log_time", False) and not args.plot:
        raise InputError("--log-time needs --plot FILE")
    if (args.times or args.inset) and not (args.panel or quiet):
        output.tell("--times and --inset do nothing without --panel FILE")


def write_plots(args: argparse.Namespace, runs: Record | Mapping[str, Record]) -> None:
    """Several runs come by their labels."""
    if args.plot:
        from tolgui.figures.series import SeriesPlot  # matplotlib is slow to load

        with output.writing(args):
            SeriesPlot(runs, log_time=args.log_time).save(args.plot, page_of(args))
    write_panel(args, runs)


def write_panel(args: argparse.Namespace, runs: Record | Mapping[str, Record]) -> None:
    if not args.panel:
        return
    from tolgui.figures.snapshots import SnapshotGrid

    records = {"": runs} if isinstance(runs, Record) else runs
    times = flags.value(args, TIMES) or default_times(list(records.values()))
    with output.writing(args), output.progress_bar("MCS") as progress:
        stills = {
            label: take_stills(record, times, args.inset or usual_inset(record), progress)
            for label, record in records.items()
        }
        SnapshotGrid(stills).save(args.panel, page_of(args))
