"""The movie flags that `run` and `invade` share."""

import argparse
from pathlib import Path

from tolgui.cli import flags
from tolgui.files.movie.options import MOVIE_PARAMETERS, MovieOptions
from tolgui.lattice.observers import Observer
from tolgui.lattice.run import Run


def add_movie_flags(parser: argparse.ArgumentParser) -> None:
    flags.add_parameters(parser, "movie", MOVIE_PARAMETERS)
    parser._action_groups[-1].add_argument(
        "--movie",
        type=Path,
        metavar="FILE",
        help="Record the run as .mp4, .webm or .gif; NAME.png gives NAME-000000.png and so on.",
    )


def recorder_for(args: argparse.Namespace, run: Run) -> Observer | None:
    """The recorder that the flags ask for, if any. The caller closes it."""
    options = MovieOptions(**flags.given(args, MOVIE_PARAMETERS))
    if args.movie is None:
        return None
    from tolgui.files.movie.recorder import Recorder  # PyAV and matplotlib are slow to load

    return Recorder(args.movie, options, run.settings.size)
