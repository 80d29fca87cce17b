"""Time the well-mixed solver and the picture: python -m tests.benchmarks.mixed"""

import time
from itertools import product

import numpy as np

from tolgui.base.progress import silent
from tolgui.mixed.outcome import solve
from tolgui.mixed.study import Request, study
from tolgui.model.settings import Game


def outcome(game, size):
    solve(game, size, "all")


def picture(game, size):
    study(Request.of(game, size), None, silent)


def milliseconds(work, size):
    for share, gamma in product([0.5, 0.6, 0.7, 0.8, 0.9], [0.04, 0.2, 0.6]):
        game = Game.well_mixed(r=share * size, gamma=gamma, threshold=size // 3 + 1)
        began = time.process_time()
        work(game, size)
        yield 1000 * (time.process_time() - began)


if __name__ == "__main__":
    picture(Game.well_mixed(), 5)  # compiles
    for size, work in product((5, 9, 25), (outcome, picture)):
        times = list(milliseconds(work, size))
        print(f"G={size} {work.__name__}: median {np.median(times):.0f} ms, most {max(times):.0f}")
