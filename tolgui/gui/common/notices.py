"""Words that must not be missed: why an input was refused, in the window's own terms."""

from PySide6.QtCore import QEvent, QObject, QPoint, Qt, QTimer
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QFrame, QLabel, QWidget

REFUSAL = "refusal"  # the object name of a `Bubble`
WORD, LABEL = "word", "label"  # properties of a field: its parameter's name in messages, on screen
_SHOWN = 8000  # ms
_WIDEST = 300  # pixels


class Notice(QLabel):
    """Plain text on amber, the same in both themes."""

    def __init__(self, text: str = "", parent: QWidget | None = None) -> None:
        super().__init__(text, parent, wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        palette = QPalette()
        palette.setColor(QPalette.ColorRole.Window, QColor("#ffe9a8"))
        palette.setColor(QPalette.ColorRole.WindowText, QColor("#3d2c00"))
        self.setPalette(palette)
        self.setAutoFillBackground(True)
        self.setFrameShape(QFrame.Shape.Box)
        self.setMargin(5)


class Bubble(Notice):
    """A passing notice beside a control, one to a window.

    It is no tooltip, which the next key would hide, and no window, which would cover dialogs.
    """

    def __init__(self, control: QWidget, text: str) -> None:
        withdraw_bubbles(control)
        super().__init__(text, window := control.window())
        self.setObjectName(REFUSAL)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        width = min(self.fontMetrics().horizontalAdvance(text) + 20, _WIDEST, window.width() - 8)
        self.resize(width, height := self.heightForWidth(width))
        corner = control.mapTo(window, QPoint())
        top = corner.y() + control.height() + 1
        if top + height > window.height():
            top = corner.y() - height - 1 if corner.y() > height else window.height() - height
        self.move(max(min(corner.x(), window.width() - width - 4), 0), top)
        self.show()
        control.installEventFilter(self)
        QTimer.singleShot(_SHOWN, self, self.deleteLater)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Hide:
            self.hide()
        return False


def withdraw_bubbles(near: QWidget) -> None:
    direct = Qt.FindChildOption.FindDirectChildrenOnly
    for bubble in near.window().findChildren(Bubble, options=direct):
        bubble.hide()
        bubble.deleteLater()


def sentence(near: QWidget, reason: str) -> str:
    """A message as a sentence. A parameter that it opens with is called as its field is."""
    word, _, rest = reason.partition(" ")
    if rest.startswith(("must ", "share ")):
        shown = (one for one in near.window().findChildren(QWidget) if one.isVisible())
        named = (one.property(LABEL) for one in (near, *shown) if one.property(WORD) == word)
        if label := next(named, None):
            return f"{label} {rest.rstrip('.')}."
    return f"{reason[:1].upper()}{reason[1:].rstrip('.')}."
