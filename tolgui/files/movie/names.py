"""The files that a movie takes up besides the one it is named by."""

import glob
import itertools
import re
from collections.abc import Iterator
from pathlib import Path

from tolgui.files.atomic import real_path


def frame_path(path: Path, number: int) -> Path:
    """Frame 7 of the sequence run.png is run-000007.png."""
    return path.with_name(f"{path.stem}-{number:06}{path.suffix}")


def frames_from(path: Path, first: int = 0) -> Iterator[Path]:
    """The files of a sequence, up to the first that is missing."""
    names = (frame_path(path, number) for number in itertools.count(first))
    return itertools.takewhile(Path.is_file, names)


def files_of(path: Path) -> list[Path]:
    """What there is already of a movie of this name, in order."""
    if path.suffix.lower() != ".png":
        return [path] if path.exists() else []
    files = real_path(path.parent).glob(f"{glob.escape(path.stem)}-*")
    return sorted(file for file in files if is_frame(file, path))


def is_frame(file: Path, movie: Path) -> bool:
    """Whether recording `movie` could replace or remove `file`, a real path."""
    pattern = rf"{re.escape(movie.stem)}-\d{{6,}}\.png"
    return (
        movie.suffix.lower() == ".png"
        and file.parent == real_path(movie.parent)
        and bool(re.fullmatch(pattern, file.name, re.IGNORECASE))
    )


def unfinished_path(path: Path) -> Path:
    """Where a movie grows while an older one has its name. What a kill left there stays too."""
    marks = itertools.chain([""], (f"-{number}" for number in itertools.count(2)))
    names = (path.with_name(f"{path.stem}.unfinished{mark}{path.suffix}") for mark in marks)
    return next(name for name in names if not files_of(name))
