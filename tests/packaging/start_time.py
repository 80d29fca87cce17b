"""Seconds from starting tolgui to its window, and to a lattice in it, on a virtual screen.

python -m tests.packaging.start_time [PROGRAM]    by default the tolgui on the PATH
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time

from tests.packaging.screen import running, virtual_screen
from tests.packaging.window import Window


def start_once(screen, program, home):
    env = os.environ | {"DISPLAY": screen.display, "QT_QPA_PLATFORM": "xcb", "TOLGUI_HOME": home}
    began = time.monotonic()
    with running(subprocess.Popen([program], env=env)) as process:
        window = Window(screen, process)
        window.wait_for(lambda: screen.title().endswith("tolgui"), "the window")
        shown = time.monotonic() - began
        window.lattice()
        drawn = time.monotonic() - began
        window.wait_until_evolving()
        window.quit()
    return shown, drawn


def main(program="tolgui"):
    with virtual_screen() as screen, tempfile.TemporaryDirectory() as home:
        first, *later = (start_once(screen, program, home) for _ in range(6))
    print("first start, compiling: window {:.1f} s, lattice {:.1f} s".format(*first))
    medians = map(statistics.median, zip(*later, strict=True))
    print("median of five more:    window {:.1f} s, lattice {:.1f} s".format(*medians))


if __name__ == "__main__":
    main(*sys.argv[1:])
