"""Asks what a movie should show, with a preview of the present step."""

import contextlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import shiboken6
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import QDialog, QGridLayout, QWidget

from tolgui.base.arrays import Bytes
from tolgui.base.errors import InputError
from tolgui.files.movie import options as o
from tolgui.files.movie.layout import Layout
from tolgui.files.movie.names import files_of
from tolgui.files.movie.options import MovieOptions
from tolgui.gui.common.dialogs import ask, choose_to_save
from tolgui.gui.common.fields import ChoiceField, ParameterForm
from tolgui.gui.common.form_dialog import accepted, dialog_buttons
from tolgui.gui.common.preferences import recall, remember
from tolgui.gui.common.theme import theme
from tolgui.gui.common.widgets import checkbox, column, describe, label, row
from tolgui.gui.lattice.controller import Controller
from tolgui.gui.lattice.messages import Snapshot
from tolgui.gui.lattice.preview import preview_label
from tolgui.lattice.lockstep import labels_of
from tolgui.lattice.run import Run
from tolgui.model import parameters as p

_PREVIEW = 340, 300  # pixels
_OVERLAY_LABELS = "Time", "Parameters", "Legend", "Closed walls", "Fraction plot"
_REMEMBERED: tuple[p.Parameter[Any], ...] = (o.FPS, o.MOVIE_SIZE, o.OVERLAYS)
_USUAL_FRAMES = 500  # at most, in a stretch as it is first offered: 20 seconds


@dataclass(frozen=True)
class MovieRequest:
    path: Path
    options: MovieOptions
    first: int | None  # times, for a stretch of the timeline
    last: int | None


class MovieDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        controller: Controller,
        now: Snapshot,
        stretch: tuple[int, int] | None = None,
    ) -> None:
        """With a `stretch` of times to offer, the movie is rendered; without, recorded live."""
        super().__init__(parent)
        self.setWindowTitle("Render Movie" if stretch else "Record Movie")
        self._controller, self._settings = controller, now.settings
        self._runs = len(now.abreast)
        ends = _end_parameters(now.start - now.zero, stretch) if stretch else ()
        self.form = ParameterForm([*ends, p.EVERY, o.FPS, o.MOVIE_SIZE, o.CROP])
        self.format = ChoiceField(o.FORMATS)
        describe(self.format, "Format", "MP4 plays in browsers and slide software.")
        names = zip(o.OVERLAY_NAMES, _OVERLAY_LABELS, strict=True)
        self.overlays = {name: checkbox(text) for name, text in names}
        self.preview, self.summary = preview_label("Preview", _PREVIEW[0]), label(wrap=True)
        buttons, self.go = dialog_buttons(self, "Render…" if stretch else "Record…")
        self._lay_out(buttons)
        self._fill(now, stretch)
        self.form.changed.connect(self._refresh)
        self.format.committed.connect(self._refresh)
        for box in self.overlays.values():
            box.toggled.connect(self._refresh)
        self._refresh()

    def _lay_out(self, buttons: QWidget) -> None:
        grid = QGridLayout()
        for place, box in enumerate(self.overlays.values()):
            describe(box, f"Show {box.text().lower()}")
            grid.addWidget(box, *divmod(place, 2))
        self.form.rows.addRow("Format", self.format)
        self.form.rows.addRow("Show", grid)
        self.preview.setFixedSize(*_PREVIEW)
        body = row(column(self.form, None, self.summary), self.preview)
        body.setSpacing(16)
        self.setLayout(column(body, buttons))

    def _fill(self, now: Snapshot, stretch: tuple[int, int] | None) -> None:
        values: dict[str, Any] = {"overlays": o.OVERLAY_NAMES}
        for one in _REMEMBERED:
            with contextlib.suppress(InputError):
                if text := recall(f"movie/{one.name}"):
                    values[one.name] = one.parse(text)
        if stretch:
            values["every"] = (stretch[1] - stretch[0]) // _USUAL_FRAMES + 1
        if (box := now.selection) and min(box.left, box.top) >= 0:
            values["crop"] = box.left, box.top, box.width, box.height
        self.form.set_values(values)
        self.format.set_value(recall("movie/format"))
        for name, check in self.overlays.items():
            check.setChecked(name in values["overlays"])

    def _chosen(self) -> tuple[MovieOptions, int | None, int | None]:
        values = self.form.values()
        first, last = values.pop("first", None), values.pop("last", None)
        shown = tuple(name for name, box in self.overlays.items() if box.isChecked())
        options = MovieOptions(**values, overlays=shown, palette=theme().palette_name)
        options.check_format(self.format.value(), self._settings.size)
        if first is not None and first > last:
            raise InputError("the movie must not end before it starts")
        return options, first, last

    def _refresh(self) -> None:
        try:
            options, first, last = self._chosen()
        except InputError as error:
            self.summary.setText(f"{str(error)[0].upper()}{str(error)[1:]}.")
            self.go.setEnabled(False)
            return
        self.go.setEnabled(True)
        suffix = self.format.value()
        text = "{} × {} pixels".format(*Layout.of(options, self._settings, suffix, self._runs).size)
        if first is not None and last is not None:
            frames = (last - first) // options.every + 1
            text += f", {frames:,} frames, {frames / options.fps:,.1f} s"
        self.summary.setText(text)
        self._controller.send(lambda player: _frame(player.run, options, suffix), self._show)

    def _show(self, rgb: Bytes) -> None:
        if shiboken6.isValid(self):  # the answer may outlive the dialog
            height, width = rgb.shape[:2]
            image = QImage(rgb.data, width, height, 3 * width, QImage.Format.Format_RGB888)
            keep, smooth = (
                Qt.AspectRatioMode.KeepAspectRatio,
                Qt.TransformationMode.SmoothTransformation,
            )
            self.preview.setPixmap(QPixmap.fromImage(image.scaled(*_PREVIEW, keep, smooth).copy()))

    def request(self, stem: str) -> MovieRequest | None:
        """Show the dialog, then ask for the file."""
        parent = self.parentWidget()
        assert parent
        if not accepted(self):
            return None
        (options, first, last), suffix = self._chosen(), self.format.value()
        remember("movie/format", suffix)
        for one in _REMEMBERED:
            remember(f"movie/{one.name}", one.format(getattr(options, one.name)))
        kinds = {o.FORMATS[suffix]: [suffix]} | {name: [end] for end, name in o.FORMATS.items()}
        path = choose_to_save(parent, "Save Movie", stem + suffix, kinds)
        if path and path.suffix.lower() == ".png" and (old := files_of(path)):
            question = f"{old[0].name} and the frames after it exist. Replace them?"
            path = path if ask(parent, question, "Replace") else None
        return MovieRequest(path, options, first, last) if path else None


def _end_parameters(earliest: int, stretch: tuple[int, int]) -> tuple[p.Whole, p.Whole]:
    latest = max(p.MCS.high, stretch[1])
    going_on = "The time of the last frame. Past the end of the timeline, the run goes on."
    return (
        p.Whole("first", "From t", "t", stretch[0], "The first frame's time.", earliest, latest),
        p.Whole("last", "To t", "t", stretch[1], going_on, earliest, latest),
    )


def _frame(run: Run, options: MovieOptions, suffix: str) -> Bytes:
    """On the worker thread, where Pillow and the font may take their time to load."""
    from tolgui.files.movie.frames import Painter

    runs = run.abreast
    layout = Layout.of(options, run.settings, suffix, len(runs))
    frame, colors = Painter(options, layout, labels_of([one.settings for one in runs])).paint(runs)
    return colors.take(frame, axis=0)
