"""The paper's figures, for the Paper menu. Cheap to import."""

from PySide6.QtWidgets import QWidget

from tolgui.figures.catalog import FIGURES

__all__ = ["FIGURES", "open_figure"]


def open_figure(parent: QWidget, number: int) -> None:
    """Show the dialog that computes, previews and saves a figure. It does not block the window."""
    from tolgui.gui.diagram.figure_dialog import FigureDialog

    shown = (one for one in parent.findChildren(FigureDialog) if one.isVisible())
    dialog = next((one for one in shown if one.number == number), None)
    dialog = dialog or FigureDialog(parent, number)
    dialog.show()
    dialog.raise_()
    dialog.activateWindow()
