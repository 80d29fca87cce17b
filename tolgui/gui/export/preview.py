"""The live preview. One picture is drawn at a time, and only the latest wish is kept."""

from collections.abc import Callable

from PySide6.QtCore import QRectF, QSize, QSizeF, Qt, Signal
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QSizePolicy, QWidget

from tolgui.base.errors import InputError
from tolgui.base.progress import Progress
from tolgui.gui.common.tasks import Task

Drawing = Callable[[Progress], bytes]  # gives a PNG, off the GUI thread
_MARGIN = 10  # pixels


class Preview(QWidget):
    """While `busy`, the picture is of an earlier wish, and is shown faded."""

    changed = Signal()
    progressed = Signal(float, float, str)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Preview of the figure")
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(320, 240)
        self.image = QImage()
        self.problem = ""  # shown in the picture's place
        self._task: Task | None = None
        self._wish: Drawing | None = None
        self._stopped = False

    def sizeHint(self) -> QSize:
        return QSize(680, 500)

    @property
    def busy(self) -> bool:
        return self._task is not None

    def draw(self, drawing: Drawing) -> None:
        self._wish, self._stopped = drawing, False
        if self._task:
            self._task.cancel()
        else:
            self._go_on()

    def stop(self, reason: str) -> None:
        self._wish = None
        if self._task:
            self._task.cancel()
        self._stopped = True
        self.image, self.problem = QImage(), reason
        self._announce()

    def _go_on(self) -> None:
        drawing, self._wish, self._task = self._wish, None, None
        if drawing:
            self.problem = "This figure could not be drawn."  # unless it is
            self._task = Task(self, lambda progress: _attempt(drawing, progress)).then(self._show)
            self._task.progressed.connect(self.progressed)
            self._task.ended.connect(self._go_on)
        self._announce()

    def _show(self, outcome: QImage | str) -> None:
        if self._stopped:
            return
        self.problem = outcome if isinstance(outcome, str) else ""
        self.image = QImage() if isinstance(outcome, str) else outcome

    def _announce(self) -> None:
        self.update()
        self.changed.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(128, 128, 128, 50))
            room = QRectF(self.rect()).adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)
            if self.image.isNull() or (self.problem and not self.busy):
                painter.setPen(self.palette().color(QPalette.ColorRole.WindowText))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(room, flags, "Drawing…" if self.busy else self.problem)
                return
            size = QSizeF(self.image.size()).scaled(room.size(), Qt.AspectRatioMode.KeepAspectRatio)
            paper = QRectF(room.topLeft(), size)
            paper.moveCenter(room.center())
            # The painter's own smoothing skips pixels when it shrinks, which breaks up type.
            fitted = self.image.scaled(
                (size * self.devicePixelRatioF()).toSize(),
                mode=Qt.TransformationMode.SmoothTransformation,
            )
            painter.setOpacity(0.35 if self.busy else 1)
            painter.drawImage(paper.toRect(), fitted)


def _attempt(drawing: Drawing, progress: Progress) -> QImage | str:
    try:
        return QImage.fromData(drawing(progress))
    except InputError as error:
        return f"{str(error)[:1].upper()}{str(error)[1:].rstrip('.')}."
