"""Previews an imported image and lets each of its colours be given a strategy."""

from PySide6.QtGui import QColor
from PySide6.QtWidgets import QDialog, QLabel, QWidget

from tolgui.files.grids.image import Picture
from tolgui.gui.common.fields import ChoiceField
from tolgui.gui.common.form_dialog import dialog_buttons
from tolgui.gui.common.theme import swatch, theme
from tolgui.gui.common.widgets import column, describe, form, heading, label, row
from tolgui.gui.lattice.preview import colors_pixmap, preview_label
from tolgui.model.strategies import LETTERS, NAMES

_SIDE = 260  # pixels


class ImageDialog(QDialog):
    def __init__(self, parent: QWidget, picture: Picture) -> None:
        super().__init__(parent)
        self.setWindowTitle("Import Image")
        self._picture = picture
        source, self._result = preview_label("Image", _SIDE), preview_label("Lattice", _SIDE)
        source.setPixmap(colors_pixmap(picture.groups, picture.colors, _SIDE))
        rows = form()
        self.choices: list[ChoiceField] = []
        for color, nearest in zip(picture.colors.tolist(), picture.nearest, strict=True):
            name, patch = QColor(*color).name(), QLabel()
            patch.setPixmap(swatch(name, 20).pixmap(20))
            rows.addRow(patch, self._choice(name, nearest))
        height, width = picture.groups.shape
        body = row(
            column(heading("Image"), source, None),
            column(heading("Each colour becomes"), rows, None),
            column(heading("Lattice"), self._result, None),
        )
        body.setSpacing(16)
        size = label(f"{width} × {height} cells, one for each pixel", muted=True)
        self.setLayout(column(body, row(size, dialog_buttons(self, "Import")[0])))
        self._refresh()

    def _choice(self, color: str, nearest: int) -> ChoiceField:
        choice = ChoiceField(dict(zip(LETTERS, NAMES, strict=True)))
        for code, own in enumerate(theme().palette.colors):
            choice.setItemIcon(code, swatch(own))
        choice.setCurrentIndex(nearest)
        choice.setMinimumWidth(130)
        describe(choice, f"Strategy for the colour {color}")
        choice.currentIndexChanged.connect(self._refresh)
        self.choices.append(choice)
        return choice

    def strategies(self) -> list[int]:
        return [choice.currentIndex() for choice in self.choices]

    def _refresh(self) -> None:
        colors = theme().palette.rgb[self.strategies()]
        self._result.setPixmap(colors_pixmap(self._picture.groups, colors, _SIDE))
