"""Checks that a window is possible before Qt, which would abort, is asked for one."""

import ctypes
import os
import sys
from pathlib import Path

from tolgui.base.resources import resource


def _missing_packages() -> list[str]:
    """The Debian packages whose libraries do not load."""
    missing = []
    for line in resource("qt-libraries.txt").read_text().splitlines():
        if not line.startswith("#"):
            package, library = line.split()
            try:
                ctypes.CDLL(library)
            except OSError:
                missing.append(package)
    return missing


def _x_server_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    answers = not xcb.xcb_connection_has_error(connection)
    xcb.xcb_disconnect(connection)
    return answers


def _obstacle() -> str:
    if not sys.platform.startswith("linux") or os.environ.get("QT_QPA_PLATFORM", "xcb") != "xcb":
        return ""
    headless = "no display to open a window on; `tolgui --help` lists the commands that need none"
    wayland = os.environ.get("WAYLAND_DISPLAY")
    if not (wayland or os.environ.get("DISPLAY")):
        return headless
    if missing := _missing_packages():
        return f"Qt needs system libraries; on Debian: sudo apt-get install {' '.join(missing)}"
    return "" if wayland or _x_server_answers() else headless


def launch(path: Path | None) -> int:
    if obstacle := _obstacle():
        print(f"tolgui: {obstacle}", file=sys.stderr)
        return 1
    from tolgui.gui.application import run_application

    return run_application(path)
