"""The Paint dock: the ink, the brush, and the walls."""

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QGridLayout, QMenu, QWidget

from tolgui.gui.common.fields import ChoiceField, TypedField
from tolgui.gui.common.preferences import recall, remember
from tolgui.gui.common.theme import swatch, theme
from tolgui.gui.common.widgets import (
    action,
    action_button,
    checkbox,
    clear,
    column,
    describe,
    form,
    row,
)
from tolgui.gui.lattice.ink_field import SETTLED_TIP, mix_parameter
from tolgui.lattice.editing.inks import Ink, RegionInk, StrategyInk
from tolgui.lattice.editing.shapes import LARGEST_BRUSH, Brush
from tolgui.model.model import Model
from tolgui.model.parameters import Shares, Whole

BRUSH = Whole(
    "brush", "Brush size", "brush", 15, "In cells. The keys [ and ] change it.", 1, LARGEST_BRUSH
)
REGION = Whole(
    "region",
    "Region",
    "region",
    1,
    "Walls stand between regions of different numbers. Region 0 erases them.",
    0,
    99,
)
_CHOSEN = (
    "QToolButton:checked { border: 2px solid palette(highlight); border-radius: 3px; "
    "background: palette(base); }"
)
_IN_A_ROW = 4
_OTHER_INKS = {  # in lower case, as no strategy's name is
    "mix": ("blur", "A random mix in the proportions below."),
    "phase": ("texture-box", SETTLED_TIP),
    "region": ("wall", "Paint regions, whose borders are walls, in place of strategies."),
}


def _mix_of(model: Model) -> Shares:
    return mix_parameter(model, model.example("invasion").get("inner", "all"))


class PaintPanel(QWidget):
    brush_changed = Signal()
    ink_chosen = Signal()

    def __init__(self, model: Model, walls: QAction, templates: QAction) -> None:
        """The strategies' inks come with the first `show_model`."""
        super().__init__()
        self._model, self._group = model, QActionGroup(self)
        self._group.triggered.connect(self.ink_chosen)
        self.menu = QMenu("&Ink", self)
        self.inks: dict[str, QAction] = {}  # by name
        for name, (icon, tip) in _OTHER_INKS.items():
            made = action(self, name.title(), icon=icon, tip=tip.rstrip("."), checkable=True)
            self._add_ink(name, made)
        self.mix = TypedField(_mix_of(model))
        self.region, self.size_field = TypedField(REGION), TypedField(BRUSH)
        self.tip = ChoiceField({"round": "Round", "square": "Square"})
        describe(self.tip, "Brush shape")
        self.filled = checkbox("Fill rectangles and ellipses", checked=True)
        describe(self.filled, self.filled.text(), "Otherwise they are drawn as thick as the brush.")
        self.larger = action(self, "&Larger Brush", lambda: self._scale_brush(1), key="]")
        self.smaller = action(self, "S&maller Brush", lambda: self._scale_brush(-1), key="[")
        self.setStyleSheet(_CHOSEN)
        self._lay_out(walls, templates)
        self.tip.set_value(recall("brush_shape"))
        if (size := recall("brush_size")).isdecimal():
            self.size_field.set_value(min(max(int(size), BRUSH.low), BRUSH.high))
        for control in (self.size_field, self.tip):
            control.committed.connect(self._keep_brush)
        theme().changed.connect(self._recolor)

    def _add_ink(self, name: str, ink: QAction) -> None:
        self.inks[name] = self._group.addAction(ink)
        ink.toggled.connect(self._show_ink_options)

    def show_model(self, model: Model, is_free: Callable[[str], bool]) -> None:
        """An ink's key is its place, from 1; and its name too, if that is a key that `is_free`."""
        chosen, before, self._model = self._chosen, self._model, model
        clear(self._strategies)
        for name in self.inks.keys() - _OTHER_INKS.keys():
            self._group.removeAction(old := self.inks.pop(name))
            self.menu.removeAction(old)
            old.deleteLater()
        for place, code in enumerate(model.order):
            name, title = model.strategies[code], model.labels[code]
            keys = [name] * (len(name) == 1 and is_free(name)) + [str(place + 1)]
            text, tip = title.replace("&", "&&"), f"Paint: {title}"
            self._add_ink(name, ink := action(self, text, key=keys[0], tip=tip, checkable=True))
            ink.setShortcuts([QKeySequence(key) for key in keys])
            ink.setIconText(name)
            self._strategies.addWidget(made := action_button(ink), *divmod(place, _IN_A_ROW))
            made.setMinimumWidth(40)
        ordered = [model.strategies[code] for code in model.order]
        self.menu.addActions([self.inks[name] for name in (*ordered, *_OTHER_INKS)])
        if model.strategies != before.strategies:
            self.mix.set_parameter(mix := _mix_of(model))
            describe(self.mix, mix.label, mix.help)
        self.choose(chosen if chosen in self.inks else ordered[0])
        self._recolor()

    def _lay_out(self, walls: QAction, templates: QAction) -> None:
        self._rows = form()
        self._rows.addRow("Mix", self.mix)
        self._rows.addRow("Region", self.region)
        self._rows.addRow("Brush", row(self.size_field, self.tip))
        self._strategies = QGridLayout()
        inks = self._strategies, row(*(action_button(self.inks[name]) for name in _OTHER_INKS))
        for line in inks:
            line.setSpacing(3)
        self.setLayout(
            box := column(
                *inks,
                self._rows,
                self.filled,
                row(action_button(templates), action_button(walls)),
                None,
            )
        )
        box.setContentsMargins(8, 4, 8, 4)
        box.setSpacing(4)

    def _recolor(self) -> None:
        colors = theme().colors(self._model).colors
        for name, color in zip(self._model.strategies, colors, strict=True):
            self.inks[name].setIcon(swatch(color))

    @property
    def _chosen(self) -> str:
        return next((name for name, ink in self.inks.items() if ink.isChecked()), "")

    def _show_ink_options(self) -> None:
        regions = self.inks["region"].isChecked()
        self._rows.setRowVisible(self.mix, not regions)
        self._rows.setRowVisible(self.region, regions)
        self.mix.setEnabled(self.inks["mix"].isChecked() or self.inks["phase"].isChecked())

    def choose(self, name: str) -> None:
        self.inks[name].setChecked(True)

    def ink(self) -> Ink:
        for field in (self.mix, self.region):
            field.commit()
        if (name := self._chosen) == "region":
            return RegionInk(self.region.value())
        if name in _OTHER_INKS:
            return StrategyInk(self.mix.value(), settled=name == "phase")
        return StrategyInk(self._model.mix({name: 1}))

    def brush(self) -> Brush:
        return Brush(self.size_field.value(), self.tip.value() == "round")

    def _scale_brush(self, direction: int) -> None:
        self.size_field.stepBy(direction * max(self.size_field.value() // 5, 1))

    def _keep_brush(self) -> None:
        remember("brush_size", str(self.size_field.value()))
        remember("brush_shape", self.tip.value())
        self.brush_changed.emit()
