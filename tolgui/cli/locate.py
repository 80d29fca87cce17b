"""`tolgui locate`: the transitions in an interval of one parameter, with error bars."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from tolgui.base.errors import Cancelled
from tolgui.cli import flags, jobs, output
from tolgui.experiments.jobs.job import JobFailed
from tolgui.experiments.jobs.study import Plan, Stored, run_plan
from tolgui.experiments.locate.found import UNRESOLVED, Located
from tolgui.experiments.locate.request import POPULATION, PRECISION, Request
from tolgui.files.formats import PICTURE, STORE
from tolgui.model import parameters as p

T = TypeVar("T")


def add_flags(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Give one number of the game, or the noise, as an interval low:high. --start names the "
        "strategies that take part. Example: tolgui locate --r 3.5:3.8 --start DCL --plot r.pdf"
    )
    add_search_flags(parser, "Draw the evidence as PDF, SVG or PNG.")


def add_search_flags(parser: argparse.ArgumentParser, plot: str) -> argparse._ArgumentGroup:
    """Returns the group of the files."""
    usual = {"lone_rule": "no-synergy, or loner if well-mixed", "size": "chosen by the search"}
    flags.add_lattice_flags(parser, threads=1, **usual)
    flags.add_parameters(parser, "search", (PRECISION, POPULATION, p.GROUP_SIZE))
    jobs.add_job_flags(parser)
    files = parser.add_argument_group("files")
    keep = "Keep every run in this SQLite file, and resume it."
    files.add_argument("--out", type=Path, metavar="STORE", help=keep)
    files.add_argument("--plot", type=Path, metavar="FILE", help=plot)
    return files


def search_texts(args: argparse.Namespace) -> dict[str, Any]:
    """The keywords of a request, as far as they were given."""
    own = {one.name: getattr(args, one.name) for one in (PRECISION, POPULATION, p.GROUP_SIZE)}
    return flags.lattice_texts(args) | {name: one for name, one in own.items() if one is not None}


def search(args: argparse.Namespace, plan: Plan[T], finish: Callable[[T], None]) -> int:
    """Run a plan, and have `finish` write and print its result. Its runs outlast a failed write."""
    options = jobs.job_options(args)
    try:
        with jobs.working_store(plan, args.out) as store:
            with output.progress_bar("%") as progress:
                result = run_plan(plan, store, progress=progress, **options)
            finish(result)
            if args.output_failed:
                raise _NotWritten
    except _NotWritten:
        output.tell("the runs are kept, so the same search now takes only seconds")
    except Cancelled:
        return jobs.interrupted()
    except JobFailed as error:
        output.tell(f"a run failed ({error}); the same command tries it again")
        return output.FAILED
    return output.DONE


class _NotWritten(Exception):
    pass


def settings_json(plan: Stored) -> dict[str, Any]:
    return {"settings": plan.to_json() | {"model": plan.model.key or plan.model.text}}


def execute(args: argparse.Namespace) -> int:
    request = Request(**search_texts(args))
    output.check_files({"--out": (args.out, STORE), "--plot": (args.plot, PICTURE)}, [args.model])

    def finish(located: Located) -> None:
        if args.plot:
            from tolgui.figures.evidence import EvidencePlot  # matplotlib is slow to load

            with output.writing(args):
                EvidencePlot(request, located).save(args.plot)
        output.report(args, located.to_json() | settings_json(request), _text(request, located))

    return search(args, request, finish)


def _text(request: Request, located: Located) -> str:
    lines = [request.caption()]
    for one in located.transitions:
        lines.append(one.describe(located.symbol))
        if one.kind != UNRESOLVED:
            lines.append(f"  {one.reason}")
    return "\n".join(lines if located.transitions else [*lines, str(located)])
