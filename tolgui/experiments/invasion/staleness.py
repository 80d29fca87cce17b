"""Why the result of some replicas says nothing of what is now on screen. Empty if it does."""

from collections.abc import Mapping
from typing import Any

from tolgui.experiments.invasion.contest import Contest
from tolgui.experiments.invasion.setup import INVASION_PARAMETERS, Invasion
from tolgui.lattice.events import Change
from tolgui.model.settings import Settings


def other_settings(measured: Invasion, settings: Settings) -> str:
    then = measured.settings
    if then.model != settings.model:
        return "These replicas ran before the model was changed."
    names = [name for name in then.changes_to(settings) if name != "start"]  # the phases replace it
    if not names:
        return ""
    return f"These replicas ran at {then.caption(*names)}, not at {settings.caption(*names)}."


def other_choices(measured: Invasion, choices: Mapping[str, Any]) -> str:
    """`choices` are checked values of `INVASION_PARAMETERS`."""
    spelt = measured.to_json()
    parts = [
        f"{one.label.lower().replace('mcs', 'MCS')} {spelt[one.name]}"
        for one in INVASION_PARAMETERS
        if choices[one.name] != getattr(measured, one.name)
    ]
    return f"These replicas ran with another set-up: {', '.join(parts)}." if parts else ""


def other_ground(contest: Contest) -> str:
    """Replicas follow a change of parameters when they are run again, but never paint or walls."""
    touched = contest.repainted or not all(isinstance(edit, Change) for edit in contest.edits)
    return "These replicas lack the paint or the walls of the run on screen." if touched else ""
