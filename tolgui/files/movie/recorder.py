"""The one way a movie is made: live, from the timeline and from the command line."""

import contextlib
import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from tolgui.base.errors import InputError
from tolgui.base.progress import Progress, silent
from tolgui.files.atomic import write_error
from tolgui.files.movie.frames import Painter
from tolgui.files.movie.inks import color_table
from tolgui.files.movie.layout import Layout
from tolgui.files.movie.options import MovieOptions
from tolgui.files.movie.writers import PngWriter, StreamWriter
from tolgui.lattice.observers import Observer, advance_observed
from tolgui.lattice.record import Record
from tolgui.lattice.run import Run


@dataclass(frozen=True)
class Recording:
    path: Path
    frames: int
    closed: bool


class Recorder(Observer):
    """Writes the first step it sees and every `options.every`-th after it.

    If the run is rewound, the movie cuts back with it. The file is first touched at the first
    frame, and is complete after `close`.
    """

    def __init__(self, path: Path, options: MovieOptions, size: tuple[int, int]) -> None:
        """`size` is the (width, height) of the lattice to be recorded."""
        options.check(path, size)
        self.path, self.options, self._size = path, options, size
        self.layout = Layout.of(options, size, path.suffix)
        self.frames = 0
        self._painter = Painter(options, self.layout)
        self._writer: PngWriter | StreamWriter | None = None
        self._last: int | None = None  # the step of the latest frame
        self._closed = False

    def next_look(self, run: Run) -> int | None:
        if self._closed:
            return None
        if self._last is None:
            return run.mcs
        every = self.options.every
        due = run.mcs + (self._last - run.mcs) % every
        return due + every if run.mcs == self._last else due

    def look(self, run: Run) -> bool:
        if run.settings.size != self._size:
            self.close()
            raise InputError(f"the lattice changed its size, so {self.path.name} ends here")
        frame = self._painter.paint(run)
        with self._naming_the_file():
            self._writer = self._writer or self._open()
            self._writer.write(frame)
        self._last = run.mcs
        self.frames += 1
        return False

    def _open(self) -> PngWriter | StreamWriter:
        colors = color_table(self.options.palette)
        if self.path.suffix.lower() == ".png":
            return PngWriter(self.path, colors)
        return StreamWriter(self.path, colors, self.layout.size, self.options.fps)

    def view(self) -> Recording:
        return Recording(self.path, self.frames, self._closed)

    def close(self) -> None:
        writer, self._writer, self._closed = self._writer, None, True
        if writer:
            with self._naming_the_file():
                writer.close()

    @contextlib.contextmanager
    def _naming_the_file(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise write_error(self.path, error) from error


def render_movie(
    record: Record,
    path: str | os.PathLike[str],
    options: MovieOptions | None = None,
    *,
    first: int | None = None,
    last: int | None = None,
    progress: Progress = silent,
) -> int:
    """Replay a run into a movie, from time `first` to `last` (by default all). Returns its frames.

    Times are those the window shows; past its end the run goes on. Cancelling leaves the frames
    so far as a playable file.
    """
    earliest, latest = record.origin.mcs - record.zero, record.end - record.zero
    first, last = earliest if first is None else first, latest if last is None else last
    if not earliest <= first <= last:
        raise InputError(
            f"a stretch must run forward from t = {earliest} or later, not from {first} to {last}"
        )
    recorder = Recorder(Path(path), options or MovieOptions(), record.now.settings.size)
    run = Run(record)
    run.jump_toward(record.zero + min(first, latest))
    run.advance(first - run.t, lambda done, total, _: progress(done, total, "Replaying"))
    with contextlib.closing(recorder):
        advance_observed(
            run, last - first, [recorder], lambda done, total, _: progress(done, total, "Rendering")
        )
    return recorder.frames
