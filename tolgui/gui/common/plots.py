"""pyqtgraph plots in the colours of the theme."""

import pyqtgraph as pg
from PySide6.QtCore import Qt

from tolgui.gui.common.theme import theme

pg.setConfigOptions(imageAxisOrder="row-major", useNumba=False)


class ThemedPlot(pg.PlotWidget):  # type: ignore[misc]
    """A plot without pyqtgraph's own menu, whose exporters are not fit for publication."""

    def __init__(self, name: str, left: str = "", bottom: str = "") -> None:
        super().__init__(enableMenu=False)
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.getPlotItem().setContentsMargins(2, 6, 10, 2)
        for side, text in (("left", left), ("bottom", bottom)):
            self.getAxis(side).enableAutoSIPrefix(False)
            self.getAxis(side).setStyle(maxTickLevel=1)
            if text:
                self.setLabel(side, text)
        self._recolor_frame()
        theme().changed.connect(self._recolor_frame)

    def _recolor_frame(self) -> None:
        self.setBackground(theme().background)
        for side in ("left", "bottom"):
            self.getAxis(side).setPen(theme().muted)
            self.getAxis(side).setTextPen(theme().foreground)
