"""`tolgui figure N`: one of the paper's figures, with its data and settings."""

import argparse
import sys
from pathlib import Path

from tolgui.base.errors import Cancelled
from tolgui.cli import flags
from tolgui.cli.jobs import after, interrupted
from tolgui.cli.output import DONE, FAILED, progress_bar, report
from tolgui.cli.sweep import add_worker_flags, announce
from tolgui.experiments.jobs.cluster import scheduler_address
from tolgui.figures.catalog import FIGURES, NUMBER, QUALITY, companions
from tolgui.figures.paper import compute_figure
from tolgui.figures.recipes import sweeps_of
from tolgui.files.atomic import check_writable
from tolgui.files.outputs import check_picture_path
from tolgui.model import parameters as p
from tolgui.model.palette import PALETTES, PAPER

_PALETTE = p.Choice("palette", "", "", PAPER.name, "The colours of the strategies.", (*PALETTES,))


def add_flags(parser: argparse.ArgumentParser) -> None:
    titles = "; ".join(f"{number}: {title}" for number, title in FIGURES.items())
    parser.add_argument("number", metavar="N", help=f"{titles}.")
    flags.add_parameters(parser, "figure", (QUALITY, _PALETTE))
    add_worker_flags(parser)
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
    palette, workers = PALETTES[flags.value(args, _PALETTE)], flags.value(args, p.WORKERS)
    picture = args.out or Path(f"figure-{number}.pdf")
    check_picture_path(picture)
    files = dict(zip(("picture", "csv", "json"), (picture, *companions(picture)), strict=True))
    for path in files.values():
        check_writable(path)
    if args.scheduler:
        scheduler_address(args.scheduler)
    sweeps = sweeps_of(number, quality).values()
    if args.estimate:
        announce(args, sweeps)
        return DONE
    try:
        with progress_bar("points") as bar:
            progress = after(lambda: announce(args, sweeps), bar)
            how = {"scheduler": args.scheduler, "stores": args.stores, "progress": progress}
            figure = compute_figure(number, quality, workers=workers, **how)
    except Cancelled:
        if not sweeps:
            raise
        return interrupted()
    figure.save(picture, palette)
    names = {kind: str(path) for kind, path in files.items()}
    result = figure.settings | {"files": names, "summary": figure.summary, "failed": figure.failed}
    wrote = ", ".join(names.values())
    report(args, result, f"Fig. {number}: {FIGURES[number]}\n{figure.summary}\nWrote {wrote}")
    if figure.failed:
        print("tolgui: some runs failed; the same command tries them again", file=sys.stderr)
    return FAILED if figure.failed else DONE
