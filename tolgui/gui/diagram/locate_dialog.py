"""Asks for the interval that a drag would give."""

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from tolgui.experiments.sweep.points import all_parameters
from tolgui.experiments.trace.found import XY
from tolgui.experiments.trace.section import Section
from tolgui.gui.common.form_dialog import FormDialog
from tolgui.model import parameters as p


def ask_stretch(parent: QWidget, section: Section, through: XY | None) -> tuple[XY, XY, int] | None:
    """Its ends and its axis. It starts as the whole width of the diagram, `through` a place."""
    known = [all_parameters(section.model)[axis.name] for axis in section.axes]
    middle = [float(f"{(axis.low + axis.high) / 2:.6g}") for axis in section.axes]
    at = list(through or [*middle, 0.0][:2])
    symbols = tuple(one.symbol for one in known)
    along = p.Choice("along", "Along", "along", symbols[0], "The parameter that varies.", symbols)
    number = p.Real("", "", "", 0, "", -1e12, 1e12, 0.01)
    parts = [
        replace(number, name="from", label="From", help="One end of the interval."),
        replace(number, name="to", label="To", help="Its other end."),
        replace(number, name="at", label="Other axis at", help="The value that stays fixed."),
    ]
    dialog = FormDialog(parent, "Locate Transitions", [along, *parts[: len(known) + 1]], "Locate")

    def turn(name: str, symbol: str) -> None:
        if name == along.name:
            n = symbols.index(symbol)
            axis = section.axes[n]
            dialog.form.set_values({"from": axis.low, "to": axis.high, "at": at[1 - n]})

    turn(along.name, symbols[0])
    dialog.form.changed.connect(turn)
    if not (answer := dialog.answer()):
        return None
    n, other = symbols.index(answer["along"]), answer.get("at", 0.0)
    start, end = ((other, answer[one]) if n else (answer[one], other) for one in ("from", "to"))
    return start, end, n
