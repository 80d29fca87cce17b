"""`tolgui trace`: the lines of a phase diagram, through points with error bars."""

import argparse
from pathlib import Path

from tolgui.cli import flags, output
from tolgui.cli.locate import add_search_flags, search, search_texts, settings_json
from tolgui.experiments.trace.plan import SCAN, Trace, Traced
from tolgui.files.formats import PICTURE, STORE, TABLE
from tolgui.files.outputs import write_csv


def add_flags(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Give two numbers of the game as intervals low:high, and a third as a list for panels. "
        "Example: tolgui trace --r 2:5 --gamma 0.02:1 --threshold 1,2 --precision 0.03 --plot a.pdf"
    )
    files = add_search_flags(parser, "Draw the diagram as PDF, SVG or PNG.")
    files.add_argument("--csv", type=Path, metavar="FILE", help="Write a row for each point.")
    flags.add_parameters(parser, "tracing", (SCAN,))


def execute(args: argparse.Namespace) -> int:
    plan = Trace(scan=flags.value(args, SCAN), **search_texts(args))
    files = {"--out": (args.out, STORE), "--plot": (args.plot, PICTURE), "--csv": (args.csv, TABLE)}
    output.check_files(files, [args.model])
    return search(args, plan, lambda traced: _finish(args, traced))


def _finish(args: argparse.Namespace, traced: Traced) -> None:
    if args.csv:
        with output.writing(args):
            write_csv(args.csv, traced.rows(), traced.columns())
    if args.plot:
        from tolgui.figures.traced import TracedPlot  # matplotlib is slow to load

        with output.writing(args):
            TracedPlot(traced).save(args.plot)
    result = {"phases": traced.phases, "points": traced.rows()} | settings_json(traced.plan)
    output.report(args, result, "\n".join([traced.plan.caption(), *traced.describe(), str(traced)]))
