"""An installed tolgui, run as a user who has no rights and no Python."""

import json
import os
import subprocess
import tempfile
import time
from pathlib import Path

NOBODY = 65534
# Seconds, enough for a first compile on a busy machine. Nothing here is a test of speed.
PATIENCE = float(os.environ.get("TOLGUI_TEST_PATIENCE", 400))


def wait_for(condition, what):
    """Return the condition's first true value."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.1)
    return value


class User:
    """A fresh home on the system at `root`, which is / or a debootstrap folder."""

    def __init__(self, root, program="/usr/bin/tolgui"):
        self.root, self.program = Path(root), str(program)
        self.home = Path(tempfile.mkdtemp(prefix="tolgui home é ", dir=self.root / "tmp"))
        os.chown(self.home, NOBODY, NOBODY)

    def inside(self, path):
        """The name by which the program knows a path."""
        return f"/{path.relative_to(self.root)}"

    def folder(self, name):
        (folder := self.home / name).mkdir(exist_ok=True)
        os.chown(folder, NOBODY, NOBODY)
        return folder

    def start(self, *arguments, folder=None, display="", **streams):
        """The process started is tolgui itself, so its pid is the one its windows carry."""
        enter = [f"--setuid={NOBODY}", f"--setgid={NOBODY}"]
        enter.append(f"--wd={self.inside(folder or self.home)}")
        if self.root != Path("/"):
            enter += [f"--root={self.root}", "--mount-proc"]
        env = {"HOME": self.inside(self.home), "PATH": "/nowhere", "LANG": "C.UTF-8"}
        env |= {name: value for name, value in os.environ.items() if name.startswith("OPENBLAS")}
        if display:
            env["DISPLAY"] = display
        command = ["/usr/bin/unshare", *enter, self.program, *map(str, arguments)]
        return subprocess.Popen(command, env=env, stdin=subprocess.DEVNULL, text=True, **streams)

    def run(self, *arguments, folder=None):
        """Return the exit status, stdout and stderr."""
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        with self.start(*arguments, folder=folder, **pipes) as process:
            try:
                out, err = process.communicate(timeout=2 * PATIENCE)
            finally:
                process.kill()
        return process.returncode, out, err

    def result(self, *arguments, folder=None):
        status, out, err = self.run(*arguments, "--json", folder=folder)
        assert status == 0, err
        assert "Traceback" not in err and "Warning" not in err, err
        return json.loads(out)

    def kernels(self):
        """The compiled kernels, each with the time at which it was written."""
        return {path: path.stat().st_mtime_ns for path in self.home.rglob("*.nb[ci]")}
