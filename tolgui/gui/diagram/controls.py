"""The panel that sets up a sweep, and says how long it will take."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QWidget

from tolgui.base.errors import InputError
from tolgui.experiments.estimate import estimate
from tolgui.experiments.locate.request import PRECISION
from tolgui.experiments.sweep import plan
from tolgui.experiments.sweep.plan import Sweep
from tolgui.experiments.sweep.points import AUTOMATIC, all_parameters, point_parameters
from tolgui.experiments.sweep.values import can_sweep, range_doubt
from tolgui.experiments.trace.plan import SCAN
from tolgui.gui.common import widgets as w
from tolgui.gui.common.fields import Field, ParameterForm, TypedField, field
from tolgui.gui.common.tasks import Task
from tolgui.gui.diagram.fields import ValuesField, WorkersForm
from tolgui.mixed.outcome import TIME
from tolgui.model import parameters as p
from tolgui.model.model import Model, default_model
from tolgui.model.settings import Game

_EFFORT = {"size": "200", "replicas": 2, "retries": 1, "refine": 2}  # a diagram in about a minute
_HINT = "Type a value, a list such as 1,2,3 or a range such as 2:5:0.5."


def _groups(model: Model) -> dict[str, tuple[p.Parameter[Any], ...]]:
    return {
        "": (plan.POPULATION, *model.parameters, p.MUTATION, p.NOISE, p.GROUP_SIZE),
        "Effort": (p.SIZE, p.MCS, p.DISCARD, TIME, *plan.OPTIONS["lattice"]),
        "Dynamics": (model.shares(p.START), p.NEIGHBORHOOD, p.GROUPS, p.SEED, p.ENGINE),
    }


class Controls(QWidget):
    checked = Signal()  # `differ_from` may have another answer
    model_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.model = default_model()
        self.fields: dict[str, Field | ValuesField] = {}
        self.search, self.workers = ParameterForm([PRECISION, SCAN]), WorkersForm()
        self.outlook = w.label(wrap=True)
        self.outlook.setAccessibleName("What the sweep will take")
        self.outlook.setContentsMargins(9, 2, 9, 6)
        self._rows, self._asked = w.form(), 0
        self._planned: Sweep | None = None  # what the fields held when they were last checked
        self._delay = QTimer(self, interval=200, singleShot=True)
        self._delay.timeout.connect(self._check)
        self._lay_out()
        self.show_settings(self.model, self._example(self.model))
        self.workers.changed.connect(lambda: self._delay.start())
        self.workers.scheduler.textChanged.connect(lambda: self._delay.start())

    def _lay_out(self) -> None:
        below = w.heading("Locating and tracing"), self.search, w.heading("Computing"), self.workers
        panel = QWidget()
        panel.setLayout(w.column(w.label(_HINT, wrap=True, muted=True), self._rows, *below, None))
        self._build()
        box = w.column(w.scrolling(panel), self.outlook)
        box.setContentsMargins(0, 0, 0, 0)
        self.setLayout(box)

    def _build(self) -> None:
        while self._rows.rowCount():
            taken: Any = self._rows.takeRow(0)
            for item in filter(None, (taken.labelItem, taken.fieldItem)):
                w.discard(item.widget())
        self.fields.clear()
        for title, parameters in _groups(self.model).items():
            if title:
                self._rows.addRow(w.heading(title))
            for one in parameters:
                self._add(one)
        labels = [self._rows.labelForField(one) for one in self.fields.values()]
        labels += [self.workers.rows.labelForField(self.workers.scheduler)]
        labels += [self.search.rows.labelForField(self.search.fields[SCAN.name])]
        widest = max(name.sizeHint().width() for name in labels)
        for name in labels:
            name.setMinimumWidth(widest)

    def _add(self, one: p.Parameter[Any]) -> None:
        made: Field | ValuesField
        if one.name in all_parameters(self.model) and can_sweep(one):
            made = ValuesField(one)
            made.set_value("" if one.name in AUTOMATIC else one.format(one.default))
            made.textChanged.connect(lambda: self._delay.start())
            made.returnPressed.connect(self._check)
        else:
            made = field(one)
            made.committed.connect(lambda: self._delay.start())
            if one is plan.POPULATION:
                made.committed.connect(self._change_population)
        self.fields[one.name] = made
        self._rows.addRow(name := w.caption(one.label), made)
        name.setToolTip(made.toolTip())

    def _example(self, model: Model) -> dict[str, Any]:
        usual = {one.name: one.format(one.default) for one in model.parameters}
        return usual | {"start": "all"} | _EFFORT | model.example("sweep")

    def show_model(self, model: Model) -> None:
        """An edit that keeps the strategies keeps what is typed, for the parameters it keeps."""
        values = self._example(model)
        if model.strategies == self.model.strategies:
            changed = {one.name for one in self.model.parameters if one not in model.parameters}
            values |= {n: _value(made) for n, made in self.fields.items() if n not in changed}
        self.show_settings(model, values)

    def show_sweep(self, sweep: Sweep) -> None:
        self.show_settings(sweep.model, sweep.to_json())
        self.note_plan(sweep, self.settings())

    def show_settings(self, model: Model, settings: Mapping[str, Any]) -> None:
        before, self.model = self.model, model
        if (before.parameters, before.strategies) != (model.parameters, model.strategies):
            self._build()
        for name, value in (dict.fromkeys(AUTOMATIC, "") | dict(settings)).items():
            if made := self.fields.get(name):
                made.set_value(
                    made.parameter.parse(value) if isinstance(made, TypedField) else value
                )
        self._show_rows()
        if model != before:
            self.model_changed.emit()

    def _own(self) -> list[str]:
        """The names that the chosen population has."""
        population = str(_value(self.fields["population"]))
        own = *point_parameters(self.model, population).values(), *plan.OPTIONS[population]
        return [one.name for one in (plan.POPULATION, *own)]

    def settings(self) -> dict[str, Any]:
        """The keywords of a `Sweep`, as yet unchecked."""
        values = {name: _value(self.fields[name]) for name in self._own()}
        given = {n: v for n, v in values.items() if v != "" or n not in AUTOMATIC}
        return given | {"model": self.model}

    def search_values(self) -> dict[str, Any]:
        return self.search.values()

    def differ_from(self, sweep: Sweep | None) -> bool:
        """As of the last check, or of `note_plan`."""
        return self._planned != sweep

    def note_plan(self, sweep: Sweep, settings: Mapping[str, Any]) -> None:
        """Those settings give that sweep, which spares waiting for the next check."""
        if settings == self.settings():
            self._planned, self._asked = sweep, self._asked + 1
            self._delay.start()

    def _change_population(self, population: str) -> None:
        """Each population has its own usual values; an unusual one stays."""
        usual = Game(self.model), Game.well_mixed(self.model)
        old, new = usual if population == "mixed" else usual[::-1]
        for one in self.model.parameters:
            if str(_value(self.fields[one.name])) == one.format(old[one.name]):
                self.fields[one.name].set_value(one.format(new[one.name]))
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

        def show(answer: tuple[Sweep | None, str]) -> None:
            if asked == self._asked:
                self._planned = answer[0]
                self.outlook.setText(answer[1])
                self.checked.emit()

        Task(self, lambda _: _outlook(settings, cores)).then(show)

    def stop(self) -> None:
        self._delay.stop()


def _value(made: Field | ValuesField) -> Any:
    """In force. An action has committed what is typed before it asks."""
    return made.text().strip() if isinstance(made, ValuesField) else made.value()


def _outlook(settings: Mapping[str, Any], cores: int) -> tuple[Sweep | None, str]:
    try:
        sweep = Sweep(**settings)
    except InputError as error:
        return None, f"⚠ {error}"
    doubts = (range_doubt(one, settings.get(name)) for name, one in sweep.parameters.items())
    lines = *(f"⚠ {one}" for one in doubts if one), sweep.outline(), estimate(sweep, workers=cores)
    return sweep, "\n".join(map(str, lines))
