"""The canvas with what floats over and around it: a note, a busy message, the payoff scale."""

from PySide6.QtCore import QRect, Qt, QTimer
from PySide6.QtGui import QImage, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QFrame, QGridLayout, QProgressBar, QToolButton, QWidget

from tolgui.gui.common.theme import set_icon
from tolgui.gui.common.widgets import column, describe, label, row
from tolgui.gui.lattice.canvas import Canvas, payoff_colors
from tolgui.gui.lattice.controller import Controller
from tolgui.gui.lattice.messages import Snapshot
from tolgui.gui.lattice.timeline import Timeline


class _Card(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setAutoFillBackground(True)
        self.setBackgroundRole(QPalette.ColorRole.Base)


class BusyCard(_Card):
    """Appears while the worker is held up, and says by what."""

    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self._controller, self._activity = controller, label(wrap=True)
        bar = QProgressBar(maximum=0, textVisible=False)
        bar.setFixedHeight(8)
        self._activity.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setLayout(column(self._activity, bar))
        self.setFixedWidth(300)
        self.hide()
        timer = QTimer(self, interval=150)
        timer.timeout.connect(self._show_activity)
        timer.start()

    def _show_activity(self) -> None:
        self._activity.setText(text := self._controller.activity)
        self.setVisible(bool(text))


class PayoffScale(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setFixedHeight(24)
        self._limits = 0.0, 1.0
        self._colors = payoff_colors().tobytes()

    def show_limits(self, limits: tuple[float, float] | None) -> None:
        self.setVisible(limits is not None)
        if limits and limits != self._limits:
            self._limits = limits
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        low, high = (f"{limit:.3g}".replace("-", "−") for limit in self._limits)
        bar = QRect(self.width() // 2 - 40, 7, 160, 12)
        middle = Qt.AlignmentFlag.AlignVCenter
        with QPainter(self) as painter:
            painter.drawImage(bar, QImage(self._colors, 256, 1, QImage.Format.Format_RGB888))
            before, after = QRect(0, 1, bar.left() - 6, 24), QRect(bar.right() + 7, 1, 80, 24)
            painter.drawText(
                before, middle | Qt.AlignmentFlag.AlignRight, f"Payoff per game   {low}"
            )
            painter.drawText(after, middle, high)


class Stage(QWidget):
    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self._controller = controller
        self.canvas, self.timeline, self._scale = Canvas(), Timeline(controller), PayoffScale()
        self._scale.hide()
        self._noted_run = 0
        self.note = label(wrap=True)
        self._banner = self._make_banner()
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(0)
        parts: list[QWidget] = [self._banner, self.canvas, self._scale, self.timeline]
        for index, part in enumerate(parts):
            grid.addWidget(part, index, 0)
        grid.addWidget(BusyCard(controller), 1, 0, Qt.AlignmentFlag.AlignCenter)
        grid.setRowStretch(1, 1)
        controller.updated.connect(self._show)
        self.canvas.viewport_changed.connect(
            lambda box, density: controller.look_at(box=box, cells_per_pixel=density)
        )

    def _make_banner(self) -> QFrame:
        banner, close = _Card(), QToolButton(autoRaise=True)
        set_icon(close, "close")
        describe(close, "Hide this note", "Hide this note")
        close.clicked.connect(banner.hide)
        banner.setLayout(line := row(self.note, close))
        line.setContentsMargins(10, 4, 4, 4)
        banner.hide()
        return banner

    def show_note(self, text: str) -> None:
        """Say what to watch in the run that the commands sent so far lead to, until it is gone."""

        def show(run_number: int) -> None:
            self._noted_run = run_number
            self.note.setText(text)
            self._banner.setVisible(bool(text))

        self._controller.send(lambda player: player.run_number, show)

    def _show(self, snapshot: Snapshot) -> None:
        self.canvas.show_snapshot(snapshot)
        if snapshot.run_number > self._noted_run:
            self._banner.hide()
        self._scale.show_limits(snapshot.payoff_range)
