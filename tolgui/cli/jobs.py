"""What the commands that compute on many workers share."""

import argparse
import contextlib
import dataclasses
import functools
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from tolgui.base.progress import Progress
from tolgui.cli import flags
from tolgui.cli.output import INTERRUPTED, report
from tolgui.experiments.estimate import estimate
from tolgui.experiments.jobs.cluster import scheduler_address
from tolgui.experiments.jobs.study import Stored, spare_store
from tolgui.experiments.sweep.plan import Sweep
from tolgui.experiments.trace.plan import Trace
from tolgui.model import parameters as p


def add_job_flags(parser: argparse.ArgumentParser, *, estimate: bool = False) -> None:
    """--workers and --scheduler. --threads is among the lattice's flags."""
    flags.add_parameters(parser, "computing", [p.WORKERS]).add_argument(
        "--scheduler",
        default="",
        metavar="ADDRESS",
        help="Use the workers of a dask scheduler: tcp://HOST:8786, or its scheduler file.",
    )
    if estimate:
        tip = "Say how long it would take, and compute nothing."
        parser.add_argument("--estimate", action="store_true", help=tip)


def announce(args: argparse.Namespace, plans: Iterable[Sweep | Trace]) -> None:
    """Tell how long the work will take: for a cluster, on one core."""
    guess = estimate(*plans, workers=1 if args.scheduler else flags.value(args, p.WORKERS))
    if args.estimate:
        report(args, dataclasses.asdict(guess), str(guess))
    elif guess.runs:
        print(f"Estimate for {guess}", file=sys.stderr)


def job_options(args: argparse.Namespace) -> dict[str, Any]:
    """Checked keywords for `run_plan` and `run_sweep`."""
    if args.scheduler:
        scheduler_address(args.scheduler)
    options = {"workers": flags.value(args, p.WORKERS), "scheduler": args.scheduler}
    return options | flags.given(args, [p.THREADS])


@contextlib.contextmanager
def working_store(plan: Stored, out: Path | None) -> Iterator[Path]:
    """The store that --out names, or else one that lasts until the block ends without an error."""
    if out:
        yield out
        return
    with spare_store(plan, "unfinished") as path:
        yield path
        path.unlink(missing_ok=True)


def after(first: Callable[[], None], progress: Progress) -> Progress:
    """Call `first` once the work has begun, so that refused input still takes just one line."""
    once = functools.cache(first)

    def both(done: float, total: float, text: str) -> None:
        if total:
            once()
        progress(done, total, text)

    return both


def interrupted() -> int:
    with contextlib.suppress(OSError):  # the terminal may be gone
        print(
            "tolgui: interrupted; finished runs are saved, and the same command resumes",
            file=sys.stderr,
        )
    return INTERRUPTED
