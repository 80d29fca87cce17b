"""Saving what the workspace shows. matplotlib loads on the worker thread."""

from collections.abc import Callable
from pathlib import Path

from tolgui.base.progress import Progress
from tolgui.files.outputs import write_csv
from tolgui.gui.common import dialogs
from tolgui.gui.common.tasks import run_with_dialog
from tolgui.gui.common.theme import theme
from tolgui.gui.common.workspace import Workspace
from tolgui.mixed.scene import Scene
from tolgui.mixed.study import Study

_TABLES = {"CSV table": [".csv"]}


def export_picture(owner: Workspace, stem: str, study: Study, picture: Scene) -> None:
    palette = theme().palette

    def write(path: Path, progress: Progress) -> None:
        from tolgui.figures.simplex_files import save_picture

        progress(0, 0, "")
        save_picture(path, study.flow, picture, palette)

    _export(owner, "Export Picture", stem, dialogs.PICTURE_KINDS, write)


def export_orbit(owner: Workspace, study: Study) -> None:
    def write(path: Path, progress: Progress) -> None:
        from tolgui.figures.simplex_files import orbit_rows

        write_csv(path, orbit_rows(study.flow, study.orbit, progress))

    _export(owner, "Export Orbit", "orbit", _TABLES, write)


def export_points(owner: Workspace, study: Study) -> None:
    def write(path: Path, progress: Progress) -> None:
        from tolgui.figures.simplex import portrait_rows

        progress(0, 0, "")
        write_csv(path, portrait_rows(study.flow, study.portrait))

    _export(owner, "Export Fixed Points and Cycles", "fixed-points", _TABLES, write)


def _export(
    owner: Workspace,
    title: str,
    stem: str,
    kinds: dialogs.FileKinds,
    write: Callable[[Path, Progress], None],
) -> None:
    if path := dialogs.choose_to_save(owner, title, stem, kinds):
        saved = f"Saved {path}"
        run_with_dialog(owner, title, lambda p: write(path, p), lambda _: owner.notify(saved))
