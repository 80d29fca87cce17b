"""A sweep's speed-up on two cores, and its memory: python -m tests.benchmarks.sweep

Both are measured on the whole `tolgui sweep` command, start-up included. Use a quiet machine.
"""

import contextlib
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

TIMED = "--r 2.6:4.9:0.1 --gamma 0.1,0.3 --replicas 2 --size 256 --mcs 4000 --engine vector"
TIMED_UPDATES = 96 * 256**2 * 4000
MANY = "--r 2:5:0.03 --size 8 --mcs 8 --engine exact --workers 2 --seed"


def sweep(flags, watch=False):
    """Seconds, and the peak resident megabytes of the command and of its largest worker.

    Memory is measured only with `watch`, since that takes time from the workers.
    """
    peaks = {}
    with tempfile.TemporaryDirectory() as folder:
        files = ["--out", Path(folder, "store"), "--csv", Path(folder, "table.csv")]
        words = [sys.executable, "-m", "tolgui", "sweep", "--retries=0", *flags.split(), *files]
        began = time.perf_counter()
        process = psutil.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        while watch and process.poll() is None:
            with contextlib.suppress(psutil.Error):
                for one in (process, *process.children()):
                    peaks[one.pid] = max(peaks.get(one.pid, 0), one.memory_info().rss / 2**20)
            time.sleep(0.1)
        assert process.wait() == 0
        seconds = time.perf_counter() - began
        return seconds, peaks.pop(process.pid, 0), max(peaks.values(), default=0)


def speed():
    sweep("--size 256 --mcs 10 --engine vector")  # compiles the kernels
    turns = [[sweep(f"{TIMED} --workers {n}")[0] for n in (1, 2)] for _ in range(3)]
    one, two = map(statistics.median, zip(*turns, strict=True))
    print(f"1 worker {one:.1f} s ({one / TIMED_UPDATES * 1e9:.2f} ns an update, with all checks)")
    print(f"2 workers {two:.1f} s: {one / two:.2f} times faster")


def memory():
    sweep(f"{MANY} 1")  # compiling takes memory of its own
    for seeds in (10, 100):
        seconds, main, worker = sweep(f"{MANY} 1:{seeds}:1", watch=True)
        print(f"{101 * seeds:6,} runs, {seconds:.0f} s: main {main:.0f} MB, worker {worker:.0f} MB")


if __name__ == "__main__":
    for part in (speed, memory):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
