"""The mark on a result that does not belong to the settings on screen, or is not whole."""

from PySide6.QtWidgets import QSizePolicy, QWidget

from tolgui.gui.common.notices import Notice
from tolgui.gui.common.overlays import Veil


class StaleMark(Notice):
    """A banner to lay out above a result. While it has a reason, the given widgets are faded."""

    def __init__(self, *results: QWidget) -> None:
        super().__init__()
        self.setAccessibleName("Warning about this result")
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.reason = ""
        self._veils = [Veil(result) for result in results]
        self.hide()

    def set_reason(self, reason: str, *, fade: bool = True) -> None:
        """Say what the result belongs to and how to renew it; "" takes the mark away."""
        self.reason = reason
        self.setText(f"⚠ {reason}" if reason else "")
        self.setVisible(bool(reason))
        for veil in self._veils:
            veil.show_if(bool(reason) and fade)
