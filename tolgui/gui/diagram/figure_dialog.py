"""Computes one of the paper's figures, previews it, and saves it with its data and settings."""

import io
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QProgressBar, QWidget

from tolgui.base.progress import Progress
from tolgui.experiments.estimate import estimate
from tolgui.figures.catalog import FIGURES, QUALITY, companions
from tolgui.figures.recipes import plans_of
from tolgui.gui.common.dialogs import PICTURE_KINDS, ask, choose_to_save
from tolgui.gui.common.fields import ParameterForm
from tolgui.gui.common.tasks import Task, abandon_tasks, run_with_dialog
from tolgui.gui.common.theme import set_icon, theme
from tolgui.gui.common.widgets import button, column, label, row
from tolgui.gui.diagram.document import workers_may_fail
from tolgui.gui.diagram.fields import WorkersForm
from tolgui.gui.export.preview import Preview

if TYPE_CHECKING:
    from tolgui.figures.paper import PaperFigure

_PREVIEW_PIXELS = 2000


class FigureDialog(QDialog):
    def __init__(self, parent: QWidget, number: int) -> None:
        super().__init__(parent)
        self.number = number
        self.figure: PaperFigure | None = None
        self._task: Task | None = None
        self._ending = ""  # what to say once the task has ended
        self.setWindowTitle(f"Fig. {number}: {FIGURES[number]}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.quality, self.workers = ParameterForm([QUALITY]), WorkersForm()
        self.preview, self.status, self.outlook = Preview(), label(wrap=True), label(muted=True)
        self._bar = QProgressBar(textVisible=False)
        self._bar.setAccessibleName("Progress of the figure")
        self._bar.setFixedSize(160, 12)
        self.compute = button("&Compute", self._compute_or_stop, icon="play")
        self.compute.setDefault(True)
        self.save = button(
            "&Save…",
            self._save,
            icon="content-save-outline",
            tip="Write PDF, SVG or PNG, with the data as CSV and the settings as JSON.",
        )
        top = row(column(self.quality, self.outlook), self.workers)
        top.setSpacing(24)
        bottom = row(self._bar, self.status, self.compute, self.save, button("Close", self.close))
        bottom.setStretch(1, 1)
        self.setLayout(column(top, self.preview, bottom))
        for changed in (
            self.quality.changed,
            self.workers.changed,
            self.workers.scheduler.textChanged,
        ):
            changed.connect(self._show_outlook)
        self.preview.stop("The figure appears here.")
        self._show_outlook()
        self._show_state()
        self.compute.setFocus()
        if not plans_of(number, QUALITY.default):  # there is nothing to choose, and it is quick
            for form in (self.quality, self.workers, self.outlook):
                form.hide()
            self._compute_or_stop()

    def _show_outlook(self) -> None:
        plans = plans_of(self.number, self.quality.fields["quality"].value()).values()
        guess = estimate(*plans, workers=self.workers.cores)
        self.outlook.setText(f"{guess}. Finished runs are reused.")

    def _show_state(self) -> None:
        running = self._task is not None
        self.compute.setText("S&top" if running else "&Compute")
        self.compute.setAccessibleName("Stop" if running else "Compute")
        set_icon(self.compute, "stop" if running else "play")
        self._bar.setVisible(running)
        self.save.setEnabled(self.figure is not None and not running)
        for form in (self.quality, self.workers):
            form.setEnabled(not running)

    def _compute_or_stop(self) -> None:
        if self._task:
            self._task.cancel()
            return
        number, palette = self.number, theme().palette_name
        how = self.quality.values() | self.workers.choice()

        def work(progress: Progress) -> tuple["PaperFigure", bytes]:
            from tolgui.figures.paper import compute_figure  # matplotlib is slow to load
            from tolgui.figures.style import write_figure

            with workers_may_fail():
                figure = compute_figure(number, progress=progress, **how)
            progress(0, 0, "Drawing")
            drawn, picture = figure.draw(palette), io.BytesIO()
            write_figure(picture, "png", drawn, "", _PREVIEW_PIXELS / max(drawn.get_size_inches()))
            return figure, picture.getvalue()

        self._ending = "Stopped. Finished runs are kept, and Compute goes on from them."
        self._task = Task(self, work).then(self._show_figure)
        self._task.progressed.connect(self._show_progress)
        self._task.ended.connect(self._ended)
        self._show_progress(0, 0, "Starting…")
        self._show_state()

    def _show_progress(self, done: float, total: float, text: str) -> None:
        self._bar.setMaximum(1000 if total else 0)
        self._bar.setValue(int(1000 * done / total) if total else 0)
        self.status.setText(f"{text}: {done / total:.0%}" if total and text else text)

    def _show_figure(self, made: tuple["PaperFigure", bytes]) -> None:
        self.figure, picture = made
        self._ending = (
            f"{self.figure.settings['quality'].capitalize()} quality: {self.figure.summary}"
        )
        self.preview.draw(lambda _: picture)

    def _ended(self) -> None:
        self._task = None
        self.status.setText(self._ending)
        self._show_state()

    def _save(self) -> None:
        figure, palette = self.figure, theme().palette_name
        path = choose_to_save(self, "Save Figure", f"figure-{self.number}", PICTURE_KINDS)
        if not path or not figure:
            return
        taken = " and ".join(one.name for one in companions(path) if one.exists())
        if taken and not ask(self, f"The data and settings will replace {taken}.", "Replace"):
            return
        saved = f"Saved {path.name}, " + " and ".join(one.name for one in companions(path))
        run_with_dialog(
            self,
            "Saving",
            lambda _: figure.save(path, palette),
            lambda _: self.status.setText(saved),
        )

    def done(self, result: int) -> None:
        abandon_tasks(self)
        super().done(result)
