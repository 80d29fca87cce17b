"""Small pictures of a lattice, for dialogs and lists."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import QLabel

from tolgui.base.arrays import Bytes
from tolgui.gui.common.theme import theme
from tolgui.model.model import Model


def colors_pixmap(indices: Bytes, colors: Bytes, side: int) -> QPixmap:
    """`colors[indices]`, fitted into a square without blending."""
    stride = max(max(indices.shape) // side, 1)
    pixels = np.ascontiguousarray(colors[indices[::stride, ::stride]])
    height, width = pixels.shape[:2]
    image = QImage(pixels.data, width, height, 3 * width, QImage.Format.Format_RGB888)
    return QPixmap.fromImage(image.scaled(side, side, Qt.AspectRatioMode.KeepAspectRatio).copy())


def cells_pixmap(cells: Bytes, model: Model, side: int) -> QPixmap:
    return colors_pixmap(cells, theme().colors(model).rgb, side)


def preview_label(name: str, side: int) -> QLabel:
    made = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
    made.setAccessibleName(name)
    made.setAlignment(Qt.AlignmentFlag.AlignCenter)
    made.setFixedSize(side, side)
    return made
