"""Files made from an invasion. matplotlib loads off the GUI thread."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from tolgui.base.progress import Progress
from tolgui.experiments.invasion.result import InvasionResult
from tolgui.experiments.invasion.snapshots import INSET, TIMES
from tolgui.files.outputs import write_csv
from tolgui.gui.common.dialogs import PICTURE_KINDS, choose_to_save
from tolgui.gui.common.form_dialog import FormDialog
from tolgui.gui.common.tasks import run_with_dialog
from tolgui.gui.common.theme import theme
from tolgui.gui.lattice.controller import Controller

Saved = Callable[[Path], object]


def export_panel(owner: QWidget, controller: Controller, saved: Saved) -> None:
    if not (now := controller.snapshot):
        return
    dialog = FormDialog(owner, "Export Snapshot Panel", [TIMES, INSET], "Export…")
    if (box := now.selection) and min(box.left, box.top) >= 0:
        dialog.form.set_values({"inset": (box.left, box.top, box.width, box.height)})
    if not (values := dialog.answer()):
        return
    if not (path := choose_to_save(owner, "Export Snapshot Panel", "snapshots.pdf", PICTURE_KINDS)):
        return
    record, palette = controller.request(lambda player: player.run.record()), theme().palette

    def work(progress: Progress) -> Path:
        from tolgui.figures.invasion import save_panel

        save_panel(record.result(), path, palette=palette, progress=progress, **values)
        return path

    run_with_dialog(owner, "Drawing the panel", work, saved)


def export_territory(owner: QWidget, result: InvasionResult, saved: Saved) -> None:
    kinds = PICTURE_KINDS | {"CSV table": [".csv"]}
    if not (path := choose_to_save(owner, "Export Territory", "territory.pdf", kinds)):
        return

    def work(_: Progress) -> Path:
        from tolgui.figures.invasion_fronts import fronts_figure
        from tolgui.figures.style import save_figure

        if path.suffix.lower() == ".csv":
            write_csv(path, result.rows())
        else:
            save_figure(path, fronts_figure(result))
        return path

    run_with_dialog(owner, "Exporting the territory", work, saved)
