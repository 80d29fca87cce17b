"""Messages and file choosers."""

import logging
import traceback
from collections.abc import Mapping, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QFileDialog, QInputDialog, QMessageBox, QPushButton, QWidget

from tolgui.base.errors import InputError
from tolgui.base.folders import log_folder
from tolgui.files.formats import Format
from tolgui.gui.common.notices import sentence
from tolgui.gui.common.preferences import recall, remember

log = logging.getLogger("tolgui")
FileKinds = Mapping[str, Sequence[str]]  # {"PNG image": [".png"]}
PICTURE_KINDS = {"PDF document": [".pdf"], "SVG drawing": [".svg"], "PNG image": [".png"]}


def _box(parent: QWidget | None, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, "tolgui", text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box


def show_error(parent: QWidget, error: BaseException) -> None:
    """Explain bad input; log anything else and show it with its traceback. Does not block."""
    if isinstance(error, InputError):
        box = _box(parent, QMessageBox.Icon.Warning, sentence(parent, str(error)))
    else:
        log.error("Unexpected error", exc_info=error)
        text = f"Something unexpected went wrong: {error!r}\n\nIt is logged in {log_folder()}."
        box = _box(parent, QMessageBox.Icon.Critical, text)
        box.setDetailedText("".join(traceback.format_exception(error)))
    if any(b.isVisible() and b.text() == box.text() for b in parent.findChildren(QMessageBox)):
        box.deleteLater()  # an error that repeats on every frame is shown once
        return
    box.setEscapeButton(box.addButton("OK", QMessageBox.ButtonRole.AcceptRole))
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def ask(parent: QWidget, question: str, *answers: str, refusal: str = "Cancel") -> str | None:
    """Return the answer chosen, or None for the refusal. The first answer is the default."""
    box = _box(parent, QMessageBox.Icon.Question, question)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    box.setEscapeButton(box.addButton(refusal, QMessageBox.ButtonRole.RejectRole))
    box.setDefaultButton(buttons[0])
    box.exec()
    chosen = box.clickedButton()
    box.deleteLater()
    return next((a for a, b in zip(answers, buttons, strict=True) if b is chosen), None)


def ask_text(parent: QWidget, title: str, prompt: str, text: str, verb: str) -> str | None:
    dialog = QInputDialog(parent)
    dialog.setWindowTitle(title)
    dialog.setLabelText(prompt)
    dialog.setTextValue(text)
    dialog.setOkButtonText(verb)
    for one in dialog.findChildren(QPushButton):
        one.setIcon(QIcon())
    dialog.resize(400, dialog.sizeHint().height())
    entered = dialog.exec()
    dialog.deleteLater()
    return dialog.textValue() if entered else None


def _filters(kinds: FileKinds) -> dict[str, Sequence[str]]:
    return {f"{kind} ({' '.join('*' + s for s in ends)})": ends for kind, ends in kinds.items()}


def _folder() -> Path:
    return Path(recall("folder", str(Path.home())))


def choose_to_open(parent: QWidget, title: str, kinds: FileKinds) -> Path | None:
    filters = ";;".join([*_filters(kinds), "All files (*)"])
    name, _ = QFileDialog.getOpenFileName(parent, title, str(_folder()), filters)
    if not name:
        return None
    remember("folder", str(Path(name).parent))
    return Path(name)


def choose_to_save(parent: QWidget, title: str, stem: str, kinds: FileKinds) -> Path | None:
    """A path that ends in one of the suffixes. Replacing a file has been confirmed.

    A name with the suffix of another format is refused. One with none gets the chosen filter's.
    """
    filters = _filters(kinds)
    suffixes = tuple(dict.fromkeys(end for ends in kinds.values() for end in ends))
    start = _folder() / stem
    while True:
        name, kind = QFileDialog.getSaveFileName(parent, title, str(start), ";;".join(filters))
        if not name:
            return None
        path = Path(name)
        remember("folder", str(path.parent))
        try:
            Format("this file", suffixes, free=True).check_name(path)
        except InputError as error:
            if not ask(parent, sentence(parent, str(error)), "Choose Another Name"):
                return None
            start = path.with_suffix("")
        else:
            break
    if path.suffix.lower() in suffixes:
        return path
    path = Path(name.rstrip(".") + (filters.get(kind) or suffixes)[0])
    if path.exists() and not ask(parent, f"{path.name} exists. Replace it?", "Replace"):
        return None
    return path
