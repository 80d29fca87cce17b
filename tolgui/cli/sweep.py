"""`tolgui sweep`: a phase diagram over any slice of the parameters."""

import argparse
import dataclasses
import json
import sys
from collections.abc import Iterable
from itertools import islice
from pathlib import Path
from typing import Any

from tolgui.base.errors import Cancelled, InputError
from tolgui.cli import flags, jobs, output
from tolgui.experiments.jobs.study import stored_plan
from tolgui.experiments.sweep import plan
from tolgui.experiments.sweep.diagram import load_diagrams
from tolgui.experiments.sweep.driver import SweepSummary, run_sweep
from tolgui.experiments.sweep.plan import Sweep
from tolgui.experiments.sweep.points import AUTOMATIC, all_parameters, point_parameters
from tolgui.experiments.sweep.results import column_name, read_sweep
from tolgui.experiments.sweep.rows import quantities
from tolgui.experiments.sweep.values import parse_values
from tolgui.figures.colors import chosen_color
from tolgui.files.formats import PICTURE, STORE, TABLE
from tolgui.files.outputs import write_csv
from tolgui.mixed.outcome import TIME
from tolgui.model import parameters as p
from tolgui.model.model import Model

_OF_A_RUN: tuple[p.Parameter[Any], ...] = p.MCS, p.DISCARD, p.GROUP_SIZE, TIME
_OF_THE_SWEEP: tuple[p.Parameter[Any], ...] = plan.POPULATION, *plan.OPTIONS["lattice"]
_SHOWN = 40  # rows on the terminal, when a file holds them all


def add_flags(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Each number of the game, the lattice and a run may be a list (1,2,3) or a range that "
        "includes its end (2.2:5:0.1). Example: tolgui sweep --r 2.4:4.8:0.3 --gamma 0.05:0.85:0.2 "
        "--size 200 --replicas 2 --refine 1 --out map.sqlite --plot map.pdf"
    )
    flags.add_lattice_flags(parser, lone_rule="no-synergy, or loner if well-mixed", threads=1)
    flags.add_parameters(parser, "a run", _OF_A_RUN, **AUTOMATIC)
    flags.add_parameters(parser, "sweep", _OF_THE_SWEEP).add_argument(
        "--color",
        metavar="phase|payoff|STRATEGY",
        help="What --plot shows. Default: phase, or payoff in a map with mutation.",
    )
    jobs.add_job_flags(parser, estimate=True)
    files = parser.add_argument_group("files")
    files.add_argument(
        "--out",
        type=Path,
        metavar="STORE",
        help="Keep every run in this SQLite file, and resume it.",
    )
    files.add_argument(
        "--resume",
        type=Path,
        metavar="STORE",
        help="Like --out, with the settings taken from the store: to finish, export or plot it.",
    )
    files.add_argument("--csv", type=Path, metavar="FILE", help="Write a row for each point.")
    files.add_argument(
        "--plot", type=Path, metavar="FILE", help="Draw the diagram as PDF, SVG or PNG."
    )


class _Incomplete(Exception):
    """Ends the command in a way that keeps its store."""


def execute(args: argparse.Namespace) -> int:
    sweep, unused = _sweep(args)
    _check_files(args, sweep)
    options = jobs.job_options(args)
    if args.estimate:
        jobs.announce(args, [sweep])
        return output.DONE

    def started() -> None:
        if unused:
            print(f"No effect on a {sweep.population} sweep: {' '.join(unused)}", file=sys.stderr)
        jobs.announce(args, [sweep])

    try:
        with jobs.working_store(sweep, args.out or args.resume) as store:
            with output.progress_bar("points") as bar:
                summary = run_sweep(sweep, store, progress=jobs.after(started, bar), **options)
            _write_files(args, store)
            _report(args, sweep, store, summary)
            if summary.failed or args.output_failed:
                raise _Incomplete(_what_failed(store, summary))
    except Cancelled:
        return jobs.interrupted()
    except _Incomplete as error:
        output.tell(error)
        return output.FAILED
    return output.DONE


def _what_failed(store: Path, summary: SweepSummary) -> str:
    if not summary.failed:
        return "the runs are kept, so the same sweep only writes its files again"
    cause = next(row["note"] for row in read_sweep(store) if row["status"] == "failed")
    where = f"at {summary.failed:,} of the points"
    return f"runs failed {where} ({cause}); the same command tries them again"


def _given(args: argparse.Namespace) -> dict[str, Any]:
    """With --resume, a flag that differs from the store's is refused as it is with --out."""
    own = {one.name: getattr(args, one.name) for one in (*_OF_A_RUN, *_OF_THE_SWEEP)}
    own = {name: text for name, text in own.items() if text is not None}
    if not args.resume:
        return flags.lattice_texts(args) | own
    if args.out:
        raise InputError("give either --out or --resume, not both")
    held = stored_plan(args.resume, Sweep)
    given = flags.lattice_texts(args, held.model) | own
    if given.get("model", held.model) != held.model:
        raise InputError(f"{args.resume} holds its own model; leave out --model")
    return held.to_json() | {"model": held.model} | given


def _sweep(args: argparse.Namespace) -> tuple[Sweep, list[str]]:
    """Also the flags given that belong to the other kind of population."""
    given = _given(args)
    model = Model.load(given.pop("model", None))
    population = plan.POPULATION.parse(given.pop("population", plan.POPULATION.default))
    own = (*point_parameters(model, population).values(), *plan.OPTIONS[population])
    known = (*all_parameters(model).values(), *plan.OPTIONS["lattice"])
    unused = [one for one in known if one.name in given and one not in own]
    for one in unused:
        if len(parse_values(one, given.pop(one.name))) > 1 or population == "lattice":
            other = "mixed" if population == "lattice" else "lattice"
            raise InputError(f"--{one.word} needs --population {other}")
    return Sweep(population, model=model, **given), [f"--{one.word}" for one in unused]


def _check_files(args: argparse.Namespace, sweep: Sweep) -> None:
    chosen_color(sweep, args.color)
    if args.plot:
        from tolgui.figures.diagram import check_panels  # matplotlib is slow to load

        check_panels(sweep)
    files = {"--out": (args.out, STORE), "--csv": (args.csv, TABLE), "--plot": (args.plot, PICTURE)}
    output.check_files(files, [args.model, args.resume])


def _write_files(args: argparse.Namespace, store: Path) -> None:
    if args.csv:
        with output.writing(args):
            write_csv(args.csv, read_sweep(store))
    if args.plot:
        from tolgui.figures.diagram import SweepPlot

        with output.writing(args):
            SweepPlot(load_diagrams(store), args.color).save(args.plot)


def _report(args: argparse.Namespace, sweep: Sweep, store: Path, summary: SweepSummary) -> None:
    model = sweep.model
    if args.json:  # written a row at a time, so that memory stays flat
        settings = sweep.to_json() | {"model": model.key or model.text}
        print(json.dumps(dataclasses.asdict(summary) | {"settings": settings})[:-1], end="")
        print(', "rows": [', end="")
        for n, row in enumerate(read_sweep(store)):
            fractions = {"fractions": {name: row[name] for name in model.strategies}}
            print(", " * (n > 0) + json.dumps(row | fractions), end="")
        print("]}")
        return
    numbers = quantities(model)
    columns = (*(column_name(sweep, n) for n in (*sweep.layered, *sweep.plane)), "phase", *numbers)
    most = _SHOWN if args.out or args.resume or args.csv or args.plot else None
    print(sweep.caption(), _line(columns), sep="\n")
    for row in islice(read_sweep(store), most):
        row["phase"] = "all" if row["phase"] and row["mutation"] else row["phase"]
        cells = (f"{row[n]:.4f}" if n in numbers and row["phase"] else row[n] for n in columns)
        print(_line(cells) + _remark(row))
    if most and summary.points > most:
        print(f"... and {summary.points - most:,} more")
    if sweep.mutating:
        print(plan.NO_EXTINCTION)
    print(f"{summary}. Runs computed now: {summary.runs_computed:,}.")


def _line(cells: Iterable[object]) -> str:
    return " ".join(f"{'' if cell is None else cell!s:>9}" for cell in cells)


def _remark(row: dict[str, Any]) -> str:
    return {"sure": "", "unsure": f"  unsure: {row['doubt']}"}.get(row["status"], "  failed")
