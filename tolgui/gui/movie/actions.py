"""Record and Render Movie."""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from tolgui.base.errors import InputError
from tolgui.base.progress import Progress
from tolgui.gui.common.dialogs import show_error
from tolgui.gui.common.tasks import run_with_dialog
from tolgui.gui.common.theme import set_icon
from tolgui.gui.common.widgets import action
from tolgui.gui.lattice.controller import Controller
from tolgui.gui.lattice.messages import Snapshot
from tolgui.gui.lattice.player import Player
from tolgui.gui.movie.dialog import MovieDialog, MovieRequest
from tolgui.lattice.lockstep import labels_of

if TYPE_CHECKING:
    from tolgui.files.movie.recorder import Recorder, Recording

_NAME = "movie"  # of the recorder among the player's observers


class MovieActions(QObject):
    notified = Signal(str)  # a passing message for the status line

    def __init__(self, controller: Controller, parent: QWidget) -> None:
        super().__init__(parent)
        self._controller, self._window = controller, parent
        self.record = action(
            self,
            "Re&cord",
            self._toggle,
            icon="record-circle-outline",
            key="Ctrl+M",
            tip="Record a movie of the run from now on, or stop recording",
            checkable=True,
        )
        self.render = action(
            self,
            "Render &Movie…",
            self._render_timeline,
            icon="movie-open-outline",
            key="Ctrl+Shift+M",
            tip="Make a movie of a stretch of the timeline",
        )
        self._recording: Recording | None = None
        self._stop_asked = False
        controller.updated.connect(self._show)
        controller.observer_released.connect(self._released)

    def _toggle(self) -> None:
        self.record.setChecked(self._recording is not None)  # the worker has the last word
        if self._recording:
            self._stop_asked = True
            self._controller.send(lambda player: player.release(_NAME), busy="Finishing the movie…")
        elif now := self._controller.snapshot:
            self._controller.send(Player.pause)  # or the moment to record would pass meanwhile
            if request := self._ask(None, "movie"):
                self._controller.send(lambda player: _record(player, request))
            elif now.running:
                self._controller.send(lambda player: player.play(now.goal))

    def _ask(self, stretch: tuple[int, int] | None, stem: str) -> MovieRequest | None:
        if not (now := self._controller.snapshot):
            return None
        return MovieDialog(self._window, self._controller, now, stretch).request(stem)

    def _render_timeline(self) -> None:
        if now := self._controller.snapshot:
            self.render_stretch(now.start - now.zero, now.end - now.zero, "movie")

    def render_stretch(self, first: int, last: int, stem: str) -> None:
        """Offer to render these times of the present run. The run itself is not disturbed."""
        if not (request := self._ask((first, last), stem)):
            return
        if self._recording and self._recording.path.resolve() == request.path.resolve():
            reason = f"{request.path.name} is being recorded; choose another name"
            show_error(self._window, InputError(reason))
            return
        records = self._controller.request(
            lambda player: [run.record() for run in player.run.abreast]
        )

        def work(progress: Progress) -> int:
            from tolgui.files.movie.recorder import render_movie

            return render_movie(
                records.result(),
                request.path,
                request.options,
                labels=labels_of([record.now.settings for record in records.result()]),
                first=request.first,
                last=request.last,
                progress=progress,
            )

        run_with_dialog(
            self._window,
            "Rendering the movie",
            work,
            lambda frames: self.notified.emit(f"Saved {frames:,} frames to {request.path}"),
        )

    def _show(self, snapshot: Snapshot) -> None:
        before = self._recording
        now = self._recording = cast("Recording | None", snapshot.views.get(_NAME))
        if bool(before) != bool(now):
            self.record.setChecked(bool(now))
            self.record.setText("Stop Re&cording" if now else "Re&cord")
            set_icon(self.record, "stop-circle-outline" if now else "record-circle-outline")
        if before != now:
            self.record.setIconText(f"Stop ({now.frames:,})" if now else "Record")

    def _released(self, name: str, recorder: Recorder) -> None:
        if name == _NAME:
            asked, self._stop_asked = self._stop_asked, False
            ending = "" if asked else "The recording ended with its run. "
            self.notified.emit(f"{ending}Saved {recorder.frames:,} frames to {recorder.path}")


def _record(player: Player, request: MovieRequest) -> None:
    from tolgui.files.movie.recorder import Recorder  # PyAV loads on the worker thread

    labels = labels_of([run.settings for run in player.run.abreast])
    player.observe(_NAME, Recorder(request.path, request.options, player.run.settings, labels))
    player.play()
