"""The cell inspector: a player's payoff, group by group."""

import functools
import html

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QLabel

from tolgui.gui.common.theme import theme
from tolgui.gui.lattice.controller import Controller
from tolgui.lattice.inspection import Group, Inspection
from tolgui.model.model import Model
from tolgui.model.payoff import payoff_table, taking_part
from tolgui.model.settings import Settings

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
        snapshot = self._controller.snapshot
        if snapshot and snapshot.inspection:
            self.setText(_table(snapshot.inspection, snapshot.settings))
        else:
            self.setText(f"<font color='{theme().muted.name()}'>{_HINT}</font>")


@functools.lru_cache(maxsize=4)
def _some_abstain(settings: Settings) -> bool:
    return not taking_part(settings, payoff_table(settings, settings.group_size)[0]).all()


def _squares(model: Model, strategy: int, count: int = 1) -> str:
    return f"<font color='{theme().colors(model).colors[strategy]}'>{'■' * count}</font>"


def _row(*cells: str, color: str = "") -> str:
    style = f" style='color:{color}'" if color else ""
    texts = "".join(f"<td nowrap>{text}</td>" for text in cells[:-1])
    return f"<tr{style}>{texts}<td nowrap align=right>{cells[-1]}</td></tr>"


def _group_row(group: Group, settings: Settings) -> str:
    model = settings.model
    members = "".join(_squares(model, code, group.members[code]) for code in model.order)
    out = (code for code in model.order if group.members[code] and not group.taking_part[code])
    names = " ".join(model.strategies[code] for code in out) or "–"
    return _row(group.place, members, *[names] * _some_abstain(settings), f"{group.payoff:.2f}")


def _table(cell: Inspection, settings: Settings) -> str:
    total, model = sum(group.payoff for group in cell.groups), settings.model
    titles = "Group", "Members", *["Abstain"] * _some_abstain(settings), "Payoff"
    return (
        f"{_squares(model, cell.strategy)} <b>{html.escape(model.labels[cell.strategy])}</b> "
        f"at ({cell.x}, {cell.y}): Π = {total:.2f}, or {cell.payoff:.2f} a game"
        "<table width=100% cellspacing=0>"
        + _row(*titles, color=theme().muted.name())
        + "".join(_group_row(group, settings) for group in cell.groups)
        + "</table>"
    )
