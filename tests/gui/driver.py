"""Drives the real main window with mouse and key events."""

from PySide6.QtCore import QEvent, QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMessageBox, QPushButton

from tests.gui.watchdog import Watchdog
from tolgui.gui.application import dress
from tolgui.gui.common.notices import Bubble
from tolgui.gui.common.tasks import Task
from tolgui.gui.main_window import MainWindow

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
PATIENCE = 180_000  # ms; the first test may have to compile the kernels


class Driver:
    def __init__(self, qtbot, path=None):
        self.qtbot = qtbot
        dress(QApplication.instance())
        self.window = MainWindow()
        self.window.setWindowState(Qt.WindowState.WindowNoState)
        self.window.resize(1280, 690)
        self.window.start(path)
        self.lattice = self.window.lattice
        self.controller, self.canvas = self.lattice.controller, self.lattice.stage.canvas

    def activate(self, window=None):
        """Qt's own wait takes a window for active while a closed dialog of its still is."""
        window = window or self.window
        window.activateWindow()
        self.wait(lambda: QApplication.activeWindow() is window)

    def close(self):
        self.window.shut_down()
        self.window.hide()
        self.window.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def wait(self, condition):
        """Every wait goes through here, and ends: in a failure, if the condition never holds."""
        self.qtbot.waitUntil(lambda: bool(Watchdog.unanswered or condition()), timeout=PATIENCE)
        assert not Watchdog.unanswered, Watchdog.unanswered[0]

    def ask(self, work):
        """What `work(player)` returns on the worker thread."""
        future = self.controller.request(work)
        self.wait(future.done)
        return future.result()

    def settle(self):
        """Wait until all that was asked for is done and shown."""
        for _ in range(2):  # a task may end by sending a command
            self.wait(lambda: not self.window.findChildren(Task) or self._reap())
            self.ask(lambda player: None)
        before = self.controller.snapshot
        self.ask(lambda player: None)
        self.wait(lambda: self.controller.snapshot is not before)
        self._hand_back_activation()
        return self.controller.snapshot

    def _hand_back_activation(self):
        """As a window manager would, after a dialog. On a busy machine any task may show one."""
        active = QApplication.activeWindow()
        front = QApplication.activeModalWidget() or self.window
        if front.isVisible() and not (active and active.isVisible()):
            front.activateWindow()
            QApplication.processEvents()

    def _reap(self):
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def at_rest(self):
        self.settle()
        self.wait(
            lambda: not (self.controller.snapshot.running or self.controller.snapshot.replaying)
        )
        return self.settle()

    def cells(self):
        return self.ask(lambda player: player.run.lattice.read())

    def keys(self, *sequences):
        for sequence in sequences:
            self.activate()
            self.canvas.setFocus()
            QTest.keySequence(self.canvas, sequence)
            self.settle()

    def enter(self, field, text):
        field.setFocus()
        field.selectAll()
        QTest.keyClicks(field, text)
        QTest.keyClick(field, Qt.Key.Key_Return)
        return self.settle()

    def type(self, field, text):
        """Replace a field's text, without Enter."""
        self.activate(field.window())
        field.setFocus()
        field.selectAll()
        QTest.keyClick(field, Qt.Key.Key_Delete)
        QTest.keyClicks(field, text)

    def show_tab(self, name):
        self.window.switch_to(name)
        self.wait(lambda: name in self.window.workspaces)
        self.settle()
        return self.window.workspaces[name]

    def bubbles(self):
        return [one.text() for one in self.window.findChildren(Bubble) if one.isVisible()]

    def set(self, **values):
        for name, value in values.items():
            snapshot = self.enter(self.lattice.parameters.fields[name], str(value))
        return snapshot

    def run_to(self, mcs):
        self.controller.send(lambda player: player.play(mcs))
        return self.at_rest()

    def pixel(self, cell):
        return cell if isinstance(cell, QPoint) else self.canvas.pixel_of(cell).toPoint()

    def drag(self, *cells, modifier=PLAIN, button=LEFT):
        """Press on the first cell (or pixel), move through the others, and release."""
        surface, pixels = self.canvas.viewport(), [self.pixel(cell) for cell in cells]
        QTest.mousePress(surface, button, modifier, pixels[0])
        for pixel in pixels[1:]:
            QTest.mouseMove(surface, pixel)
        QTest.mouseRelease(surface, button, modifier, pixels[-1])
        return self.settle()

    def in_dialog(self, opens, *answers):
        """Call `opens`, and give each dialog that appears to the next answer.

        An answer is a function of the dialog, or the text of a button.
        """
        done = []
        waiting, seen, failures = list(answers), [QApplication.activeModalWidget()], []

        def poll():
            dialog = QApplication.activeModalWidget()
            if dialog and waiting and not any(dialog is one for one in seen):
                seen.append(dialog)
                answer = waiting.pop(0)
                try:
                    press(dialog, answer) if isinstance(answer, str) else answer(dialog)
                except Exception as error:
                    failures.append(error)
                    dialog.reject()
                done.append(answer)

        timer = QTimer(interval=10)
        timer.timeout.connect(lambda: QTimer.singleShot(0, poll))  # an answer may wait in turn
        timer.start()
        try:
            opens()
            self.wait(lambda: failures or len(done) == len(answers))
        finally:
            timer.stop()
            waiting.clear()
        if failures:
            raise failures[0]

    def message(self):
        """The text of the error that is shown, which is then dismissed."""
        self.wait(self.messages)
        (box,) = self.messages()
        text = box.text()
        box.accept()
        return text

    def messages(self):
        return [box for box in self.window.findChildren(QMessageBox) if box.isVisible()]


def press(dialog, text):
    (button,) = (
        one for one in dialog.findChildren(QPushButton) if one.text().replace("&", "") == text
    )
    QTest.mouseClick(button, LEFT)
