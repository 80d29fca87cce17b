"""The one way a movie is made: live, from the timeline and from the command line."""

import contextlib
import os
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Self

import av

from tolgui.base.errors import InputError
from tolgui.base.progress import Progress, silent
from tolgui.files.atomic import WriteError, real_path, write_error
from tolgui.files.movie.frames import Painter
from tolgui.files.movie.layout import Layout
from tolgui.files.movie.names import files_of, unfinished_path
from tolgui.files.movie.options import MovieOptions
from tolgui.files.movie.writers import PngWriter, StreamWriter
from tolgui.files.provenance import run_provenance
from tolgui.files.scratch import scratch_beside
from tolgui.files.streams import is_stream
from tolgui.lattice.observers import Observer
from tolgui.lattice.record import Record
from tolgui.lattice.run import Run
from tolgui.model.settings import Settings


@dataclass(frozen=True)
class Recording:
    path: Path
    frames: int
    closed: bool


class Recorder(Observer):
    """Writes the first step it sees and every `options.every`-th after it.

    If the run is rewound, the movie cuts back with it. An older movie of the same name stays until
    `close`, and for good if a write fails or a `with` block ends in an exception.
    """

    def __init__(
        self,
        path: Path,
        options: MovieOptions,
        settings: Settings,
        labels: Sequence[str] = (),
        on_failure: Callable[[WriteError], None] | None = None,
    ) -> None:
        """Several runs have a label each. `on_failure` is told of a failed write, else raised."""
        options.check(path, settings.size)
        self.path, self.options, self._form = path, options, _form(settings)
        self.layout = Layout.of(options, settings, path.suffix, len(labels) or 1)
        self.frames = 0
        self._painter, self._on_failure = Painter(options, self.layout, labels), on_failure
        self._writer: PngWriter | StreamWriter | None = None
        self._growing = path  # where the frames go
        self._first = self._last = 0  # the steps of the first frame and the latest
        self._closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        if kind is None:
            self.close()
        else:
            self._give_up()

    def next_look(self, run: Run) -> int | None:
        if self._closed:
            return None
        if not self.frames:
            return run.mcs
        every = self.options.every
        due = run.mcs + (self._last - run.mcs) % every
        return due + every if run.mcs == self._last else due

    def look(self, run: Run) -> bool:
        self.film(run.abreast)
        return False

    def film(self, runs: Sequence[Run]) -> None:
        """Add a frame of runs that are in step, at the step that `next_look` named."""
        if any(_form(run.settings) != self._form for run in runs):
            self.close()
            raise InputError(f"the size or the strategies changed, so {self.path.name} ends here")
        frame, colors = self._painter.paint(runs)
        self._first, self._last = self._first if self.frames else runs[0].mcs, runs[0].mcs
        about = asdict(self.options) | {"first_mcs": self._first}
        with self._failing_safely():
            self._writer = self._writer or self._open()
            self._writer.write(frame, colors, run_provenance(runs, movie=about))
            self.frames += 1

    def _open(self) -> PngWriter | StreamWriter:
        path = self.path
        if path.suffix.lower() == ".png":
            self._growing = unfinished_path(path) if files_of(path) else path
            return PngWriter(self._growing)
        if is_stream(path):
            self._growing = scratch_beside(Path(tempfile.gettempdir(), path.name))
        elif path.exists():  # beside the file itself, since a link may lead to another disk
            self._growing = unfinished_path(real_path(path).with_name(path.name))
        return StreamWriter(self._growing, path, self.layout.size, self.options.fps)

    def view(self) -> Recording:
        return Recording(self.path, self.frames, self._closed)

    def close(self) -> None:
        writer, self._writer, self._closed = self._writer, None, True
        if writer:
            with self._failing_safely():
                writer.close()
                if self._growing != self.path:
                    writer.replace(self.path)

    def _give_up(self) -> None:
        """Leave the frames so far where they are, as playable as can be."""
        writer, self._writer, self._closed = self._writer, None, True
        with contextlib.suppress(OSError, av.FFmpegError):
            if writer and self.frames:
                writer.close()
            elif isinstance(writer, StreamWriter):
                real_path(self._growing).unlink()

    @contextlib.contextmanager
    def _failing_safely(self) -> Iterator[None]:
        try:
            yield
        except (OSError, av.FFmpegError, WriteError) as error:
            self._give_up()
            cause = write_error(self.path, error) if isinstance(error, OSError) else error
            kept = f"; the frames so far are in {self._growing}" if self.frames else ""
            if self._on_failure is None:
                raise WriteError(f"{cause}{kept}") from error
            self._on_failure(WriteError(f"{cause}{kept}"))


def _form(settings: Settings) -> object:
    """What cannot change within a movie."""
    return settings.size, settings.model.strategies


def render_movie(
    records: Record | Sequence[Record],
    path: str | os.PathLike[str],
    options: MovieOptions | None = None,
    *,
    labels: Sequence[str] = (),
    first: int | None = None,
    last: int | None = None,
    progress: Progress = silent,
) -> int:
    """Replay runs into a movie, from time `first` to `last` (by default all). Returns its frames.

    Times are those the window shows; past its end a run goes on. Cancelling leaves the frames so
    far as a playable file, beside an older movie if there is one.
    """
    records = [records] if isinstance(records, Record) else records
    earliest = max(record.origin.mcs - record.zero for record in records)
    latest = min(record.end - record.zero for record in records)
    first, last = earliest if first is None else first, latest if last is None else last
    if not earliest <= first <= last:
        raise InputError(
            f"a stretch must run forward from t = {earliest} or later, not from {first} to {last}"
        )
    recorder = Recorder(Path(path), options or MovieOptions(), records[0].now.settings, labels)
    runs = [Run(record) for record in records]
    for run in runs:
        run.jump_toward(run.zero + min(first, latest))
        run.advance(first - run.t, lambda done, total, _: progress(done, total, "Replaying"))

    def report(*_: object) -> None:
        progress(min(run.t for run in runs) - first, last - first, "Rendering")

    with recorder:
        for t in range(first, last + 1, recorder.options.every):
            for run in runs:
                run.advance(t - run.t, report)
            recorder.film(runs)
    return recorder.frames
