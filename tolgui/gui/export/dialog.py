"""The Export Figure dialog."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtWidgets import QDialog, QProgressBar, QWidget

from tolgui.base.progress import Progress
from tolgui.figures.page import FIGURE_SIZE, Page
from tolgui.gui.common.dialogs import PICTURE_KINDS, FileKinds, choose_to_save
from tolgui.gui.common.fields import ChoiceField, ParameterForm
from tolgui.gui.common.preferences import recall, remember
from tolgui.gui.common.tasks import run_with_dialog
from tolgui.gui.common.theme import theme
from tolgui.gui.common.widgets import button, checkbox, column, describe, form, label, row
from tolgui.gui.export.offer import Offer
from tolgui.gui.export.preview import Preview
from tolgui.model.palette import PALETTE_LABELS

if TYPE_CHECKING:
    from tolgui.figures.plot import Plot

T = TypeVar("T")
_TABLE = {"CSV table": [".csv"]}
_SIZES = {
    "auto": "To suit the figure",
    "column": "One column, 86 mm",
    "page": "Two columns, 178 mm",
    "slide": "Slide, 16:9",
}
_PREVIEW_PIXELS = 1400


class _Maker:
    """Keeps the last plot, since a new size or format must not replay a run."""

    def __init__(self) -> None:
        self._last: tuple[Offer, Mapping[str, Any], Plot] | None = None

    def plot(self, offer: Offer, values: Mapping[str, Any], progress: Progress) -> "Plot":
        last = self._last
        if not (last and last[0] is offer and last[1] == values):
            last = self._last = offer, values, offer.make(values, progress)
        progress(0, 0, "Drawing")
        return last[2]


class ExportDialog(QDialog):
    """It deletes itself, once it is closed and its work has ended."""

    def __init__(self, parent: QWidget, offers: Sequence[Offer], key: str = "") -> None:
        super().__init__(parent)
        self.setWindowTitle("Export Figure")
        self._offers, self._maker = {offer.key: offer for offer in offers}, _Maker()
        self._closed, self._jobs = False, 0
        self._make_controls()
        self._lay_out()
        self.kind.set_value(key)
        for choice in (self.kind, self.page_size, self.colors):
            choice.committed.connect(self._refresh)
        for options in self.options.values():
            options.changed.connect(self._refresh)
        self.caption.toggled.connect(self._refresh)
        self.preview.changed.connect(self._show_state)
        self.preview.progressed.connect(self._show_progress)
        self._refresh()

    def _make_controls(self) -> None:
        self.kind = ChoiceField({key: offer.title for key, offer in self._offers.items()})
        self.options = {key: ParameterForm(offer.options) for key, offer in self._offers.items()}
        self.page_size = ChoiceField(_SIZES)
        self.page_size.set_value(recall("figure size", FIGURE_SIZE.default))
        self.colors = ChoiceField(PALETTE_LABELS)
        self.colors.set_value(theme().palette_name)
        self.caption = checkbox("Print the settings below", checked=True)
        self.preview, self.status, self._bar = Preview(), label(muted=True), QProgressBar()
        self.status.setMinimumWidth(1)  # a long path must not widen the dialog
        self._bar.setTextVisible(False)
        self._bar.setMaximumSize(140, 10)
        self.copy = button("&Copy", self._copy, tip="Put the picture on the clipboard.")
        self.numbers = button(
            "Save &Numbers…", lambda: self._save(_TABLE), tip="Write what is drawn as CSV."
        )
        self.save = button(
            "&Save…", lambda: self._save(PICTURE_KINDS), tip="Write PDF, SVG or PNG."
        )
        describe(self.kind, "Figure", "What to draw.")
        describe(self.page_size, "Size", "The page is exactly this wide, with type to match.")
        describe(self.colors, "Colours", "The colours of the strategies.")
        describe(self.caption, self.caption.text(), "The file's metadata holds them either way.")
        describe(self._bar, "Progress of the preview")

    def _lay_out(self) -> None:
        what, how, side = form(), form(), QWidget()
        what.addRow("Figure", self.kind)
        how.addRow("Size", self.page_size)
        how.addRow("Colours", self.colors)
        how.addRow(self.caption)
        forms = what, how, *(one.rows for one in self.options.values())
        items = (f.itemAt(n, f.ItemRole.LabelRole) for f in forms for n in range(f.rowCount()))
        names = [name for item in items if item and (name := item.widget())]
        for name in names:
            name.setMinimumWidth(max(one.sizeHint().width() for one in names))
        side.setLayout(box := column(what, *self.options.values(), how, None))
        side.setFixedWidth(20 * self.fontMetrics().height())
        box.setContentsMargins(0, 0, 6, 0)
        box.setSpacing(12)
        close = button("Close", self.reject, always=True)
        buttons = row(self._bar, self.status, self.copy, self.numbers, self.save, close)
        buttons.setStretchFactor(self.status, 1)
        self.setLayout(column(row(side, self.preview), buttons))
        self.kind.setFocus()

    def _job(self, use: Callable[["Plot", Page, Progress], T]) -> Callable[[Progress], T]:
        """Work for a thread, on what the controls show now."""
        offer, maker = self._offers[self.kind.value()], self._maker
        values = self.options[offer.key].values()
        page = Page(self.page_size.value(), self.colors.value(), self.caption.isChecked())
        return lambda progress: use(maker.plot(offer, values, progress), page, progress)

    def _refresh(self) -> None:
        for key, options in self.options.items():
            options.setVisible(key == self.kind.value() and bool(options.fields))
        if self._closed or not self._offers:
            self.preview.stop("There is nothing to draw here yet.")
        else:
            self.preview.draw(self._job(lambda plot, page, _: _preview(plot, page)))

    def _show_state(self) -> None:
        preview, image = self.preview, self.preview.image
        usable = preview.busy or not preview.problem
        for tool in (self.copy, self.numbers, self.save):
            tool.setEnabled(usable)
        self._bar.setVisible(preview.busy)
        self._show_progress(0, 0, "Drawing" if preview.busy else "")
        if usable and not preview.busy:
            across, down = (
                1000 * n / image.dotsPerMeterX() for n in (image.width(), image.height())
            )
            self.status.setText(f"{across:.0f} × {down:.0f} mm")
        self._leave_when_idle()

    def _show_progress(self, done: float, total: float, text: str) -> None:
        self._bar.setMaximum(1000 if total else 0)
        self._bar.setValue(int(1000 * done / total) if total else 0)
        self.status.setText(text and f"{text}…")

    def _save(self, kinds: FileKinds) -> None:
        if chosen := choose_to_save(self, "Save Figure", self.kind.value(), kinds):
            path = chosen
            work = self._job(lambda plot, page, progress: plot.save(path, page, progress))
            self._run("Exporting", work, lambda _: self.status.setText(f"Saved {path}"))

    def _copy(self) -> None:
        def offer(image: QImage) -> None:
            QGuiApplication.clipboard().setImage(image)
            self.status.setText(f"Copied, {image.width()} × {image.height()} pixels")

        work = self._job(lambda plot, page, _: QImage.fromData(plot.render("png", page)))
        self._run("Copying", work, offer)

    def _run(self, title: str, work: Callable[[Progress], T], use: Callable[[T], object]) -> None:
        """It belongs to the window, so closing the dialog neither stops it nor hides errors."""
        window = self.parentWidget()
        assert window
        self._jobs += 1
        run_with_dialog(window, title, work, use).ended.connect(self._job_ended)

    def _job_ended(self) -> None:
        self._jobs -= 1
        self._leave_when_idle()

    def done(self, result: int) -> None:
        super().done(result)
        remember("figure size", self.page_size.value())
        self._closed = True
        self._refresh()

    def _leave_when_idle(self) -> None:
        if self._closed and not self.preview.busy and not self._jobs:
            self.deleteLater()


def _preview(plot: "Plot", page: Page) -> bytes:
    return plot.render("png", page, _PREVIEW_PIXELS)
