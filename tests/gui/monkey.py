"""Random use of the whole window: menus, keys, mouse, fields and dialogs.

`python -m tests.gui.monkey SEED ACTIONS` runs it as a program of its own, since a crash or a hang
is what it looks for. It fails on an unexpected error, on a value shown that is not the value used,
and on a thread or process left behind.
"""

import contextlib
import faulthandler
import logging
import multiprocessing
import random
import sys
import tempfile
import threading
from collections import Counter
from functools import partial
from pathlib import Path
from unittest import mock

from PySide6.QtCore import QPoint, Qt, QTimer, qInstallMessageHandler
from PySide6.QtGui import QDesktopServices
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QDockWidget,
    QFileDialog,
    QGraphicsView,
    QLineEdit,
    QMenu,
    QPlainTextEdit,
    QSlider,
    QTabBar,
    QWidget,
)

from tests.gui.agreement import Agreement
from tolgui.gui.application import open_window, wind_up
from tolgui.gui.common.fields import TypedField

TEXTS = (
    "0",
    "1",
    "2",
    "3,5",
    "9",
    "24",
    "50",
    "-1",
    "0.3",
    "",
    "nan",
    "DM",
    "CDL",
    "C",
    "33x17",
    "2:4:1",
    "1,2",
    "<b>/é",
)
KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Escape, Qt.Key.Key_Up, Qt.Key.Key_Right, Qt.Key.Key_Tab)
LEFT = Qt.MouseButton.LeftButton
HANG = 120  # seconds without a finished action


class Monkey:
    def __init__(self, window, seed, folder):
        self.window, self.random, self.folder = window, random.Random(seed), folder
        self.done, self.agreement = Counter(), Agreement(window)

    def to_save(self, parent, title, start, filters):
        kind = self.random.choice(filters.split(";;"))
        return str(self.folder / self.random.choice("abc")), kind

    def to_open(self, *_):
        return str(
            self.random.choice([self.folder / "none", *sorted(self.folder.iterdir())[:20]])
        ), ""

    def surface(self):
        dialogs = [one for one in self.window.findChildren(QDialog) if one.isVisible()]
        free = (
            self.random.choice(dialogs) if dialogs and self.random.random() < 0.5 else self.window
        )
        return QApplication.activeModalWidget() or free

    def usable(self, surface, kind):
        found = [one for one in surface.findChildren(kind) if one.isVisible() and one.isEnabled()]
        found = [one for one in found if one.window() is surface]
        return self.random.choice(found) if found else None

    def spot(self, widget):
        return QPoint(
            *(self.random.randrange(-5, side + 5) for side in (widget.width(), widget.height()))
        )

    def act(self):
        if popup := QApplication.activePopupWidget():
            popup.close()
        surface = self.surface()
        for field in surface.findChildren(TypedField):
            if field.pending and field.refusal and self.random.random() < 0.5:
                QTest.keyClick(field, Qt.Key.Key_Escape)  # or it would stop all that follows
        acts = [self.click, self.click, self.click, self.type, self.choose, self.slide, self.key]
        acts += [self.menu] * 4 + [self.drag] * 4 + [self.tab] if surface is self.window else []
        chosen = self.random.choice(acts)
        self.done[chosen.__name__] += 1
        chosen(surface)
        self.agreement.results()

    def menu(self, surface):
        menus = [menu for menu in surface.findChildren(QMenu) if menu.title()]
        items = [
            item for menu in menus for item in menu.actions() if item.isEnabled() and item.text()
        ]
        if "Quit" not in (item := self.random.choice(items)).text():
            self.activate(
                surface,
                item.trigger,
                guarded=not (item.menu() or isinstance(item.parent(), QDockWidget)),
            )

    def click(self, surface):
        if button := self.usable(surface, QAbstractButton):
            box = button.parent()
            cancels = (
                isinstance(box, QDialogButtonBox)
                and box.buttonRole(button) == box.ButtonRole.RejectRole
            )
            self.activate(surface, lambda: QTest.mouseClick(button, LEFT), guarded=not cancels)

    def activate(self, surface, act, guarded):
        with self.agreement.acting(surface) if guarded else contextlib.nullcontext():
            act()

    def type(self, surface):
        field = self.usable(surface, self.random.choice([QLineEdit, QLineEdit, QPlainTextEdit]))
        if field:
            field.setFocus()
            field.selectAll()
            (field.insert if isinstance(field, QLineEdit) else field.insertPlainText)(
                self.random.choice(TEXTS)
            )
            owner = field.parent() if isinstance(field.parent(), QAbstractSpinBox) else field
            enter = partial(QTest.keyClick, owner, Qt.Key.Key_Return)
            acts = [enter, enter, partial(self.click, surface), lambda: None]
            self.random.choice(acts + [partial(self.menu, surface)] * (surface is self.window))()

    def choose(self, surface):
        if box := self.usable(surface, QComboBox):
            QTest.keyClick(box, self.random.choice([Qt.Key.Key_Up, Qt.Key.Key_Down]))

    def slide(self, surface):
        if slider := self.usable(surface, QSlider):
            slider.setValue(self.random.randint(slider.minimum(), slider.maximum()))

    def tab(self, surface):
        if bar := self.usable(surface, QTabBar):
            bar.setCurrentIndex(max(self.random.randrange(-2, bar.count()), 0))

    def key(self, surface):
        QTest.keyClick(surface.focusWidget() or surface, self.random.choice(KEYS))

    def drag(self, surface):
        view = self.usable(surface, self.random.choice([QGraphicsView, QGraphicsView, QWidget]))
        view = view.viewport() if isinstance(view, QGraphicsView) else view
        if view and type(view).__module__.startswith(("tolgui", "PySide6")) and not view.children():
            button = self.random.choice(
                [Qt.MouseButton.LeftButton] * 4 + [Qt.MouseButton.RightButton]
            )
            spots = [self.spot(view) for _ in range(self.random.randint(1, 3))]
            QTest.mousePress(view, button, pos=spots[0])
            for spot in spots[1:]:
                QTest.mouseMove(view, spot)
            QTest.mouseRelease(view, button, pos=spots[-1])


class Errors(logging.Handler):
    count = 0

    def emit(self, record):
        self.count += record.levelno >= logging.ERROR
        print(self.format(record), file=sys.stderr)


def play(app, monkey, actions):
    def tick():
        faulthandler.dump_traceback_later(HANG, exit=True)
        if monkey.done.total() < actions:
            QTimer.singleShot(8, tick)  # first, since the action may open a dialog and wait
            monkey.act()
        elif dialog := QApplication.activeModalWidget():
            QTimer.singleShot(8, tick)
            dialog.reject()
        else:
            app.exit()

    QTimer.singleShot(0, tick)
    app.exec()


def main(seed, actions):
    faulthandler.enable()
    qInstallMessageHandler(lambda kind, _, text: "plugin" in text or print(text, file=sys.stderr))
    logging.getLogger("tolgui").addHandler(errors := Errors())
    app = QApplication()
    window = open_window(app, None)
    with tempfile.TemporaryDirectory() as folder:
        monkey = Monkey(window, seed, Path(folder))
        with (
            mock.patch.multiple(
                QFileDialog,
                getSaveFileName=monkey.to_save,
                getOpenFileName=monkey.to_open,
                getExistingDirectory=lambda *_: folder,
            ),
            mock.patch.object(QDesktopServices, "openUrl"),
            # What is typed at random must never be dialled as a scheduler's address.
            mock.patch("socket.socket.connect", side_effect=ConnectionRefusedError),
            mock.patch("socket.getaddrinfo", side_effect=ConnectionRefusedError),
        ):
            play(app, monkey, actions)
            wind_up(window)
        written = Counter(path.suffix for path in Path(folder).iterdir())
    left = [thread for thread in threading.enumerate() if not thread.daemon][1:]
    left += multiprocessing.active_children()
    print(f"checked {dict(monkey.agreement.checked)}")
    print(dict(monkey.done), f"wrote {dict(written)}; {errors.count} errors; left behind: {left}")
    return bool(errors.count or left)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]), int(sys.argv[2])))
