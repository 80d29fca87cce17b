"""What a workspace offers to Export Figure."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol, runtime_checkable

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu, QWidget

from tolgui.base.progress import Progress
from tolgui.gui.common.widgets import action
from tolgui.model.parameters import Parameter

if TYPE_CHECKING:  # matplotlib is slow to load, so `make` loads it
    from tolgui.figures.plot import Plot


@dataclass(frozen=True)
class Offer:
    key: str
    title: str
    # Given the values of `options`. It runs off the GUI thread, so it holds immutable data only.
    make: Callable[[Mapping[str, Any], Progress], "Plot"]
    options: Sequence[Parameter[Any]] = ()


@runtime_checkable
class HasFigures(Protocol):
    def figures(self) -> Sequence[Offer]:
        """What could be drawn now, with what is on screen first."""


def export_figure(widget: QWidget, key: str = "") -> None:
    """Open the dialog for the nearest of `widget` and its ancestors that has figures."""
    from tolgui.gui.export.dialog import ExportDialog  # which imports this module

    owner: QWidget | None = widget
    while owner is not None and not isinstance(owner, HasFigures):
        owner = owner.parentWidget()
    offers = owner.figures() if isinstance(owner, HasFigures) else ()
    ExportDialog(widget.window(), offers, key).open()


def exportable(widget: QWidget, key: str | Callable[[], str]) -> None:
    """Give a lattice or a plot a right-click menu: Export Figure, after any actions of its own."""

    def show(at: QPoint) -> None:
        menu = QMenu(widget)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions([*widget.actions(), export])
        menu.popup(widget.mapToGlobal(at))

    def open_dialog() -> None:
        export_figure(widget, key if isinstance(key, str) else key())

    export = action(widget, "Export &Figure…", open_dialog, icon="image-outline")
    widget.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
    widget.customContextMenuRequested.connect(show)
