"""The list of sessions saved by name."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QDateTime, QLocale, QSize, Qt, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QDialog, QListWidget, QListWidgetItem, QWidget

from tolgui.files import library
from tolgui.gui.common.dialogs import ask, ask_text
from tolgui.gui.common.form_dialog import dialog_buttons
from tolgui.gui.common.tasks import Task, abandon_tasks, run_with_dialog
from tolgui.gui.common.widgets import button, column, describe, label, row
from tolgui.gui.lattice.preview import cells_pixmap

_THUMBNAIL = 72  # pixels


def _description(entry: library.Entry) -> str:
    if not (summary := entry.summary):
        return f"{entry.name}\nThis file cannot be read: {entry.problem.rpartition('.tolgui: ')[2]}"
    settings, saved = summary.settings, QDateTime.fromSecsSinceEpoch(int(entry.modified))
    lines = [
        entry.name + (f" (a comparison of {summary.runs} runs)" if summary.runs > 1 else ""),
        f"{settings.model.name}: {settings.caption(*settings.caption_names(), 'noise')}",
        f"{settings.size[0]} × {settings.size[1]}, t = {summary.t:,} MCS, "
        f"saved {QLocale().toString(saved, QLocale.FormatType.ShortFormat)}",
        " ".join(summary.notes[:200].split()),
    ]
    return "\n".join(lines).rstrip()


class SessionBrowser(QDialog):
    library_changed = Signal(object, object)  # a Path, and its new name or None if deleted

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Sessions")
        self.resize(620, 460)
        self._entries: list[library.Entry] = []
        self.sessions = QListWidget()
        self.sessions.setIconSize(QSize(_THUMBNAIL, _THUMBNAIL))
        self.sessions.setSpacing(2)
        self.sessions.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        describe(self.sessions, "Saved sessions")
        self._hint = label("Looking…", muted=True)
        self.rename_button = button("&Rename…", self._rename, icon="rename-outline")
        self.duplicate_button = button("D&uplicate", self._duplicate, icon="content-duplicate")
        self.delete_button = button("&Delete…", self._delete, icon="delete-outline")
        buttons, self._open = dialog_buttons(self, "Open")
        edits = row(self.rename_button, self.duplicate_button, self.delete_button, None, buttons)
        self.setLayout(column(self._hint, self.sessions, edits))
        self.sessions.currentRowChanged.connect(self._enable)
        self.sessions.itemDoubleClicked.connect(self._open.click)
        self.finished.connect(lambda: abandon_tasks(self))
        self._enable()
        self._reload()

    @property
    def chosen(self) -> library.Entry | None:
        place = self.sessions.currentRow()
        return self._entries[place] if 0 <= place < len(self._entries) else None

    def _reload(self) -> None:
        Task(self, lambda _: library.entries(library.location())).then(self._fill)

    def _fill(self, entries: list[library.Entry]) -> None:
        self._entries = entries
        self.sessions.clear()
        for entry in entries:
            item = QListWidgetItem(_description(entry), self.sessions)
            if entry.summary:
                model = entry.summary.settings.model
                icon = QIcon(pixmap := cells_pixmap(entry.summary.preview, model, _THUMBNAIL))
                icon.addPixmap(pixmap, QIcon.Mode.Selected)
                item.setIcon(icon)
        self.sessions.setCurrentRow(0)
        self._hint.setText("No sessions yet. File ▸ Save keeps the present one here.")
        self._hint.setVisible(not entries)
        self._enable()
        self._open.setDefault(True)
        self.sessions.setFocus()

    def _enable(self) -> None:
        for needs_reading in (self._open, self.rename_button, self.duplicate_button):
            needs_reading.setEnabled(bool(self.chosen and self.chosen.summary))
        self.delete_button.setEnabled(self.chosen is not None)

    def _change(
        self, title: str, work: Callable[[], None], news: tuple[Path, str | None] | None = None
    ) -> None:
        task = run_with_dialog(self, title, lambda _: work(), lambda _: None)
        task.ended.connect(self._reload)
        if news:
            task.then(lambda _: self.library_changed.emit(*news))

    def _rename(self) -> None:
        if entry := self.chosen:
            text = ask_text(self, "Rename Session", "New name:", entry.name, "Rename")
            if text is not None:
                self._change(
                    "Renaming",
                    lambda: library.rename(entry.path, text),
                    (entry.path.resolve(), text),
                )

    def _duplicate(self) -> None:
        if entry := self.chosen:
            self._change("Duplicating", lambda: library.duplicate(entry))

    def _delete(self) -> None:
        entry = self.chosen
        if entry and ask(self, f"Delete “{entry.name}”? This cannot be undone.", "Delete"):
            self._change(
                "Deleting", lambda: library.delete(entry.path), (entry.path.resolve(), None)
            )
