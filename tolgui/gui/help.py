"""The Help page and the About box."""

import html
import platform
import string
from importlib import metadata

from PySide6.QtCore import Qt, QUrl
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTextBrowser, QWidget

from tolgui._version import __version__
from tolgui.base.resources import resource
from tolgui.gui.common.theme import theme
from tolgui.gui.common.widgets import column
from tolgui.model.model import Model, default_model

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


def _about_model(model: Model) -> str:
    """What its file says of it, as HTML."""
    plain, colors = html.escape, theme().colors(model).colors
    rows = [
        f"<td bgcolor='{colors[code]}' width=18></td><td><b>{model.strategies[code]}</b></td>"
        f"<td>{plain(model.labels[code])}</td>"
        for code in model.order
    ]
    items = "".join(f"<li><b>{plain(p.label)}</b>. {plain(p.help)}</li>" for p in model.parameters)
    return (
        f"<h2>On screen: {plain(model.name)}</h2><p>{plain(model.about)}</p>"
        f"<table cellspacing=6><tr>{'</tr><tr>'.join(rows)}</tr></table><ul>{items}</ul>"
        "<p>Model ▸ Edit shows its payoffs. The paper's own model follows.</p>"
    )


def show_help(parent: QWidget, model: Model) -> None:
    """The page is about the paper's model. Any other that is in use comes first."""
    paper = default_model()
    colors = dict(zip(paper.strategies, theme().colors(paper).colors, strict=True))
    other = "" if model == paper else _about_model(model)
    _show_page(parent, "The Game in a Minute", "help.html", (720, 640), other=other, **colors)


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
