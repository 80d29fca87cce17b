"""The Paint dock: the ink, the brush, and the walls."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QWidget

from tolgui.gui.common.fields import ChoiceField, TypedField
from tolgui.gui.common.preferences import recall, remember
from tolgui.gui.common.theme import swatch, theme
from tolgui.gui.common.widgets import action, action_button, checkbox, column, describe, form, row
from tolgui.gui.lattice.ink_field import MIX, SETTLED_TIP
from tolgui.lattice.editing.inks import Ink, RegionInk, StrategyInk
from tolgui.lattice.editing.shapes import LARGEST_BRUSH, Brush
from tolgui.model.parameters import Whole
from tolgui.model.strategies import NAMES, PHASE_ORDER, Mix, Strategy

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
_OTHER_INKS = {
    "Mix": ("blur", "A random mix in the proportions below."),
    "Phase": ("texture-box", SETTLED_TIP),
    "Region": ("wall", "Paint regions, whose borders are walls, in place of strategies."),
}


class PaintPanel(QWidget):
    brush_changed = Signal()
    ink_chosen = Signal()

    def __init__(self, walls: QAction, templates: QAction) -> None:
        super().__init__()
        self.inks = self._make_inks()
        self.mix, self.region, self.size_field = (
            TypedField(MIX),
            TypedField(REGION),
            TypedField(BRUSH),
        )
        self.mix.set_value(Mix.parse("DCL"))
        for one in (self.mix, self.region, self.size_field):
            describe(one, one.parameter.label, one.parameter.help)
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
        self._recolor()
        theme().changed.connect(self._recolor)
        self.choose("D")

    def _make_inks(self) -> dict[str, QAction]:
        inks = {}
        for strategy in PHASE_ORDER:
            inks[strategy.name] = action(
                self,
                NAMES[strategy],
                key=strategy.name,
                checkable=True,
                tip=f"Paint {NAMES[strategy].lower()} players",
            )
            inks[strategy.name].setIconText(strategy.name)
        for name, (icon, tip) in _OTHER_INKS.items():
            inks[name] = action(self, name, icon=icon, tip=tip.rstrip("."), checkable=True)
        group = QActionGroup(self)
        for ink in inks.values():
            group.addAction(ink).toggled.connect(self._show_ink_options)
        group.triggered.connect(self.ink_chosen)
        return inks

    def _lay_out(self, walls: QAction, templates: QAction) -> None:
        buttons = [action_button(ink) for ink in self.inks.values()]
        self._rows = form()
        self._rows.addRow("Mix", self.mix)
        self._rows.addRow("Region", self.region)
        self._rows.addRow("Brush", row(self.size_field, self.tip))
        inks = row(*buttons[:4]), row(*buttons[4:])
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
        for strategy in Strategy:
            self.inks[strategy.name].setIcon(swatch(theme().palette.colors[strategy]))

    @property
    def _chosen(self) -> str:
        return next((name for name, ink in self.inks.items() if ink.isChecked()), "D")

    def _show_ink_options(self) -> None:
        regions = self.inks["Region"].isChecked()
        self._rows.setRowVisible(self.mix, not regions)
        self._rows.setRowVisible(self.region, regions)
        self.mix.setEnabled(self.inks["Mix"].isChecked() or self.inks["Phase"].isChecked())

    def choose(self, name: str) -> None:
        self.inks[name].setChecked(True)

    def ink(self) -> Ink:
        for field in (self.mix, self.region):
            field.commit()
        if (name := self._chosen) == "Region":
            return RegionInk(self.region.value())
        if name in _OTHER_INKS:
            return StrategyInk(self.mix.value(), settled=name == "Phase")
        return StrategyInk(Mix.parse(name))

    def brush(self) -> Brush:
        return Brush(self.size_field.value(), self.tip.value() == "round")

    def _scale_brush(self, direction: int) -> None:
        self.size_field.stepBy(direction * max(self.size_field.value() // 5, 1))

    def _keep_brush(self) -> None:
        remember("brush_size", str(self.size_field.value()))
        remember("brush_shape", self.tip.value())
        self.brush_changed.emit()
