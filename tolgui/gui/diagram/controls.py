"""The panel that sets up a sweep, and says how long it will take."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from tolgui.base.errors import InputError
from tolgui.experiments.estimate import estimate
from tolgui.experiments.sweep import plan
from tolgui.experiments.sweep.plan import Sweep
from tolgui.experiments.sweep.points import AUTOMATIC, all_parameters, point_parameters
from tolgui.experiments.sweep.values import can_sweep
from tolgui.gui.common.fields import ChoiceField, Field, TypedField, field
from tolgui.gui.common.tasks import Task
from tolgui.gui.common.widgets import column, form, heading, label, scrolling
from tolgui.gui.diagram.fields import ValuesField, WorkersForm
from tolgui.mixed.outcome import TIME
from tolgui.model import parameters as p
from tolgui.model.model import default_model

# A first diagram in about a minute.
_FIRST = {
    "r": "2.4:4.8:0.4",
    "gamma": "0.05:0.85:0.2",
    "size": "200",
    "replicas": 2,
    "retries": 1,
    "refine": 2,
}
_ALL = all_parameters(default_model())
_GROUPS: dict[str, tuple[p.Parameter[Any], ...]] = {
    "": (plan.POPULATION, *default_model().parameters, p.MUTATION, p.NOISE, p.GROUP_SIZE),
    "Effort": (p.SIZE, p.MCS, p.DISCARD, TIME, *plan.OPTIONS["lattice"]),
    "Model": (_ALL["start"], p.NEIGHBORHOOD, p.GROUPS, p.SEED, p.ENGINE),
}
_RULES = {"lattice": "no-synergy", "mixed": "loner"}


class Controls(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.fields: dict[str, Field | ValuesField] = {}
        self.workers, self.outlook = WorkersForm(), label(wrap=True)
        self.outlook.setAccessibleName("What the sweep will take")
        self.outlook.setContentsMargins(9, 2, 9, 6)
        self._rows, self._asked = form(), 0
        self._delay = QTimer(self, interval=200, singleShot=True)
        self._delay.timeout.connect(self._check)
        self._lay_out()
        self.show_settings(_FIRST)
        self.workers.changed.connect(lambda: self._delay.start())
        self.workers.scheduler.textChanged.connect(lambda: self._delay.start())
        population = self.fields["population"]
        assert isinstance(population, ChoiceField)
        population.committed.connect(self._change_population)

    def _lay_out(self) -> None:
        hint = "Type a value, a list such as 1,2,3 or a range such as 2:5:0.5."
        self._rows.addRow(label(hint, wrap=True, muted=True))
        for title, parameters in _GROUPS.items():
            if title:
                self._rows.addRow(heading(title))
            for one in parameters:
                self._add(one)
        self._rows.addRow(heading("Computing"))
        self._rows.addRow(self.workers)
        widest = max(
            self._rows.labelForField(one).sizeHint().width() for one in self.fields.values()
        )
        self.workers.rows.labelForField(self.workers.scheduler).setMinimumWidth(widest)
        panel = QWidget()
        panel.setLayout(column(self._rows, None))
        box = column(scrolling(panel), self.outlook)
        box.setContentsMargins(0, 0, 0, 0)
        self.setLayout(box)

    def _add(self, one: p.Parameter[Any]) -> None:
        made: Field | ValuesField
        if one.name in _ALL and can_sweep(one):
            made = ValuesField(one)
            made.set_value("" if one.name in AUTOMATIC else one.format(one.default))
            made.textChanged.connect(lambda: self._delay.start())
            made.returnPressed.connect(self._check)
        else:
            made = field(one)
            made.committed.connect(lambda: self._delay.start())
        self.fields[one.name] = made
        self._rows.addRow(one.label, made)
        self._rows.labelForField(made).setToolTip(made.toolTip())

    def _own(self) -> list[str]:
        """The names that the chosen population has."""
        population = str(_value(self.fields["population"]))
        own = (
            plan.POPULATION,
            *point_parameters(default_model(), population).values(),
            *plan.OPTIONS[population],
        )
        return [one.name for one in own]

    def settings(self) -> dict[str, Any]:
        """The keywords of a `Sweep`, as yet unchecked."""
        values = {name: _value(self.fields[name]) for name in self._own()}
        return {n: v for n, v in values.items() if v != "" or n not in AUTOMATIC}

    def show_settings(self, settings: Mapping[str, Any]) -> None:
        for name, value in (dict.fromkeys(AUTOMATIC, "") | dict(settings)).items():
            made = self.fields[name]
            made.set_value(made.parameter.parse(value) if isinstance(made, TypedField) else value)
        self._show_rows()

    def _change_population(self, population: str) -> None:
        """Each population has its own usual rule; an unusual choice stays."""
        rule = self.fields["lone_rule"]
        if _value(rule) in _RULES.values():
            rule.set_value(_RULES[population])
        self._show_rows()

    def _show_rows(self) -> None:
        own = self._own()
        for name, made in self.fields.items():
            self._rows.setRowVisible(made, name in own)
        self._delay.start()

    def _check(self) -> None:
        """Off the GUI thread, since a mistyped range can hold a million values."""
        settings, cores = self.settings(), self.workers.cores
        asked = self._asked = self._asked + 1
        self._delay.stop()

        def show(text: str) -> None:
            if asked == self._asked:
                self.outlook.setText(text)

        Task(self, lambda _: _outlook(settings, cores)).then(show)

    def stop(self) -> None:
        self._delay.stop()


def _value(made: Field | ValuesField) -> Any:
    if isinstance(made, TypedField):
        made.commit()
    return made.text().strip() if isinstance(made, ValuesField) else made.value()


def _outlook(settings: Mapping[str, Any], cores: int) -> str:
    try:
        sweep = Sweep(**settings)
    except InputError as error:
        return f"⚠ {error}"
    return f"{sweep.outline()}\n{estimate(sweep, workers=cores)}"
