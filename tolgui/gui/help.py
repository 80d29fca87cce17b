"""The Help page and the About box."""

import platform
import string
from importlib import metadata

from PySide6.QtCore import Qt, QUrl
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTextBrowser, QWidget

from tolgui._version import __version__
from tolgui.base.resources import resource
from tolgui.gui.common.theme import theme
from tolgui.gui.common.widgets import column
from tolgui.model.model import default_model

_LIBRARIES = ("PySide6-Essentials", "pyqtgraph", "numpy", "numba", "scipy", "matplotlib", "av")


def _show_page(
    parent: QWidget, title: str, page: str, size: tuple[int, int], **values: str
) -> None:
    dialog, text = QDialog(parent), QTextBrowser(openExternalLinks=True)
    dialog.setWindowTitle(title)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    text.setAccessibleName(title)
    text.document().setDocumentMargin(14)
    text.setHtml(string.Template(resource(page).read_text("utf-8")).substitute(values))
    buttons = QDialogButtonBox()
    buttons.addButton("Close", QDialogButtonBox.ButtonRole.RejectRole)
    buttons.rejected.connect(dialog.reject)
    dialog.setLayout(column(text, buttons))
    dialog.resize(*size)
    dialog.show()


def show_help(parent: QWidget) -> None:
    model = default_model()
    colors = dict(zip(model.strategies, theme().colors(model).colors, strict=True))
    _show_page(parent, "The Game in a Minute", "help.html", (720, 640), **colors)


def _version_of(library: str) -> str:
    try:
        return f"{library} {metadata.version(library)}"
    except metadata.PackageNotFoundError:
        return library


def show_about(parent: QWidget) -> None:
    _show_page(
        parent,
        "About tolgui",
        "about.html",
        (560, 460),
        version=__version__,
        icon=QUrl.fromLocalFile(resource("icon.png")).toString(),
        libraries=", ".join([f"Python {platform.python_version()}", *map(_version_of, _LIBRARIES)]),
    )
