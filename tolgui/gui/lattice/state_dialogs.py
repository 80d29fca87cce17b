"""The dialogs that make a whole new state: from a template, or by resizing."""

import itertools

import numpy as np
from PySide6.QtWidgets import QDialog, QWidget

from tolgui.base.arrays import Bytes
from tolgui.base.errors import InputError
from tolgui.gui.common.fields import ChoiceField, TypedField
from tolgui.gui.common.form_dialog import FormDialog, dialog_buttons
from tolgui.gui.common.tasks import Task, abandon_tasks
from tolgui.gui.common.widgets import checkbox, column, describe, form, label, row, slider
from tolgui.gui.lattice.ink_field import InkField
from tolgui.gui.lattice.preview import cells_pixmap, preview_label
from tolgui.lattice.editing.inks import StrategyInk
from tolgui.lattice.editing.prepared import RESIZINGS, Template
from tolgui.lattice.editing.shapes import Shape
from tolgui.lattice.layouts import LAYOUTS, MOST_DOMAINS, domain_count
from tolgui.model.model import Model
from tolgui.model.parameters import MIN_SIDE, SIZE, Whole
from tolgui.model.payoff import taking_part
from tolgui.model.settings import Settings

_SIDE = 300  # pixels of the preview
_COUNT = Whole("domains", "Domains", "domains", 4, "How many stripes or sectors.", 2, MOST_DOMAINS)


def _first_inks(model: Model) -> list[str]:
    """The two phases of the model's example of an invasion, then each strategy alone."""
    example = model.example("invasion")
    phases = [example[side] for side in ("outer", "inner") if side in example]
    alone = itertools.cycle(model.strategies)
    return list(itertools.islice(itertools.chain(phases, alone), MOST_DOMAINS))


def _filler(settings: Settings) -> str:
    """A strategy that stays out of the game, if there is one; else the first."""
    names = settings.model.strategies
    uniform = np.eye(len(names), dtype=np.int64) * settings.group_size
    return names[int(taking_part(settings, uniform).diagonal().argmin())]


class TemplateDialog(QDialog):
    def __init__(self, parent: QWidget, settings: Settings) -> None:
        super().__init__(parent)
        self.setWindowTitle("Start from Template")
        scale = min(_SIDE / max(settings.size), 1)
        self._small = settings.updated(
            {"size": [max(round(s * scale), MIN_SIDE) for s in settings.size]}
        )
        self.shape = ChoiceField({layout: layout.title() for layout in LAYOUTS})
        self.extent, self.count = (
            slider(2, 98, 50),
            TypedField(_COUNT),
        )
        self.inks = [
            InkField(f"Ink of domain {n}", settings.model, mix)
            for n, mix in enumerate(_first_inks(settings.model), 1)
        ]
        self.walls = checkbox("Closed walls between the domains", checked=True)
        self.preview, self._extent_text = preview_label("Preview", _SIDE), label()
        describe(self.shape, "Layout")
        describe(self.extent, "Width", "As a share of the lattice.")
        describe(self.count, _COUNT.label, _COUNT.help)
        self._lay_out()
        self._drawing = False  # one preview at a time, of the latest choice
        self._drawn: Template | None = None
        for signal in (self.shape.committed, self.extent.valueChanged, self.count.committed):
            signal.connect(self._refresh)
        for ink in self.inks:
            ink.changed.connect(self._refresh)
        self.finished.connect(lambda: abandon_tasks(self))
        self._refresh()

    def _lay_out(self) -> None:
        self._rows, self._extent_row = form(), row(self.extent, self._extent_text)
        self._rows.addRow("Layout", self.shape)
        self._rows.addRow("Width", self._extent_row)
        self._rows.addRow(_COUNT.label, self.count)
        self._ink_names = [label() for _ in self.inks]
        for name, ink in zip(self._ink_names, self.inks, strict=True):
            self._rows.addRow(name, ink)
        self._rows.addRow(self.walls)
        buttons, self._use = dialog_buttons(self, "Use as Start")
        self.setLayout(column(body := row(column(self._rows, None), self.preview), buttons))
        body.setSpacing(16)
        self.setMinimumWidth(_SIDE + 330)

    def template(self) -> Template:
        layout = self.shape.value()
        inks = tuple(ink.ink() for ink in self.inks[: domain_count(layout, self.count.value())])
        return Template(layout, inks, self.extent.value() / 100, self.walls.isChecked())

    def _refresh(self) -> None:
        template = self.template()
        numbered, sized = (
            template.layout in ("stripes", "sectors"),
            template.layout in ("band", "disc", "square"),
        )
        self._rows.setRowVisible(self.count, numbered)
        self._rows.setRowVisible(self._extent_row, sized)
        self._extent_text.setText(f"{self.extent.value()}%")
        pair = ("Outside", "Inside") if sized else ("Right", "Left")
        for index, ink in enumerate(self.inks):
            self._rows.setRowVisible(ink, index < len(template.inks))
            self._ink_names[index].setText(f"Domain {index + 1}" if numbered else pair[index % 2])
        if not self._drawing and template != self._drawn:
            self._drawing, self._drawn, small = True, template, self._small
            Task(self, lambda _: _cells_or_reason(template, small)).then(self._show).ended.connect(
                self._draw_next
            )

    def _draw_next(self) -> None:
        self._drawing = False
        self._refresh()

    def _show(self, result: Bytes | str) -> None:
        self._use.setEnabled(not isinstance(result, str))
        if isinstance(result, str):
            self.preview.setText(result)
        else:
            self.preview.setPixmap(cells_pixmap(result, self._small.model, _SIDE))


def _cells_or_reason(template: Template, settings: Settings) -> Bytes | str:
    try:
        return template.state(settings).cells()
    except InputError as error:
        return f"Not possible: {error}."


class ResizeDialog(FormDialog):
    def __init__(self, parent: QWidget, settings: Settings) -> None:
        super().__init__(parent, "Resize Lattice", [SIZE], "Resize")
        self.form.set_values({"size": settings.size})
        self.how = ChoiceField(RESIZINGS)
        self.ink = InkField("Ink of the new cells", settings.model, _filler(settings))
        describe(self.how, "What happens to the content")
        self.form.rows.addRow("Content", self.how)
        self.form.rows.addRow("New cells", self.ink)
        self.form.rows.addRow(label("The result is the new start, at t = 0.", muted=True))
        self.how.committed.connect(lambda how: self.ink.setEnabled(how in ("centre", "corner")))
        self.setMinimumWidth(380)

    def choice(self) -> tuple[Shape, str, StrategyInk]:
        width, height = self.form.values()["size"]
        return (height, width), self.how.value(), self.ink.ink()
