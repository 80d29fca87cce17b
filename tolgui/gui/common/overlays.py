"""What is drawn over a widget to say something about it."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPalette, QRegion, QResizeEvent
from PySide6.QtWidgets import QWidget

from tolgui.gui.common.theme import theme


class Overlay(QWidget):
    """Covers its parent, and lets the mouse through."""

    def __init__(self, covered: QWidget) -> None:
        super().__init__(covered)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.resize(covered.size())
        self.hide()
        covered.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QResizeEvent):
            self.resize(event.size())
        return False

    def show_if(self, wanted: bool) -> None:
        self.setVisible(wanted)
        self.raise_()


class Ring(Overlay):
    """A border, in the colour of text unless another is given."""

    def __init__(self, covered: QWidget, color: str = "") -> None:
        super().__init__(covered)
        self._color = color

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.setMask(QRegion(self.rect()).subtracted(QRegion(self.rect().adjusted(2, 2, -2, -2))))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(self._color or theme().foreground))


class Veil(Overlay):
    """Fades what is under it."""

    def paintEvent(self, event: QPaintEvent) -> None:
        color = theme().color(QPalette.ColorRole.Window)
        color.setAlphaF(0.62)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), color)
