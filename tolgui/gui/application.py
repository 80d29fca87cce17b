"""The process around the window: its look, its log, and what happens to stray errors."""

import gc
import logging.handlers
import signal
import sys
import threading
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from tolgui.base.folders import log_folder
from tolgui.base.resources import resource
from tolgui.gui.common.dialogs import log, show_error
from tolgui.gui.common.focus import follow_focus
from tolgui.gui.common.theme import theme
from tolgui.gui.main_window import MainWindow


def _start_log() -> None:
    log.addHandler(logging.StreamHandler())
    try:
        log_folder().mkdir(parents=True, exist_ok=True)
        file = logging.handlers.RotatingFileHandler(
            log_folder() / "tolgui.log", "a", 2**20, 1, "utf-8"
        )
    except OSError as error:
        log.warning("tolgui: no log file: %s", error)
    else:
        file.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
        log.addHandler(file)


def dress(app: QApplication) -> None:
    app.setApplicationName("tolgui")
    app.setDesktopFileName("tolgui")
    app.setStyle("Fusion")
    app.setWindowIcon(QIcon(str(resource("icon.png"))))
    theme().apply()
    follow_focus(app)


class Caretaker(QObject):
    """Shows errors that nobody caught, collects garbage, and passes on files the system opens."""

    _escaped = Signal(object)

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._ticks = window, 0
        self._escaped.connect(self._show, Qt.ConnectionType.QueuedConnection)
        sys.excepthook = lambda kind, error, trace: self._escaped.emit(error)
        threading.excepthook = lambda hooked: self._escaped.emit(hooked.exc_value)
        # Python would collect on any thread, but Qt objects must die on their own. The timer
        # also gives Python a turn to notice Ctrl-C.
        gc.disable()
        timer = QTimer(self, interval=500)
        timer.timeout.connect(self._collect)
        timer.start()

    def _show(self, error: BaseException) -> None:
        show_error(self._window, error)

    def _collect(self) -> None:
        self._ticks += 1
        if gc.get_count()[0] > 50_000:  # an import or a compile: too many to search, and they stay
            gc.freeze()
        gc.collect(2 if self._ticks % 60 == 0 else 0)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self._window.open_path(Path(event.file()))
        return False


def open_window(app: QApplication, path: Path | None) -> MainWindow:
    # A kernel that ends its chunk waits this long at most for the window to lend it the GIL.
    sys.setswitchinterval(0.001)
    dress(app)
    window = MainWindow()
    caretaker = Caretaker(window)
    if sys.platform == "darwin":  # there, files arrive as events and not as arguments
        app.installEventFilter(caretaker)
    window.start(path)
    return window


def wind_up(window: MainWindow) -> None:
    """Stop its work and hide it while Python is whole: at exit, a visible window gets events."""
    window.shut_down()
    for shown in QApplication.topLevelWidgets():
        shown.hide()


def run_application(path: Path | None) -> int:
    _start_log()
    app = QApplication(sys.argv[:1])
    window = open_window(app, path)
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))
    status = app.exec()
    wind_up(window)  # in case the desktop session ended without closing the window
    return status
