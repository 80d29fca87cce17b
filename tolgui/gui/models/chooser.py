"""The list of models, as a drop-down and as a menu."""

from collections import Counter
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QMenu, QWidget

from tolgui.base.errors import InputError
from tolgui.files.models import Source, source_of, sources
from tolgui.gui.common.entries import commit_entries
from tolgui.gui.common.fields import ChoiceField
from tolgui.gui.common.widgets import action, describe, tooltip
from tolgui.model.catalog import BUILT_IN
from tolgui.model.model import Model, default_model

_LONGEST = 60  # characters of a title


def _wording(source: Source) -> tuple[str, str]:
    """A title and an explanation."""
    try:
        model = source.model()
    except InputError as error:
        return f"⚠ {source.name}", str(error)
    return model.name[:_LONGEST], f"{model.about} Strategies: {', '.join(model.strategies)}".strip()


class ModelChooser(ChoiceField):
    """It reads the user's folder whenever it opens, so files may be added there at any time."""

    chosen = Signal(object)  # a Source

    def __init__(self, window: QWidget) -> None:
        super().__init__({})
        describe(self, "Model", "The game that is played, in every tab.")
        self.setMinimumContentsLength(15)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setMaxVisibleItems(24)
        self._model, self._sources = default_model(), list[Source]()
        self.menu = QMenu("&Choose", window, toolTipsVisible=True)
        self.menu.aboutToShow.connect(self.refresh)
        self._group = QActionGroup(self)
        self.activated.connect(self._choose)

    def show_model(self, model: Model) -> None:
        self._model = model
        self.refresh()

    def refresh(self) -> None:
        present, self._sources = source_of(self._model), sources()
        listed = len(self._sources)
        self._sources += [present] * (present not in self._sources)  # as from a session
        words = [_wording(source) for source in self._sources]
        uses = Counter(title for title, _ in words)
        self.clear()
        for old in self._group.actions():
            self._group.removeAction(old)
            self.menu.removeAction(old)
            old.deleteLater()
        for n, (title, about) in enumerate(words):
            whence = self._sources[n].name if n < listed else "not among your files"
            unclear = n >= listed or (n >= len(BUILT_IN) and uses[title] > 1)
            self._add(f"{title} · {whence}" if unclear else title, about)
        self.setCurrentIndex(self._sources.index(present))
        self._group.actions()[self.currentIndex()].setChecked(True)

    def _add(self, title: str, about: str) -> None:
        n = self.count()
        self.addItem(title)
        self.setItemData(n, tooltip(about), Qt.ItemDataRole.ToolTipRole)
        choose = partial(self._choose, n)
        item = action(self, title.replace("&", "&&"), choose, tip=about, checkable=True)
        self.menu.addAction(self._group.addAction(item))

    def showPopup(self) -> None:
        self.refresh()
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)
        super().showPopup()

    def _choose(self, n: int) -> None:
        if commit_entries(self):
            self.chosen.emit(self._sources[n])
        self.refresh()
