"""Previews a lattice file, says what was guessed, and lets each value be given a strategy."""

import numpy as np
from PySide6.QtWidgets import QDialog, QHBoxLayout, QLabel, QWidget

from tolgui.base.arrays import Bytes
from tolgui.files.grids.codes import hex_of
from tolgui.files.grids.meaning import Meaning, rank
from tolgui.files.grids.sheet import Sheet, Value, is_number
from tolgui.gui.common.fields import ChoiceField
from tolgui.gui.common.form_dialog import dialog_buttons
from tolgui.gui.common.notices import Notice
from tolgui.gui.common.theme import swatch, theme
from tolgui.gui.common.widgets import (
    checkbox,
    column,
    describe,
    form,
    heading,
    label,
    row,
    scrolling,
)
from tolgui.gui.lattice.preview import colors_pixmap, preview_label
from tolgui.model.model import Model

_SIDE = 260  # pixels
_UNDECIDED = (128, 128, 128)


def needs_review(sheet: Sheet, meaning: Meaning) -> bool:
    """Only names of strategies, and numbers that the file explains, mean one thing for sure."""
    unexplained = not sheet.legend and any(is_number(value.text) for value in sheet.values)
    return bool(_remarks(sheet, meaning) or sheet.values[0].color or unexplained)


def _remarks(sheet: Sheet, meaning: Meaning) -> list[str]:
    found = filter(None, (*sheet.doubts, meaning.doubt, meaning.problem))
    remarks = [f"⚠ {text[:1].upper()}{text[1:]}." for text in found]
    if sheet.block > 1:
        remarks.append(f"⚠ It looks enlarged {sheet.block} times.")
    return remarks


class ImportDialog(QDialog):
    def __init__(self, parent: QWidget, sheet: Sheet, meaning: Meaning, model: Model) -> None:
        super().__init__(parent)
        self.setWindowTitle("Import Lattice")
        self._sheet, self._model = sheet, model
        self._palette = theme().colors(model)
        self._result, self._size = preview_label("Lattice", _SIDE), label(muted=True)
        pairs = zip(sheet.values, meaning.strategies, strict=True)
        self.choices = {value.text: self._choice(value, code) for value, code in pairs}
        self.remarks = Notice("\n".join(_remarks(sheet, meaning)))
        self.shrink = checkbox(f"One cell for each {sheet.block} × {sheet.block} pixels")
        self.shrink.toggled.connect(self._refresh)
        buttons, self._accept = dialog_buttons(self, "Import")
        footer = row(self._size, self.shrink, None, buttons)
        self.setLayout(column(self.remarks, self._body(), footer))
        self.remarks.setVisible(bool(self.remarks.text()))
        self.shrink.setVisible(sheet.block > 1)
        self._refresh()

    def _body(self) -> QHBoxLayout:
        values, body = self._sheet.values, row()
        body.setSpacing(16)
        if colored := values[0].color:
            source = preview_label("Image", _SIDE)
            colors = np.array([value.color for value in values], np.uint8)
            source.setPixmap(colors_pixmap(self._sheet.indices, colors, _SIDE))
            body.addLayout(column(heading("Image"), source, None))
        (table := QWidget()).setLayout(rows := form())
        for value in sorted(values, key=rank):
            rows.addRow(_sample(value), self.choices[value.text])
        title = heading(f"Each {'colour' if colored else 'value'} becomes")
        body.addLayout(column(title, scrolling(table)))
        body.addLayout(column(heading("Lattice"), self._result, None))
        return body

    def _choice(self, value: Value, code: int | None) -> ChoiceField:
        pairs = zip(self._model.strategies, self._model.labels, strict=True)
        choice = ChoiceField({name: f"{text} ({name})" for name, text in pairs})
        for index, color in enumerate(self._palette.colors):
            choice.setItemIcon(index, swatch(color))
        choice.setPlaceholderText("Choose…")
        choice.setCurrentIndex(-1 if code is None else code)
        choice.setMinimumWidth(170)
        describe(choice, f"Strategy for {value.text[:30]}")
        choice.currentIndexChanged.connect(self._refresh)
        return choice

    def cells(self) -> Bytes:
        return self._fitted().cells(self._strategies())

    def _strategies(self) -> list[int]:
        """-1 where none is chosen."""
        return [choice.currentIndex() for choice in self.choices.values()]

    def _fitted(self) -> Sheet:
        return self._sheet.shrunk(self._sheet.block if self.shrink.isChecked() else 1)

    def _refresh(self) -> None:
        indices, strategies = self._fitted().indices, self._strategies()
        colors = np.array([*self._palette.rgb, _UNDECIDED], np.uint8)[strategies]
        self._result.setPixmap(colors_pixmap(indices, colors, _SIDE))
        self._size.setText(f"{indices.shape[1]} × {indices.shape[0]} cells")
        self._accept.setEnabled(-1 not in strategies)


def _sample(value: Value) -> QLabel:
    made = label(value.text[:12])
    if value.color:
        made.setPixmap(swatch(hex_of(value.color), 20).pixmap(20))
        made.setFrameShape(QLabel.Shape.Box)  # or white and black would vanish in one theme
        made.setToolTip(value.text)
    return made
