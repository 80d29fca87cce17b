"""The installed app's window, known only by what the screen shows."""

import contextlib
import math
import subprocess
import time

import numpy as np

from tests.packaging.machine import wait_for
from tests.packaging.screen import running
from tolgui.model.model import default_model

_ANOTHER_TRY = 5  # seconds


def cells_in(picture, letters="CDLM"):
    """Which pixels have the colour of one of these strategies."""
    pixels = np.asarray(picture.convert("RGB"))
    return np.any(
        [
            (pixels == default_model().palette().rgb["CDLM".index(one)]).all(axis=2)
            for one in letters
        ],
        axis=0,
    )


def lattice_box(picture):
    """(left, top, right, bottom) of the lattice, or None. Legends are too small to count."""
    cells = cells_in(picture)
    xs, ys = (np.flatnonzero(cells.sum(axis=axis) > 200) for axis in (0, 1))
    return (xs[0], ys[0], xs[-1], ys[-1]) if len(xs) > 200 and len(ys) > 200 else None


class Window:
    def __init__(self, screen, process):
        self.screen, self.process = screen, process

    def wait_for(self, condition, what):
        def while_alive():
            assert self.process.poll() is None, f"tolgui ended before {what}"
            return condition()

        return wait_for(while_alive, what)

    def wait_for_title(self, title):
        self.wait_for(lambda: self.screen.title() == title, f"a window called {title!r}")

    def lattice(self):
        return self.wait_for(lambda: lattice_box(self.screen.picture()), "a lattice")

    def wait_until_evolving(self):
        """Over several pictures, since a passing message changes one too."""
        box, seen = self.lattice(), set()

        def enough():
            seen.add(cells_in(self.screen.picture().crop(box), "D").sum())
            return len(seen) > 5

        self.wait_for(enough, "the lattice to evolve")

    def press(self, *keys):
        self.screen.do("key", *keys)

    def press_until(self, key, condition, what, every=_ANOTHER_TRY):
        """For keys that do no harm twice. A progress dialog that pops up may take the first."""
        pressed = -math.inf

        def answered():
            nonlocal pressed
            if condition():
                return True
            if time.monotonic() > pressed + every:
                self.press(key)
                pressed = time.monotonic()
            return False

        self.wait_for(answered, what)

    def open_dialog(self, key, title):
        self.press_until(key, lambda: self.screen.title().startswith(title), f"the dialog {title}")

    def answer(self, text):
        """Replace the text of the field that has the keyboard, and confirm."""
        self.press("ctrl+a")
        self.screen.do("type", text)
        self.press("Return")

    def quit(self, *, confirm=False):
        def asked_to():
            title = self.screen.title()
            if title.endswith("– tolgui"):
                self.press("ctrl+q")
            elif confirm and title == "tolgui":
                self.press("Return")
            with contextlib.suppress(subprocess.TimeoutExpired):
                self.process.wait(_ANOTHER_TRY)
            return self.process.poll() is not None

        wait_for(asked_to, "tolgui to quit")
        assert self.process.returncode == 0


@contextlib.contextmanager
def opened(user, screen, evidence, *arguments):
    """A failure leaves a picture of the screen in the folder `evidence`."""
    log = evidence / "stderr.txt"
    with (
        log.open("w") as errors,
        running(user.start(*arguments, display=screen.display, stderr=errors)) as process,
    ):
        try:
            yield Window(screen, process)
        except BaseException:
            screen.picture().save(evidence / "screen.png")
            print(f"In front: {screen.title()!r}. See {evidence / 'screen.png'}", log.read_text())
            raise
    assert "Traceback" not in log.read_text(), log.read_text()
