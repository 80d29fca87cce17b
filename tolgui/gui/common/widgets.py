"""Small builders that keep labels plain and controls named."""

import html
from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QPointF, QSize, Qt
from PySide6.QtGui import QAction, QKeySequence, QMouseEvent, QPalette
from PySide6.QtWidgets import (
    QCheckBox,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QSlider,
    QStyle,
    QStyleOptionSlider,
    QToolBar,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from tolgui.gui.common.entries import SELF_GUARDED, commit_entries
from tolgui.gui.common.gestures import GestureGuard
from tolgui.gui.common.theme import set_icon


def action(
    parent: QObject,
    text: str,
    slot: Callable[[], object] | None = None,
    *,
    icon: str = "",
    key: str | QKeySequence.StandardKey = "",
    tip: str = "",
    checkable: bool = False,
    always: bool = False,
) -> QAction:
    """It first commits what is typed. An unusable entry stops it, unless it must work `always`."""
    made = QAction(text, parent, checkable=checkable)

    def act() -> None:
        checked = made.isChecked()
        if not (commit_entries(made) or always or made.actionGroup()):
            made.setChecked(not checked)
        elif slot and made.isEnabled():
            slot()

    made.triggered.connect(act)
    if icon:
        set_icon(made, icon)
    made.setShortcut(QKeySequence(key))
    shortcut = made.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    made.setToolTip(tooltip((tip or made.iconText()) + (f" ({shortcut})" if shortcut else "")))
    return made


def button(
    text: str, slot: Callable[[], object], *, icon: str = "", tip: str = "", always: bool = False
) -> QPushButton:
    """It treats what is typed as an `action` does."""

    def act() -> None:
        if (commit_entries(made) or always) and made.isEnabled():
            slot()

    made = QPushButton(text)
    made.setProperty(SELF_GUARDED, True)
    describe(made, text.replace("&", ""), tip)
    made.setAutoDefault(False)
    made.clicked.connect(act)
    if icon:
        set_icon(made, icon)
    return made


def action_button(tool: QAction) -> QToolButton:
    made = QToolButton(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    made.setDefaultAction(tool)
    made.setProperty(SELF_GUARDED, True)
    made.setAccessibleName(tool.text().replace("&", ""))
    made.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return made


def checkbox(text: str, *, checked: bool = False) -> QCheckBox:
    made = QCheckBox(text)
    made.setAccessibleName(text)
    made.setChecked(checked)
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # after a click, Space still runs the lattice
    # Fusion outlines an empty box in a shade of the window, which vanishes in the dark.
    made.setStyleSheet(
        "::indicator:unchecked { width: 12px; height: 12px; border: 1px solid gray }"
    )
    return made


class _Slider(QSlider):
    """A click puts the handle under the pointer, as in a media player."""

    def let_go(self) -> None:
        left, none = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton
        kind, plain = QEvent.Type.MouseButtonRelease, Qt.KeyboardModifier.NoModifier
        self.mouseReleaseEvent(QMouseEvent(kind, QPointF(), QPointF(), left, none, plain))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        style, option = self.style(), QStyleOptionSlider()
        self.initStyleOption(option)
        handle = style.subControlRect(
            QStyle.ComplexControl.CC_Slider, option, QStyle.SubControl.SC_SliderHandle, self
        )
        if not handle.contains(event.position().toPoint()):
            at = int(event.position().x()) - handle.width() // 2
            span = self.width() - handle.width()
            self.setValue(QStyle.sliderValueFromPosition(self.minimum(), self.maximum(), at, span))
        super().mousePressEvent(event)


def slider(low: int, high: int, value: int) -> QSlider:
    made = _Slider(Qt.Orientation.Horizontal)
    made.setRange(low, high)
    made.setPageStep(max((high - low) // 10, 1))
    made.setValue(value)
    GestureGuard(made, made.let_go)
    return made


def describe(widget: QWidget, name: str, tip: str = "") -> None:
    """Name a control for screen readers and explain it in a tooltip."""
    widget.setAccessibleName(name)
    widget.setAccessibleDescription(tip)
    if tip:
        widget.setToolTip(tooltip(tip))


def tooltip(text: str) -> str:
    """Any text as it is, markup included. Only rich text wraps, which a short tip must not."""
    style = " style='white-space: nowrap'" if len(text) < 60 else ""
    return f"<p{style}>{html.escape(text)}</p>"


def label(text: str = "", *, wrap: bool = False, muted: bool = False) -> QLabel:
    """A label that shows any text as it is, markup included."""
    made = QLabel(text, wordWrap=wrap, textFormat=Qt.TextFormat.PlainText)
    if muted:
        made.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return made


def caption(text: str) -> QLabel:
    """A field's label. A long one loses its middle, which keeps the symbol at its end."""
    made = label()
    widest = made.fontMetrics().horizontalAdvance("n" * 22)
    made.setText(made.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, widest))
    return made


def heading(text: str) -> QLabel:
    made = label(text)
    font = made.font()
    font.setBold(True)
    made.setFont(font)
    return made


def form() -> QFormLayout:
    made = QFormLayout()
    made.setContentsMargins(0, 0, 0, 0)
    made.setVerticalSpacing(4)
    made.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    return made


def _fill(box: QHBoxLayout | QVBoxLayout, items: tuple[QWidget | QLayout | None, ...]) -> None:
    box.setSpacing(6)
    for item in items:
        if item is None:
            box.addStretch()
        elif isinstance(item, QLayout):
            box.addLayout(item)
        else:
            box.addWidget(item)


def row(*items: QWidget | QLayout | None) -> QHBoxLayout:
    """Items side by side; None is stretch."""
    box = QHBoxLayout()
    _fill(box, items)
    return box


def column(*items: QWidget | QLayout | None) -> QVBoxLayout:
    """Items top to bottom; None is stretch."""
    box = QVBoxLayout()
    _fill(box, items)
    return box


def clear(layout: QLayout) -> None:
    """Delete all that is in a layout."""
    while item := layout.takeAt(0):
        if widget := item.widget():
            discard(widget)
        elif inner := item.layout():
            clear(inner)
            inner.deleteLater()


def discard(widget: QWidget) -> None:
    """Gone at once for the user, though a slot of its own may still be running."""
    widget.hide()
    widget.deleteLater()


def scrolling(content: QWidget) -> QScrollArea:
    """Let a panel scroll vertically on a small screen, never sideways."""
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(content)
    bar = area.verticalScrollBar().sizeHint().width()
    area.setMinimumWidth(content.minimumSizeHint().width() + bar)
    return area


def toolbar(title: str) -> QToolBar:
    bar = QToolBar(title, movable=False)
    bar.setObjectName(title)
    bar.setIconSize(QSize(20, 20))
    bar.toggleViewAction().setVisible(False)
    return bar


def add_tool(
    bar: QToolBar, tool: QAction, *, text: bool = False, before: QAction | None = None
) -> None:
    """Add an action as a button that Tab reaches, with its text beside the icon if asked."""
    if before:
        bar.insertAction(before, tool)
    else:
        bar.addAction(tool)
    made = bar.widgetForAction(tool)
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    made.setAccessibleName(tool.iconText())
    made.setProperty(SELF_GUARDED, True)
    if text:
        made.setProperty("toolButtonStyle", Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
