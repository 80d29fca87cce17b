"""`tolgui figure N`: one of the paper's figures, with its data and settings."""

import argparse
from pathlib import Path

from tolgui.base.errors import Cancelled
from tolgui.cli import flags
from tolgui.cli.jobs import add_job_flags, after, announce, interrupted
from tolgui.cli.output import DONE, FAILED, progress_bar, report, tell
from tolgui.experiments.jobs.cluster import scheduler_address
from tolgui.experiments.jobs.job import JobFailed
from tolgui.figures.catalog import FIGURES, NUMBER, QUALITY, TRACED, companions
from tolgui.figures.paper import compute_figure
from tolgui.figures.recipes import plans_of
from tolgui.files.atomic import check_writable
from tolgui.files.outputs import check_picture_path
from tolgui.model import parameters as p
from tolgui.model.palette import DEFAULT_PALETTE, PALETTE_LABELS

_PALETTE = p.Choice(
    "palette", "", "", DEFAULT_PALETTE, "The colours of the strategies.", (*PALETTE_LABELS,)
)


def add_flags(parser: argparse.ArgumentParser) -> None:
    titles = "; ".join(f"{number}: {title}" for number, title in FIGURES.items())
    parser.add_argument("number", metavar="N", help=f"{titles}.")
    flags.add_parameters(parser, "figure", (QUALITY, _PALETTE))
    add_job_flags(parser, estimate=True)
    files = parser.add_argument_group("files")
    files.add_argument(
        "--out",
        type=Path,
        metavar="FILE",
        help="A .pdf, .svg or .png. The data (.csv) and the settings (.json) go beside it. "
        "Default: figure-N.pdf.",
    )
    files.add_argument(
        "--stores",
        type=Path,
        metavar="FOLDER",
        help="Where finished runs are kept and reused. Default: your tolgui data folder.",
    )


def execute(args: argparse.Namespace) -> int:
    number, quality = NUMBER.parse(args.number), flags.value(args, QUALITY)
    palette, workers = flags.value(args, _PALETTE), flags.value(args, p.WORKERS)
    picture = args.out or Path(f"figure-{number}.pdf")
    check_picture_path(picture)
    files = dict(zip(("picture", "csv", "json"), (picture, *companions(picture)), strict=True))
    for path in files.values():
        check_writable(path)
    if args.scheduler:
        scheduler_address(args.scheduler)
    plans = plans_of(number, quality).values()
    if args.estimate:
        announce(args, plans)
        return DONE
    try:
        with progress_bar("%" if number in TRACED else "points") as bar:
            progress = after(lambda: announce(args, plans), bar)
            how = {"scheduler": args.scheduler, "stores": args.stores, "progress": progress}
            figure = compute_figure(number, quality, workers=workers, **how)
    except Cancelled:
        if not plans:
            raise
        return interrupted()
    except JobFailed as error:
        tell(f"a run failed ({error}); the same command tries it again")
        return FAILED
    figure.save(picture, palette)
    names = {kind: str(path) for kind, path in files.items()}
    result = figure.settings | {"files": names, "summary": figure.summary, "failed": figure.failed}
    wrote = ", ".join(names.values())
    report(args, result, f"Fig. {number}: {FIGURES[number]}\n{figure.summary}\nWrote {wrote}")
    if figure.failed:
        tell("some runs failed; the same command tries them again")
    return FAILED if figure.failed else DONE
