"""What the phase diagrams on screen share, large or small."""

from PySide6.QtCore import Qt

from tolgui.experiments.locate.found import CONTINUOUS, DISCONTINUOUS, UNRESOLVED

INK = "#16191d"  # on the regions, which are pale in either theme
CURSOR = "#f0269c"
DASHES = {
    CONTINUOUS: Qt.PenStyle.SolidLine,
    DISCONTINUOUS: Qt.PenStyle.DashLine,
    UNRESOLVED: Qt.PenStyle.DotLine,
}
ARROWS = {  # (across, up)
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Down: (0, -1),
    Qt.Key.Key_Up: (0, 1),
}
