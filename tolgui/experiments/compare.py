"""Runs that differ in one parameter, to be watched side by side."""

import contextlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from tolgui.base.errors import InputError
from tolgui.experiments.sweep.values import parse_values
from tolgui.lattice.events import Paint
from tolgui.lattice.record import Record
from tolgui.lattice.run import Run
from tolgui.model import parameters as p
from tolgui.model.settings import Settings

FEWEST, MOST = 2, 6
OF_THE_START = (p.SIZE.name, p.START.name)  # no lattice that exists can take other values of these


@dataclass(frozen=True)
class Variants:
    """A parameter, and its value in each run."""

    name: str
    values: tuple[Any, ...]

    @classmethod
    def parse(cls, parameter: p.Parameter[Any], text: str) -> "Variants":
        """A list, in its own order, or a range."""
        ranged = ":" in text and isinstance(parameter, p.Real | p.Whole | p.Size)
        items = parse_values(parameter, text) if ranged else _items(parameter, text)
        values = tuple(map(parameter.parse, items))
        if not FEWEST <= len(values) <= MOST:
            raise InputError(
                f"{parameter.word} must have from {FEWEST} to {MOST} values to compare, "
                f"not {len(values):,}"
            )
        if twice := [value for value in values if values.count(value) > 1]:
            shown = parameter.format(twice[0])
            raise InputError(
                f"{parameter.word} must have different values, but {shown} is repeated"
            )
        return cls(parameter.name, values)

    def settings(self, base: Settings) -> list[Settings]:
        return [base.updated({self.name: value}) for value in self.values]

    def at_random(self, base: Settings) -> list[Record]:
        """Each from the random start of its own settings."""
        return [Record.random(settings) for settings in self.settings(base)]

    def restarted(self, record: Record) -> list[Record]:
        """Each from step 0, as Reset would start it."""
        if self.name in OF_THE_START:
            return self.at_random(record.now.settings)
        return [record.restarted(settings) for settings in self.settings(record.now.settings)]

    def continued(self, record: Record) -> list[Record]:
        """Each from the record's present cells."""
        if self.name in OF_THE_START:
            raise InputError(f"{self.name} can be compared only from a random start")
        return [branch(record, {self.name: value}) for value in self.values]


def branch(record: Record, changes: Mapping[str, Any]) -> Record:
    """A run whose timeline starts and ends at the present. Its curves keep their past."""
    past = record.events[: record.now.events_done]
    run = Run(replace(record, events=past))
    run.update(changes)
    run.history.end_with(run.present())
    events = tuple(event for event in run.events if run.mcs and not isinstance(event, Paint))
    now = replace(run.state(), events_done=len(events))
    return replace(run.record(), origin=now, now=now, events=events)


def is_list(parameter: p.Parameter[Any], text: str) -> bool:
    return ":" in text or len(_items(parameter, text)) > 1


def _items(parameter: p.Parameter[Any], text: str) -> list[str]:
    """Semicolons leave the comma free, for decimals and for the shares of a mix."""
    if isinstance(parameter, p.Shares) and ";" not in text:
        with contextlib.suppress(InputError):
            parameter.parse(text)
            return [text]
    items = text.split(";" if ";" in text else ",")
    return [item.strip() for item in items if item.strip()]


def suggested(parameter: p.Parameter[Any], settings: Settings) -> str:
    """A list of a few usable values that holds the present one."""
    values: dict[Any, None] = {}
    for candidate in _near(parameter, settings[parameter.name]):
        with contextlib.suppress(InputError):
            values[settings.updated({parameter.name: candidate})[parameter.name]] = None
    chosen = list(values)[: MOST if isinstance(parameter, p.Choice) else 4]
    if isinstance(parameter, p.Shares):
        return "; ".join(map(parameter.format, chosen))
    return ", ".join(map(parameter.format, sorted(chosen)))


def _near(parameter: p.Parameter[Any], value: Any) -> Sequence[object]:
    """The value, then others by preference. They need not be allowed."""
    if isinstance(parameter, p.Choice):
        return value, *parameter.choices
    if isinstance(parameter, p.Size):
        return [tuple(side // part for side in value) for part in (1, 2, 4)]
    if isinstance(parameter, p.Shares):
        return value, "all", dict.fromkeys(value.names[:-1], 1)
    step: float = 1
    if isinstance(parameter, p.Real):  # about a tenth of the value, in whole steps
        step = parameter.step * max(round(abs(value) / 10 / parameter.step), 1)
    places = range(4) if parameter.name == p.SEED.name else (0, 1, -1, 2, -2, 3, -3)
    return [round(value + place * step, 10) for place in places]
