"""`tolgui sweep`: a phase diagram over any slice of the parameters."""

import argparse
import dataclasses
import functools
import json
import sys
from collections.abc import Callable, Iterable
from itertools import islice
from pathlib import Path
from typing import Any

from tolgui.base.errors import Cancelled, InputError
from tolgui.base.progress import Progress
from tolgui.cli import flags
from tolgui.cli.output import DONE, FAILED, INTERRUPTED, progress_bar, report
from tolgui.experiments.sweep import plan
from tolgui.experiments.sweep.driver import SweepSummary, run_sweep
from tolgui.experiments.sweep.estimate import estimate
from tolgui.experiments.sweep.plan import Sweep
from tolgui.experiments.sweep.results import own_store, read_sweep, stored_sweep
from tolgui.experiments.sweep.values import parse_values
from tolgui.experiments.sweep.verdict import QUANTITIES
from tolgui.figures.colors import COLOR_BY
from tolgui.files.atomic import check_writable
from tolgui.files.outputs import check_picture_path, write_csv
from tolgui.mixed.outcome import TIME
from tolgui.model import parameters as p
from tolgui.model.strategies import LETTERS

_ALL = {**plan.BY_NAME, **{one.name: one for one in plan.OPTIONS["lattice"]}}
_SHOWN = 40  # rows on the terminal, when a file holds them all


def add_flags(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Each number of the game, the lattice and a run may be a list (1,2,3) or a range that "
        "includes its end (2.2:5:0.1). Example: tolgui sweep --r 2.4:4.8:0.3 --gamma 0.05:0.85:0.2 "
        "--size 200 --replicas 2 --refine 1 --out map.sqlite --plot map.pdf"
    )
    flags.add_lattice_flags(parser, lone_rule="no-synergy, or loner if well-mixed", threads=1)
    flags.add_parameters(parser, "a run", (p.MCS, p.DISCARD, p.GROUP_SIZE, TIME), **plan.AUTOMATIC)
    flags.add_parameters(parser, "sweep", (plan.POPULATION, *plan.OPTIONS["lattice"], COLOR_BY))
    add_worker_flags(parser)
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


def add_worker_flags(parser: argparse.ArgumentParser) -> None:
    flags.add_parameters(parser, "computing", [p.WORKERS])
    parser.add_argument(
        "--scheduler",
        default="",
        metavar="ADDRESS",
        help="Use the workers of a dask scheduler: tcp://HOST:8786, or its scheduler file.",
    )
    parser.add_argument(
        "--estimate", action="store_true", help="Say how long it would take, and compute nothing."
    )


def announce(args: argparse.Namespace, sweeps: Iterable[Sweep]) -> None:
    """Tell how long the work will take: for a cluster, on one core."""
    guess = estimate(*sweeps, workers=1 if args.scheduler else flags.value(args, p.WORKERS))
    if args.estimate:
        report(args, dataclasses.asdict(guess), str(guess))
    elif guess.runs:
        print(f"Estimate for {guess}", file=sys.stderr)


def interrupted() -> int:
    print(
        "tolgui: interrupted; finished runs are saved, and the same command resumes",
        file=sys.stderr,
    )
    return INTERRUPTED


def execute(args: argparse.Namespace) -> int:
    if args.resume:
        _take_settings(args)
    sweep, unused = _sweep(args)
    _check_files(args, sweep)
    how = {"workers": flags.value(args, p.WORKERS), "threads": 1} | flags.given(args, [p.THREADS])
    if args.estimate:
        announce(args, [sweep])
        return DONE
    store = args.out or own_store(sweep, "unfinished")

    def started() -> None:
        if unused:
            print(f"No effect on a {sweep.population} sweep: {' '.join(unused)}", file=sys.stderr)
        announce(args, [sweep])

    try:
        with progress_bar("points") as progress:
            summary = run_sweep(
                sweep, store, scheduler=args.scheduler, progress=after(started, progress), **how
            )
    except Cancelled:
        return interrupted()
    _write_files(args, store)
    _report(args, sweep, store, summary)
    if summary.failed:
        cause = next(row["note"] for row in read_sweep(store) if row["status"] == "failed")
        print(f"tolgui: runs failed at {summary.failed:,} of the points ({cause}); the same "
              "command tries them again", file=sys.stderr)  # fmt: skip
        return FAILED
    if not args.out:
        store.unlink(missing_ok=True)
    return DONE


def after(first: Callable[[], None], progress: Progress) -> Progress:
    """Call `first` once the work has begun, so that refused input still takes just one line."""
    once = functools.cache(first)

    def both(done: float, total: float, text: str) -> None:
        once()
        progress(done, total, text)

    return both


def _take_settings(args: argparse.Namespace) -> None:
    """Flags that are given stay, so that one which differs is refused like any other."""
    if args.out:
        raise InputError("give either --out or --resume, not both")
    args.out = args.resume
    for name, value in stored_sweep(args.resume).to_json().items():
        if getattr(args, name) is None:
            setattr(args, name, value)


def _sweep(args: argparse.Namespace) -> tuple[Sweep, list[str]]:
    """Also the flags given that belong to the other kind of population."""
    population = flags.value(args, plan.POPULATION)
    own = (*plan.POINT_PARAMETERS[population], *plan.OPTIONS[population])
    given = {one: getattr(args, name) for name, one in _ALL.items()}
    unused = [one for one, text in given.items() if text is not None and one not in own]
    for one in unused:
        if len(parse_values(one, given[one])) > 1 or population == "lattice":
            other = "mixed" if population == "lattice" else "lattice"
            raise InputError(f"--{one.word} needs --population {other}")
    sweep = Sweep(population, **{one.name: given[one] for one in own if given[one] is not None})
    return sweep, [f"--{one.word}" for one in unused]


def _check_files(args: argparse.Namespace, sweep: Sweep) -> None:
    flags.value(args, COLOR_BY)
    if args.plot:
        from tolgui.figures.diagram import check_panels  # matplotlib is slow to load

        check_picture_path(args.plot)
        check_panels(sweep)
    paths = [path for path in (args.out, args.csv, args.plot) if path]
    if len({path.resolve() for path in paths}) < len(paths):
        raise InputError("--out, --csv and --plot must name different files")
    for path in paths:
        check_writable(path)


def _write_files(args: argparse.Namespace, store: Path) -> None:
    if args.csv:
        write_csv(args.csv, read_sweep(store))
    if args.plot:
        from tolgui.figures.diagram import plot_sweep

        plot_sweep(store, args.plot, flags.value(args, COLOR_BY))


def _report(args: argparse.Namespace, sweep: Sweep, store: Path, summary: SweepSummary) -> None:
    if args.json:  # written a row at a time, so that memory stays flat
        about = dataclasses.asdict(summary) | {"settings": sweep.to_json()}
        print(json.dumps(about)[:-1] + ', "rows": [', end="")
        for n, row in enumerate(read_sweep(store)):
            fractions = {"fractions": {letter: row[letter] for letter in LETTERS}}
            print(", " * (n > 0) + json.dumps(row | fractions), end="")
        print("]}")
        return
    columns = (*sweep.layered, *sweep.plane, "phase", *QUANTITIES)
    most = _SHOWN if args.out or args.csv or args.plot else None
    print(sweep.caption(), _line(columns), sep="\n")
    for row in islice(read_sweep(store), most):
        cells = (f"{row[n]:.4f}" if n in QUANTITIES and row["phase"] else row[n] for n in columns)
        print(_line(cells) + _remark(row))
    if most and summary.points > most:
        print(f"... and {summary.points - most:,} more")
    print(f"{summary}. Runs computed now: {summary.runs_computed:,}.")


def _line(cells: Iterable[object]) -> str:
    return " ".join(f"{'' if cell is None else cell!s:>9}" for cell in cells)


def _remark(row: dict[str, Any]) -> str:
    return {"sure": "", "unsure": f"  unsure: {row['doubt']}"}.get(row["status"], "  failed")
