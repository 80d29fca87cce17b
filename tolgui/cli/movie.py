"""The movie flags that commands share."""

from __future__ import annotations

import argparse
import functools
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from tolgui.cli import flags, output
from tolgui.files.movie.options import MOVIE_PARAMETERS, MovieOptions
from tolgui.lattice.run import Run

if TYPE_CHECKING:
    from tolgui.files.movie.recorder import Recorder


def add_movie_flags(parser: argparse.ArgumentParser) -> None:
    flags.add_parameters(parser, "movie", MOVIE_PARAMETERS).add_argument(
        "--movie",
        type=Path,
        metavar="FILE",
        help="Record the run as .mp4, .webm or .gif; NAME.png gives NAME-000000.png and so on.",
    )


def recorder_for(args: argparse.Namespace, run: Run, labels: Sequence[str] = ()) -> Recorder | None:
    """What the flags ask for, if anything, for a `with` block. Its failure stops nothing."""
    options = MovieOptions(**flags.given(args, MOVIE_PARAMETERS))
    if args.movie is None:
        return None
    from tolgui.files.movie.recorder import Recorder  # PyAV and matplotlib are slow to load

    return Recorder(
        args.movie, options, run.settings, labels, functools.partial(output.failed, args)
    )
