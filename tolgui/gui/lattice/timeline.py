"""The slider under the lattice that returns to any earlier step."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QWidget

from tolgui.gui.common.fields import TypedField
from tolgui.gui.common.widgets import describe, label, row, slider
from tolgui.gui.lattice.controller import Controller
from tolgui.gui.lattice.messages import Snapshot
from tolgui.gui.lattice.player import Player
from tolgui.model.parameters import MCS, Whole

TIME = Whole("t", "Time t", "t", 0, "Type a time to return to it exactly.", -MCS.high, 2**53)
_MOST_POSITIONS = 2**30


def _hold(player: Player) -> None:
    """Grabbing the handle stops a run, but not the replay that the same click has asked for."""
    if player.running:
        player.pause()


class Timeline(QWidget):
    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self._controller = controller
        self.slider, self.time = slider(0, 0, 0), TypedField(TIME)
        describe(
            self.slider,
            "Timeline",
            "Drag back to any earlier step. Run replays from there; painting or changing a "
            "parameter starts a new branch.",
        )
        self.time.setFixedWidth(104)
        self._end = label(muted=True)
        self._end.setMinimumWidth(self._end.fontMetrics().horizontalAdvance("of 8,888,888"))
        self.setLayout(line := row(self.slider, label("t ="), self.time, self._end))
        line.setContentsMargins(10, 4, 6, 4)
        self._start, self._zero, self._stride = 0, 0, 1  # stride: steps per slider position
        self.slider.sliderPressed.connect(lambda: controller.send(_hold))
        self.slider.valueChanged.connect(lambda at: self.seek(self._start + at * self._stride))
        self.time.committed.connect(self._go_to)
        controller.updated.connect(self._show)

    def seek(self, mcs: int) -> None:
        self._controller.send(lambda player: player.seek(mcs))

    def _go_to(self, t: int) -> None:
        self._controller.send(lambda player: player.seek(t + player.run.zero, awaited=True))

    def _show(self, snapshot: Snapshot) -> None:
        self._start, self._zero = snapshot.start, snapshot.zero
        length = snapshot.end - snapshot.start
        shown = snapshot.goal if snapshot.replaying and snapshot.goal is not None else snapshot.mcs
        self._end.setText(f"of {snapshot.end - snapshot.zero:,}")
        if not (self.time.pending or (self.time.hasFocus() and snapshot.running)):
            self.time.set_value(shown - snapshot.zero)
        if not self.slider.isSliderDown():
            self._stride = 1 + length // _MOST_POSITIONS
            with QSignalBlocker(self.slider):
                self.slider.setMaximum(-(-length // self._stride))
                self.slider.setPageStep(max(self.slider.maximum() // 20, 1))
                self.slider.setValue((shown - snapshot.start) // self._stride)
