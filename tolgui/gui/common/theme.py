"""Light and dark looks, icons that follow them, and the strategy colours in force."""

import functools
from pathlib import Path

import qtawesome
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QAction, QColor, QGuiApplication, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtWidgets import QAbstractButton, QApplication, QWidget

from tolgui.gui.common.preferences import recall, remember
from tolgui.model.model import Model
from tolgui.model.palette import DEFAULT_PALETTE, PALETTE_LABELS, Palette

APPEARANCES = {"system": "Follow the system", "light": "Light", "dark": "Dark"}
_Role = QPalette.ColorRole
_COLORS = {  # role: (light, dark)
    _Role.Window: ("#f2f3f5", "#2a2d32"),
    _Role.WindowText: ("#1d2126", "#e6e8eb"),
    _Role.Base: ("#ffffff", "#1d1f23"),
    _Role.AlternateBase: ("#f5f6f8", "#25282d"),
    _Role.Text: ("#1d2126", "#e6e8eb"),
    _Role.PlaceholderText: ("#646b75", "#9aa1ab"),
    _Role.Button: ("#f8f9fa", "#383c43"),
    _Role.ButtonText: ("#1d2126", "#e6e8eb"),
    _Role.Highlight: ("#2f6fd6", "#3f7fe0"),
    _Role.HighlightedText: ("#ffffff", "#ffffff"),
    _Role.Accent: ("#2f6fd6", "#3f7fe0"),
    _Role.Link: ("#1f5fc6", "#7fb2ff"),
    _Role.Light: ("#ffffff", "#4a4f57"),
    _Role.Mid: ("#cdd1d7", "#464b53"),
    _Role.Dark: ("#dfe2e6", "#141518"),
    _Role.ToolTipBase: ("#ffffff", "#383c43"),
    _Role.ToolTipText: ("#1d2126", "#e6e8eb"),
}


class Theme(QObject):
    """Views draw from the properties here, and again on `changed`."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        stored = recall("palette")
        self.palette_name = stored if stored in PALETTE_LABELS else DEFAULT_PALETTE
        self.appearance = recall("appearance", "system")
        QGuiApplication.styleHints().colorSchemeChanged.connect(self.apply)

    def colors(self, model: Model) -> Palette:
        """Of its strategies, in the palette that the user has chosen."""
        return model.palette(self.palette_name)

    @property
    def dark(self) -> bool:
        system = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        return {"light": False, "dark": True}.get(self.appearance, system)

    def color(self, role: QPalette.ColorRole) -> QColor:
        return QColor(_COLORS[role][self.dark])

    @property
    def background(self) -> QColor:
        """Of plots."""
        return self.color(_Role.Base)

    @property
    def foreground(self) -> QColor:
        return self.color(_Role.Text)

    @property
    def muted(self) -> QColor:
        return self.color(_Role.PlaceholderText)

    def line_color(self, color: str) -> QColor:
        """A strategy's colour, moved just enough for a thin line to show on the background."""
        line = QColor(color)
        lightness = min(line.lightnessF(), 0.68)
        if self.dark:  # by how bright it looks, or the two blues of a palette could meet
            luma = 0.2126 * line.redF() + 0.7152 * line.greenF() + 0.0722 * line.blueF()
            lightness = line.lightnessF() + max(0.38 - luma, 0)
        return QColor.fromHslF(line.hslHueF(), line.hslSaturationF(), lightness)

    def set_palette(self, name: str) -> None:
        self.palette_name = name
        remember("palette", name)
        self.changed.emit()

    def set_appearance(self, name: str) -> None:
        self.appearance = name
        remember("appearance", name)
        self.apply()

    def apply(self) -> None:
        palette = QPalette(self.color(_Role.Button), self.color(_Role.Window))
        for role in _COLORS:
            palette.setColor(role, self.color(role))
        for role in (_Role.WindowText, _Role.Text, _Role.ButtonText):
            palette.setColor(QPalette.ColorGroup.Disabled, role, QColor("#8d939c"))
        QApplication.setPalette(palette)
        for window in QApplication.topLevelWidgets():
            for target in window.findChildren(QObject):
                if isinstance(target, QWidget) and (sheet := target.styleSheet()):
                    target.setStyleSheet("")  # a style sheet holds on to the palette that it met
                    target.setStyleSheet(sheet)
                name = target.property("icon_name")
                if name and isinstance(target, QAction | QAbstractButton):
                    set_icon(target, name)
        self.changed.emit()


@functools.cache
def theme() -> Theme:
    return Theme()


@functools.cache
def _icon_font() -> qtawesome.IconicFont:
    """One of qtawesome's twelve fonts: all would slow the start, and installers carry no other."""
    folder = Path(qtawesome.get_fonts_info()[0])
    files = (next(folder.glob(f"materialdesignicons6-*{end}")).name for end in (".ttf", ".json"))
    return qtawesome.IconicFont(("mdi6", *files))


def set_icon(target: QAction | QAbstractButton, name: str) -> None:
    """Give a Material Design icon, such as "play", that follows the theme."""
    target.setProperty("icon_name", name)
    target.setIcon(_icon_font().icon(f"mdi6.{name}", color=theme().foreground))


def swatch(color: str, side: int = 14) -> QIcon:
    pixmap = QPixmap(side, side)
    pixmap.fill(fill := QColor(color))
    if fill.alpha() == 255 and not 0.22 < fill.lightnessF() < 0.9:  # it could match the window
        with QPainter(pixmap) as painter:
            painter.setPen(QColor("#8d939c"))
            painter.drawRect(0, 0, side - 1, side - 1)
    icon = QIcon(pixmap)
    icon.addPixmap(pixmap, QIcon.Mode.Selected)
    return icon
