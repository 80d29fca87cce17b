"""A text box for a model's file: numbered lines, some colour, and a mark on a mistake."""

import re

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import (
    QColor,
    QFontDatabase,
    QPainter,
    QPaintEvent,
    QPalette,
    QResizeEvent,
    QSyntaxHighlighter,
    QTextCharFormat,
    QTextCursor,
    QTextFormat,
)
from PySide6.QtWidgets import QPlainTextEdit, QTextEdit, QWidget

from tolgui.gui.common.theme import theme

_TOKENS = re.compile(
    r"""(?P<table>^\s*\[[\w. "]*\]) | (?P<text>"[^"]*") | (?P<remark>\#.*)""", re.X
)
_RED = "#e0312b"


class _Colors(QSyntaxHighlighter):
    def highlightBlock(self, text: str) -> None:
        look = theme()
        colors = {
            "table": look.color(QPalette.ColorRole.Link),
            "text": QColor("#8fd19a" if look.dark else "#17692b"),
            "remark": look.muted,
        }
        for found in _TOKENS.finditer(text):
            self.setFormat(found.start(), len(found[0]), colors[found.lastgroup or ""])


class _Gutter(QWidget):
    def __init__(self, text: "ModelText") -> None:
        super().__init__(text)
        self._text = text

    def paintEvent(self, event: QPaintEvent) -> None:
        text, height = self._text, self.fontMetrics().height()
        block = text.firstVisibleBlock()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme().color(QPalette.ColorRole.AlternateBase))
            while block.isValid():
                top = round(text.blockBoundingGeometry(block).top() + text.contentOffset().y())
                if top > self.height():
                    break
                line, box = block.blockNumber() + 1, QRect(0, top, self.width(), height)
                if wrong := line == text.wrong_line:
                    painter.fillRect(box, QColor(_RED))
                painter.setPen(QColor("white") if wrong else theme().muted)
                painter.drawText(box.adjusted(0, 0, -5, 0), Qt.AlignmentFlag.AlignRight, str(line))
                block = block.next()


class ModelText(QPlainTextEdit):
    def __init__(self) -> None:
        super().__init__()
        self.wrong_line: int | None = None  # from 1
        self.setAccessibleName("The model's file")
        self.setTabChangesFocus(True)
        font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
        font.setPointSizeF(self.font().pointSizeF())
        self.setFont(font)
        self._gutter, self._colors = _Gutter(self), _Colors(self.document())
        self.setViewportMargins(self.fontMetrics().horizontalAdvance("000") + 10, 0, 0, 0)
        self.updateRequest.connect(lambda *_: self._gutter.update())
        theme().changed.connect(self._colors.rehighlight)

    def text(self) -> str:
        """Exactly: `toPlainText` would turn no-break spaces into spaces."""
        return self.document().toRawText().replace("\u2029", "\n").replace("\u2028", "\n")

    def replace_all(self, text: str) -> None:
        """As one step that Undo takes back. The view stays where it is."""
        cursor, place = self.textCursor(), self.textCursor().position()
        scrolled = self.verticalScrollBar().value()
        cursor.select(QTextCursor.SelectionType.Document)
        cursor.insertText(text)
        cursor.setPosition(min(place, cursor.position()))
        self.setTextCursor(cursor)
        self.verticalScrollBar().setValue(scrolled)

    def mark(self, line: int | None) -> None:
        self.wrong_line = line
        self.setExtraSelections([self._band(line)] if line else [])
        self._gutter.update()

    def go_to(self, line: int) -> None:
        self.setTextCursor(self._cursor_at(line))
        self.centerCursor()
        self.setFocus()

    def _cursor_at(self, line: int) -> QTextCursor:
        return QTextCursor(self.document().findBlockByNumber(min(line, self.blockCount()) - 1))

    def _band(self, line: int) -> QTextEdit.ExtraSelection:
        band, look, tint = QTextEdit.ExtraSelection(), QTextCharFormat(), QColor(_RED)
        tint.setAlpha(45)
        look.setBackground(tint)
        look.setProperty(QTextFormat.Property.FullWidthSelection, True)
        cursor = self._cursor_at(line)
        cursor.movePosition(QTextCursor.MoveOperation.EndOfBlock, QTextCursor.MoveMode.KeepAnchor)
        band.format, band.cursor = look, cursor
        return band

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        inside = self.contentsRect()
        inside.setWidth(self.viewportMargins().left())
        self._gutter.setGeometry(inside)
