"""What the main window needs from each of its tabs."""

from collections.abc import Iterable, Mapping, Sequence

from PySide6.QtCore import QByteArray, Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QAbstractButton, QDockWidget, QMainWindow, QWidget

from tolgui.gui.common.theme import set_icon
from tolgui.gui.common.widgets import label
from tolgui.model.model import Model, default_model

MenuItems = Mapping[str, Sequence[QAction | None]]  # menu name: its items; None is a separator


class Workspace(QMainWindow):
    """One tab, with its own toolbar, docks and status line. The main window saves its layout."""

    # Settings, an Invasion or a well-mixed Request, to show in its own tab; and a note on it.
    watch_requested = Signal(object, str)
    model_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.first_layout = QByteArray()
        self.docks: dict[str, QDockWidget] = {}  # by title, in the order of View ▸ Panels
        self._items: dict[str, list[QAction | None]] = {}
        self.setWindowFlags(Qt.WindowType.Widget)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.status = label()
        self.status.setMinimumWidth(1)  # long text is cut; it must not widen the window
        self.status.setContentsMargins(6, 0, 6, 0)
        self.statusBar().addWidget(self.status, 1)
        self.statusBar().setSizeGripEnabled(False)

    def add_dock(self, title: str, content: QWidget, area: Qt.DockWidgetArea) -> QDockWidget:
        """Add a panel, which the View menu can hide and show."""
        dock = self.docks[title] = QDockWidget(title, self)
        dock.setObjectName(title)
        feature = QDockWidget.DockWidgetFeature
        dock.setFeatures(feature.DockWidgetMovable | feature.DockWidgetClosable)
        dock.setWidget(content)
        if close := dock.findChild(QAbstractButton, "qt_dockwidget_closebutton"):
            set_icon(close, "close")
        dock.visibilityChanged.connect(self._rescue_focus)
        self.addDockWidget(area, dock)
        return dock

    def home(self) -> QWidget:
        """Where the keyboard rests when it is at no control."""
        return self

    def _rescue_focus(self) -> None:
        """A panel that goes behind another's tab would keep it."""
        focus = self.focusWidget()
        covered = (dock for dock in self.docks.values() if dock.geometry().right() < 0)
        if focus and focus.hasFocus() and any(dock.isAncestorOf(focus) for dock in covered):
            self.home().setFocus()

    def add_panel(self, title: str, content: QWidget, *, beside: str) -> QDockWidget:
        """Add a panel as a tab behind the one titled `beside`."""
        first = self.docks[beside]
        dock = self.add_dock(title, content, self.dockWidgetArea(first))
        self.tabifyDockWidget(first, dock)
        for one in (first, dock):
            one.setTitleBarWidget(one.titleBarWidget() or QWidget())  # its tab names it
        first.raise_()
        return dock

    def raise_panels(self, *titles: str) -> None:
        for title in titles:
            self.docks[title].show()
            self.docks[title].raise_()

    def add_items(self, menu: str, items: Iterable[QAction | None]) -> None:
        """Add a group of items to a menu, below a separator."""
        present = self._items.setdefault(menu, [])
        present += [None, *items] if present else items

    @property
    def model(self) -> Model:
        """The one that this tab shows."""
        return default_model()

    def show_model(self, model: Model) -> None:
        """Follow the user's choice, or raise `InputError`. The same strategies mean an edit."""

    def arrange(self) -> None:
        """Give the docks their first sizes, once the workspace has its own."""

    def layout_state(self) -> QByteArray:
        return self.saveState()

    def restore_layout(self, state: QByteArray) -> None:
        self.restoreState(state)

    def reset_layout(self) -> None:
        self.restore_layout(self.first_layout)
        self.arrange()

    def notify(self, text: str) -> None:
        """Show a passing message in the status line."""
        self.statusBar().showMessage(text, 6000)

    def menu_items(self) -> MenuItems:
        """Actions for the File, Edit, View, Model and Run menus while this tab is in front."""
        return self._items

    def may_close(self) -> bool:
        """Ask about unsaved or unfinished work."""
        return True

    def shut_down(self) -> None:
        """Stop threads and processes. The main window abandons each `Task` itself."""
