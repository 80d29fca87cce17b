"""The cell inspector: a player's payoff, group by group."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QLabel

from tolgui.gui.common.theme import theme
from tolgui.gui.lattice.controller import Controller
from tolgui.lattice.inspection import Group, Inspection
from tolgui.model.strategies import NAMES, PHASE_ORDER, M

_HINT = "Point at a cell to see how it earns its payoff. Click with the pan tool to keep it here."


class Inspector(QLabel):
    def __init__(self, controller: Controller) -> None:
        super().__init__(_HINT, wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self._controller = controller
        self.setAccessibleName("Cell inspector")
        self.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.setContentsMargins(8, 2, 8, 2)
        self._timer = QTimer(self, interval=100, singleShot=True)
        self._timer.timeout.connect(self._redraw)
        controller.updated.connect(self._redraw_soon)
        theme().changed.connect(self._redraw_soon)

    def _redraw_soon(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _redraw(self) -> None:
        cell = self._controller.snapshot and self._controller.snapshot.inspection
        self.setText(
            _table(cell) if cell else f"<font color='{theme().muted.name()}'>{_HINT}</font>"
        )


def _squares(strategy: int, count: int = 1) -> str:
    return f"<font color='{theme().palette.colors[strategy]}'>{'■' * count}</font>"


def _row(*cells: str, color: str = "") -> str:
    style = f" style='color:{color}'" if color else ""
    texts = "".join(f"<td nowrap>{text}</td>" for text in cells[:-1])
    return f"<tr{style}>{texts}<td nowrap align=right>{cells[-1]}</td></tr>"


def _group_row(group: Group) -> str:
    members = "".join(_squares(strategy, group.members[strategy]) for strategy in PHASE_ORDER)
    acts = "contributes" if group.taking_part[M] else "abstains"
    return _row(group.place, members, acts if group.members[M] else "–", f"{group.payoff:.2f}")


def _table(cell: Inspection) -> str:
    total = sum(group.payoff for group in cell.groups)
    return (
        f"{_squares(cell.strategy)} <b>{NAMES[cell.strategy]}</b> at ({cell.x}, {cell.y}): "
        f"Π = {total:.2f}, or {cell.payoff:.2f} a game"
        "<table width=100% cellspacing=0>"
        + _row("Group", "Members", "M", "Payoff", color=theme().muted.name())
        + "".join(map(_group_row, cell.groups))
        + "</table>"
    )
