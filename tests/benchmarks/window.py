"""How the real window performs. It needs a display, and an idle machine.

python -m tests.benchmarks.window            start, speed, stalls and memory
python -m tests.benchmarks.window soak 20    memory over that many minutes flat out
"""

import math
import os
import statistics
import subprocess
import sys
import tempfile
import time

import psutil
from PySide6.QtCore import QEventLoop, QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tolgui import Simulation
from tolgui.base.folders import cache_folder
from tolgui.gui.application import open_window
from tolgui.gui.lattice.player import Player
from tolgui.gui.main_window import COMPARE, LATTICE
from tolgui.lattice.editing.shapes import LARGEST_BRUSH
from tolgui.model.settings import Settings

START = """if True:
    import os
    from PySide6.QtWidgets import QApplication
    from tolgui.gui.application import open_window
    app = QApplication()
    window = open_window(app, None)
    app.processEvents()
    print(flush=True)
    window.lattice.controller.updated.connect(lambda now: now.mcs and os._exit(0))
    app.exec()
"""


def start_up():
    """Seconds until the window shows, and until its lattice moves."""
    began = time.perf_counter()
    with subprocess.Popen([sys.executable, "-c", START], stdout=subprocess.PIPE) as child:
        child.stdout.readline()
        shown = time.perf_counter() - began
    return shown, time.perf_counter() - began


def pause(seconds):
    loop = QEventLoop()
    QTimer.singleShot(int(1000 * seconds), loop.quit)
    loop.exec()


class Bench:
    def __init__(self):
        self.app = QApplication()
        self.window = open_window(self.app, None)
        self.lattice = self.window.lattice
        self.controller = self.lattice.controller
        self.frames, self.stall, self._beat = 0, 0, time.perf_counter()
        self.controller.updated.connect(lambda _: setattr(self, "frames", self.frames + 1))
        self._heart = QTimer(interval=10, timerType=Qt.TimerType.PreciseTimer)
        self._heart.timeout.connect(self._tick)
        self._heart.start()

    def _tick(self):
        now = time.perf_counter()
        self.stall, self._beat = max(self.stall, now - self._beat), now

    def until(self, condition):
        began = time.perf_counter()
        while not (self.controller.snapshot and condition(self.controller.snapshot)):
            pause(0.005)
        return time.perf_counter() - began

    def flat_out(self, side):
        settings = Settings(size=side, start="DM")
        self.lattice.show_settings(settings)
        self.controller.send(lambda player: player.set_speed(math.inf))
        self.until(lambda now: now.settings == settings and now.mcs > 60)

    def watch(self, seconds):
        """(MCS per second, frames per second); `stall` covers the same time."""
        self.frames, self.stall, self._beat = 0, 0, time.perf_counter()
        first, began = self.controller.snapshot.mcs, time.perf_counter()
        pause(seconds)
        spent = time.perf_counter() - began
        return (self.controller.snapshot.mcs - first) / spent, self.frames / spent

    def stop(self):
        self.controller.send(Player.pause)
        return self.until(lambda now: not now.running)

    def scribble(self):
        """Frames per second while the largest brush is dragged, and its lag at the end."""
        self.lattice.paint.size_field.set_value(LARGEST_BRUSH)
        self.lattice.paint.inks["C"].trigger()
        surface, left = self.lattice.stage.canvas.viewport(), Qt.MouseButton.LeftButton
        QTest.mousePress(surface, left, pos=QPoint(100, 100))
        self.frames, self.stall, began = 0, 0, time.perf_counter()
        for step in range(120):
            QTest.mouseMove(surface, QPoint(100 + 3 * step, 100 + 2 * step))
            pause(0.012)
        QTest.mouseRelease(surface, left, pos=QPoint(460, 340))
        return self.frames / (time.perf_counter() - began), self.until(
            lambda now: now.undo == "Brush"
        )


def headless(simulation, seconds):
    first, began = simulation.mcs, time.perf_counter()
    while time.perf_counter() - began < seconds:
        simulation.run(max(10**9 // simulation.parameters["size"][0] ** 2, 1))
    return (simulation.mcs - first) / (time.perf_counter() - began)


def megabytes():
    return psutil.Process().memory_info().rss / 2**20


def flat_out(bench, side, seconds):
    bench.flat_out(side)
    rounds, simulation = [], Simulation(size=side, start="DM")
    bench.stop()
    simulation.run(60)
    for _ in range(3):  # in turns, since a machine's speed drifts
        alone = headless(simulation, seconds)
        bench.controller.send(Player.play)
        bench.until(lambda now: now.running)
        speed, frames = bench.watch(seconds)
        rounds.append((speed / alone, speed, frames, bench.stall, bench.stop()))
    share, speed, frames, _, _ = map(statistics.median, zip(*rounds, strict=True))
    *_, stall, stopping = map(max, zip(*rounds, strict=True))
    print(
        f"{side}²: {speed:.0f} MCS/s, {share:.0%} of headless, {frames:.0f} frames/s, "
        f"longest stall {1000 * stall:.0f} ms, Pause in {1000 * stopping:.0f} ms",
        flush=True,
    )


def side_by_side(bench):
    """Four lattices of 400², flat out."""
    bench.window.comparing.show_tolerances()
    bench.until(lambda _: COMPARE in bench.window.workspaces)
    alone, bench.controller = bench.controller, bench.window.workspaces[COMPARE].controller
    bench.controller.updated.connect(lambda _: setattr(bench, "frames", bench.frames + 1))
    bench.until(lambda now: now.labels and now.mcs > 20)
    bench.controller.send(lambda player: player.set_speed(math.inf))
    speed, frames = bench.watch(5)
    print(f"Compare: {speed:.0f} MCS/s, {frames:.0f} frames/s, stall {1000 * bench.stall:.0f} ms")
    print(f"Pause in {1000 * bench.stop():.0f} ms")
    bench.controller = alone
    bench.window.switch_to(LATTICE)


def soak(bench, minutes, side=400):
    bench.flat_out(side)
    for minute in range(1, minutes + 1):
        bench.watch(60)
        print(
            f"{minute} min: {bench.controller.snapshot.mcs:,} MCS, {megabytes():.0f} MB", flush=True
        )


def survey():
    shown, moving = map(statistics.median, zip(*[start_up() for _ in range(6)][1:], strict=True))
    print(f"Start: window in {shown:.2f} s, lattice moving in {moving:.2f} s", flush=True)
    bench = Bench()
    flat_out(bench, 400, 4)
    side_by_side(bench)
    flat_out(bench, 6400, 8)
    frames, lag = bench.scribble()
    print(
        f"Largest brush: {frames:.0f} frames/s, lag {1000 * lag:.0f} ms, "
        f"longest stall {1000 * bench.stall:.0f} ms; {megabytes():.0f} MB"
    )
    bench.controller.send(Player.play)
    pause(0.5)
    return bench


def main():
    os.environ.setdefault("NUMBA_CACHE_DIR", str(cache_folder()))
    with tempfile.TemporaryDirectory() as home:
        os.environ["TOLGUI_HOME"] = home
        if sys.argv[1:2] == ["soak"]:
            soak(bench := Bench(), *map(int, sys.argv[2:]))
        else:
            bench = survey()
        began = time.perf_counter()
        bench.window.shut_down()
        print(f"Quit in {1000 * (time.perf_counter() - began):.0f} ms")


if __name__ == "__main__":
    main()
