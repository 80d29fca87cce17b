"""Memory and speed of recording 10,000 frames. Exits with 1 if memory is not flat.

python -m tests.benchmarks.movie [FRAMES]
"""

import sys
import tempfile
import time
from pathlib import Path

import psutil

from tolgui.files.movie.options import FORMATS, MovieOptions
from tolgui.files.movie.recorder import Recorder
from tolgui.lattice.observers import advance_observed
from tolgui.lattice.record import Record
from tolgui.lattice.run import Run
from tolgui.model.settings import Settings

ALLOWED_GROWTH = 10  # MB; keeping the frames would take over 1,000


def megabytes():
    return psutil.Process().memory_info().rss / 1e6


def measure(path, frames):
    run = Run(Record.random(Settings(size=100, start="DM")))
    recorder = Recorder(path, MovieOptions(movie_size=200, overlays="all"), run.settings)
    started = time.perf_counter()
    advance_observed(run, frames // 10 - 1, [recorder])
    early = peak = megabytes()
    for _ in range(9):
        advance_observed(run, frames // 10, [recorder])
        peak = max(peak, megabytes())
    recorder.close()
    peak, seconds = max(peak, megabytes()), time.perf_counter() - started
    print(
        f"{path.suffix:6}{recorder.frames} frames of {recorder.layout.size}: "
        f"{1000 * seconds / recorder.frames:.1f} ms each, {early:.0f} MB after a tenth, "
        f"then {peak - early:+.1f} MB",
        flush=True,
    )
    return peak - early


def main():
    frames = int(sys.argv[1]) if len(sys.argv) > 1 else 10_000
    with tempfile.TemporaryDirectory() as folder:
        growths = [measure(Path(folder) / f"movie{suffix}", frames) for suffix in FORMATS]
    return int(max(growths) > ALLOWED_GROWTH)


if __name__ == "__main__":
    sys.exit(main())
