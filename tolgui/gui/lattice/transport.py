"""Run, pause, step, reset, run until, and the speed."""

import math

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QToolBar, QWidget

from tolgui.gui.common.entries import commit_entries
from tolgui.gui.common.form_dialog import FormDialog
from tolgui.gui.common.preferences import recall, remember
from tolgui.gui.common.theme import set_icon
from tolgui.gui.common.widgets import action, add_tool, describe, label, slider
from tolgui.gui.lattice.controller import Controller
from tolgui.gui.lattice.messages import Snapshot
from tolgui.gui.lattice.player import Player
from tolgui.model.parameters import MCS, Whole

SPEEDS = (2, 5, 10, 20, 30, 60, 120, 250, 500, 1000, 2000, math.inf)  # MCS per second
_USUAL_SPEED = 30


class Transport(QObject):
    def __init__(self, window: QWidget, controller: Controller) -> None:
        super().__init__(window)
        self._window, self._controller = window, controller
        send = controller.send
        self.toggle = action(
            self, "&Run", self._toggle, icon="play", key="Space", tip="Run or pause", always=True
        )
        self.step = action(
            self,
            "&Step",
            lambda: send(Player.step_once),
            icon="step-forward",
            key=".",
            tip="One Monte Carlo step",
        )
        self.back = action(
            self,
            "Step &Back",
            lambda: send(lambda p: p.seek(p.run.mcs - 1)),
            icon="step-backward",
            key=",",
        )
        self.reset = action(
            self,
            "R&eset",
            lambda: send(_reset),
            icon="restore",
            key="Ctrl+R",
            tip="Return to the prepared state: the start, or what you last painted while paused",
        )
        self.until = action(
            self,
            "Run &Until…",
            self._run_until,
            icon="ray-end-arrow",
            key="Ctrl+G",
            tip="Run flat out to a chosen time",
        )
        self.faster = action(self, "&Faster", lambda: self._nudge(1), key="Ctrl+.")
        self.slower = action(self, "S&lower", lambda: self._nudge(-1), key="Ctrl+,")
        self.speed = slider(0, len(SPEEDS) - 1, SPEEDS.index(_USUAL_SPEED))
        self.speed.setFixedWidth(110)
        describe(self.speed, "Speed", "Steps per second. The speed never changes the result.")
        self._speed_text = label()
        self._speed_text.setFixedWidth(
            self._speed_text.fontMetrics().horizontalAdvance(" 2000 MCS/s  ")
        )
        places = {str(speed): place for place, speed in enumerate(SPEEDS)}
        self.speed.setValue(places.get(recall("speed"), self.speed.value()))
        self.speed.valueChanged.connect(self._set_speed)
        self._set_speed(self.speed.value())
        self._moving = False
        controller.updated.connect(self._show)

    def menu_actions(self) -> list[QAction | None]:
        return [
            self.toggle,
            self.step,
            self.back,
            self.until,
            self.reset,
            None,
            self.faster,
            self.slower,
        ]

    def add_to(self, bar: QToolBar) -> None:
        for tool in (self.toggle, self.step, self.reset):
            add_tool(bar, tool, text=True)
        add_tool(bar, self.until)
        bar.widgetForAction(self.toggle).setFixedWidth(
            bar.fontMetrics().horizontalAdvance("Pause") + 44
        )
        bar.addSeparator()
        for widget in (label(" Speed "), self.speed, self._speed_text):
            bar.addWidget(widget)

    def _toggle(self) -> None:
        moving = self._moving
        if not (moving or commit_entries(self)):  # an unusable entry never keeps it from pausing
            return
        self._controller.send(Player.pause if moving else Player.play)
        self._show_moving(not moving)  # at once, though a large lattice first ends its step

    def _nudge(self, places: int) -> None:
        self.speed.setValue(self.speed.value() + places)

    def _set_speed(self, place: int) -> None:
        speed = SPEEDS[place]
        remember("speed", str(speed))
        self._speed_text.setText(" flat out" if speed == math.inf else f" {speed} MCS/s")
        self._controller.send(lambda player: player.set_speed(speed))

    def _run_until(self) -> None:
        if not (now := self._controller.snapshot):
            return
        goal = (now.t // 1000 + 1) * 1000
        text = "The time at which to pause. An earlier time is replayed."
        time = Whole("t", "Until t", "t", goal, text, now.start - now.zero, max(MCS.high, goal))
        if values := FormDialog(self._window, "Run Until", [time], "Run").answer():
            self._controller.send(lambda player: _go_to(player, values["t"] + player.run.zero))

    def _show(self, snapshot: Snapshot) -> None:
        self._show_moving(snapshot.running or snapshot.replaying)

    def _show_moving(self, moving: bool) -> None:
        if moving != self._moving:
            self._moving = moving
            self.toggle.setText("&Pause" if moving else "&Run")
            set_icon(self.toggle, "pause" if moving else "play")


def _go_to(player: Player, mcs: int) -> None:
    (player.play if mcs > player.run.mcs else player.seek)(mcs)


def _reset(player: Player) -> None:
    player.pause()
    if player.run.followers:
        player.seek(player.run.origin.mcs)
    else:
        player.editor.reset()
