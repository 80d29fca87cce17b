"""Files made from the open sweep."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TypeVar

from tolgui.base.progress import Progress
from tolgui.experiments.sweep.results import read_sweep
from tolgui.files.outputs import write_csv
from tolgui.files.stores.store import Store
from tolgui.gui.common.dialogs import choose_to_open, choose_to_save
from tolgui.gui.common.tasks import run_with_dialog
from tolgui.gui.common.theme import theme
from tolgui.gui.common.workspace import Workspace

T = TypeVar("T")
PICTURES = {"PDF": [".pdf"], "SVG": [".svg"], "PNG image": [".png"]}
_STORES = {"Sweep store": [".sqlite", ".db"]}


def choose_store(owner: Workspace) -> Path | None:
    return choose_to_open(owner, "Open a sweep", _STORES)


def save_copy(owner: Workspace, store: Path) -> None:
    def work(_: Progress) -> None:
        with Store(store) as opened:
            opened.copy_to(path)

    if chosen := choose_to_save(owner, "Save a copy of the sweep", "sweep", _STORES):
        path = chosen
        run_with_dialog(owner, "Saving", work, lambda _: owner.notify(f"Saved {path}"))


def export_table(owner: Workspace, store: Path) -> None:
    def work(progress: Progress) -> None:
        write_csv(path, _watched(read_sweep(store), progress))

    if chosen := choose_to_save(owner, "Export the table", "sweep", {"CSV table": [".csv"]}):
        path = chosen
        run_with_dialog(owner, "Exporting", work, lambda _: owner.notify(f"Exported {path}"))


def _watched(rows: Iterable[T], progress: Progress) -> Iterator[T]:
    for row in rows:
        progress(0, 0, "")
        yield row


def export_diagram(owner: Workspace, store: Path, color: str) -> None:
    palette = theme().palette_name

    def work(_: Progress) -> None:
        from tolgui.experiments.sweep.diagram import load_diagrams
        from tolgui.figures.diagram import SweepPlot
        from tolgui.figures.page import Page

        SweepPlot(load_diagrams(store), color).save(path, Page(palette=palette))

    if chosen := choose_to_save(owner, "Export the diagram", "phase-diagram", PICTURES):
        path = chosen
        run_with_dialog(owner, "Exporting", work, lambda _: owner.notify(f"Exported {path}"))
