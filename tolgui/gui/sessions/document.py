"""Which file the run belongs to, and whether it holds work that is not saved."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QEventLoop, QObject, Signal

from tolgui.base.errors import InputError
from tolgui.base.progress import Progress
from tolgui.files import library
from tolgui.files.session import read_runs, read_summary
from tolgui.files.session_writer import SUFFIX, write_session
from tolgui.gui.common.dialogs import ask, ask_text, choose_to_save, show_error
from tolgui.gui.common.tasks import Task, run_with_dialog
from tolgui.gui.common.workspace import Workspace
from tolgui.gui.lattice.controller import Controller
from tolgui.gui.lattice.player import Player
from tolgui.lattice.record import Record

SESSION_KIND = {"tolgui session": [SUFFIX]}
_LONG_RUN = 120  # seconds of computing that count as work even if nothing was touched


@dataclass(frozen=True)
class Version:
    revision: int
    mcs: int


def take_records(player: Player) -> tuple[list[Record], Version]:
    records = [run.record() for run in player.run.abreast]
    return records, Version(player.editor.revision, player.run.mcs)


class Document(QObject):
    title_changed = Signal(str, bool)  # the name, and whether there is unsaved work
    replaced = Signal()  # by another document
    filed = Signal(object)  # the Path that was just opened or saved
    misplaced = Signal(object)  # a Path to open, which is for the other kind of document

    def __init__(
        self, workspace: Workspace, controller: Controller, *, several: bool = False
    ) -> None:
        """With `several` it holds a comparison, and otherwise one run."""
        super().__init__(workspace)
        self.several = several
        self._workspace, self._controller = workspace, controller
        self.path: Path | None = None
        self.name = ""
        self._saved: Version | None = Version(0, 0)  # None for recovered work, saved nowhere
        self._title: tuple[str, bool] | None = None
        self._saving: Task | None = None
        controller.updated.connect(self._announce)

    @property
    def unsaved(self) -> bool:
        now, saved = self._controller.snapshot, self._saved
        if now is None or saved is None:
            return now is not None
        # A snapshot may be older than the save or the opening, never newer than the next edit.
        worth_keeping = self.path is not None or now.effort > _LONG_RUN
        ran_on = now.revision == saved.revision and now.mcs != saved.mcs
        return now.revision > saved.revision or (worth_keeping and ran_on)

    def _announce(self) -> None:
        if (title := (self.name or "Untitled", self.unsaved)) != self._title:
            self._title = title
            self.title_changed.emit(*title)

    def assign(self, path: Path | None, name: str, saved: Version | None) -> None:
        self.path, self.name, self._saved = path, name, saved
        self._announce()
        if path:
            self.filed.emit(path)

    def notice_library_change(self, path: Path, name: str | None) -> None:
        """The browser renamed a session, or deleted it (None)."""
        if path == self.path:
            self.assign(*((None, self.name, None) if name is None else (path, name, self._saved)))

    def may_discard(self) -> bool:
        """Ask about unsaved work, and save it if the user says so."""
        self._finish_saving()
        if not self.unsaved:
            return True
        answer = ask(
            self._workspace, f"Save the changes to “{self.name or 'Untitled'}”?", "Save", "Discard"
        )
        if answer != "Save":
            return answer == "Discard"
        before = self._saved
        self.save()
        self._finish_saving()
        return self._saved is not before

    def _finish_saving(self) -> None:
        if self._saving:
            loop = QEventLoop()
            self._saving.ended.connect(loop.quit)
            loop.exec()

    def start(
        self,
        make: Callable[[], Record | Sequence[Record]],
        *,
        play: bool,
        name: str = "",
        path: Path | None = None,
        unsaved: bool = False,
        recovered: Callable[[], None] | None = None,
    ) -> None:
        """Replace the document, without asking, by the record that `make` builds on the worker."""

        def begin(player: Player) -> Version:
            player.open(make())
            if play:
                player.play()
            return Version(player.editor.revision, player.run.mcs)

        def begun(version: Version) -> None:
            self.assign(path, name, None if unsaved or recovered else version)
            if recovered:
                recovered()
            self.replaced.emit()

        self._controller.send(begin, begun, busy="Preparing the lattice…")

    def open(self, path: Path, *, recovered: Callable[[], None] | None = None) -> None:
        """Read a session. Only once it has been read does it take the place of unsaved work.

        An autosave is opened as unsaved work with no file, and then `recovered` is called.
        """

        def read(_: Progress) -> tuple[Sequence[Record], str]:
            summary = read_summary(path)
            return read_runs(path) if (summary.runs > 1) == self.several else (), summary.name

        def use(found: tuple[Sequence[Record], str]) -> None:
            records, name = found
            if not records:
                self.misplaced.emit(path)
            elif self.may_discard():
                home = None if recovered else path.resolve()
                name = name if recovered or _in_library(path) else path.stem
                self.start(lambda: records, play=False, name=name, path=home, recovered=recovered)

        run_with_dialog(self._workspace, "Opening", read, use)

    def save(self) -> None:
        if self.path:
            self._write(self.path, self.name)
        else:
            self.save_by_name()

    def save_by_name(self) -> None:
        now = self._controller.snapshot
        suggestion = self.name or (now.settings.caption() if now else "")
        text = ask_text(
            self._workspace, "Save Session", "Name in your sessions:", suggestion, "Save"
        )
        try:
            if text is not None:
                self._save_named(library.clean_name(text))
        except InputError as error:
            show_error(self._workspace, error)

    def _save_named(self, name: str) -> None:
        found: list[Path | None] = []
        self._watch(Task(self._workspace, lambda _: library.find(name)).then(found.append))
        self._finish_saving()
        if found and (
            found[0] in (None, self.path)
            or ask(self._workspace, f"A session named “{name}” exists. Replace it?", "Replace")
        ):
            self._write(found[0] or library.new_path(name), name)

    def save_as(self) -> None:
        if path := choose_to_save(
            self._workspace, "Save Session As", library.file_stem(self.name), SESSION_KIND
        ):
            self._write(path.resolve(), path.stem)

    def _write(self, path: Path, name: str) -> None:
        self._finish_saving()
        taken = self._controller.request(take_records)

        def write(progress: Progress) -> Version:
            records, version = taken.result()
            write_session(path, records, name, progress)
            return version

        def written(version: Version) -> None:
            self.assign(path, name, version)
            self._workspace.notify(f"Saved “{name}”")

        self._watch(run_with_dialog(self._workspace, "Saving", write, written))

    def _watch(self, task: Task) -> None:
        self._saving = task
        task.ended.connect(lambda: setattr(self, "_saving", None))


def _in_library(path: Path) -> bool:
    return path.resolve().parent == library.location().resolve()
