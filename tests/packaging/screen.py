"""A virtual screen with a window manager, and real keys and mouse on it."""

import contextlib
import os
import subprocess

from PIL import ImageGrab

from tests.packaging.machine import PATIENCE

SIZE = 1280, 720


class Screen:
    def __init__(self, display):
        self.display = display

    def output(self, *command):
        env = os.environ | {"DISPLAY": self.display, "LC_ALL": "C.UTF-8"}
        done = subprocess.run(
            list(map(str, command)), env=env, capture_output=True, text=True, timeout=PATIENCE
        )
        return done.stdout.strip()

    def do(self, *words):
        return self.output("xdotool", *words)

    def title(self):
        """Of the window that has the keyboard."""
        return self.do("getwindowfocus", "getwindowname")

    def picture(self):
        return ImageGrab.grab(xdisplay=self.display)


@contextlib.contextmanager
def running(process):
    with process:
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(10)
            except subprocess.TimeoutExpired:
                process.kill()


@contextlib.contextmanager
def virtual_screen():
    # Without -noreset the server restarts, and refuses callers, whenever its last client leaves.
    # -r: a key held down by a stall does not repeat.
    xvfb = ["Xvfb", "-displayfd", "1", "-noreset", "-r", "-screen", "0", "{}x{}x24".format(*SIZE)]
    with running(subprocess.Popen(xvfb, stdout=subprocess.PIPE, text=True)) as server:
        number = server.stdout.readline().strip()
        assert number, "Xvfb did not start"
        screen = Screen(f":{number}")
        ready = ["openbox", "--sm-disable", "--startup", "echo ready"]
        env = os.environ | {"DISPLAY": screen.display}
        with running(subprocess.Popen(ready, env=env, stdout=subprocess.PIPE)) as manager:
            assert manager.stdout.readline(), "openbox did not start"
            yield screen
