"""A laboratory for the public goods game with tolerant players.

The names here are the public interface; docs/api.md describes them. Each loads on first use.
"""

import importlib
from typing import TYPE_CHECKING

from tolgui._version import __version__

if TYPE_CHECKING:
    from tolgui.api.invasion import invade
    from tolgui.api.mixed import Outcome, solve_mixed
    from tolgui.api.released import Strategy
    from tolgui.api.simulation import Simulation
    from tolgui.api.sweep import plot_sweep, read_sweep, run_sweep
    from tolgui.base.errors import InputError, InputWarning
    from tolgui.experiments.invasion.result import InvasionResult
    from tolgui.experiments.measure import Summary
    from tolgui.experiments.sweep.plan import Sweep
    from tolgui.model.model import Model

_HOMES = {
    "InputError": "base.errors",
    "InputWarning": "base.errors",
    "InvasionResult": "experiments.invasion.result",
    "Model": "model.model",
    "Outcome": "api.mixed",
    "Simulation": "api.simulation",
    "Strategy": "api.released",
    "Summary": "experiments.measure",
    "Sweep": "experiments.sweep.plan",
    "invade": "api.invasion",
    "plot_sweep": "api.sweep",
    "read_sweep": "api.sweep",
    "run_sweep": "api.sweep",
    "solve_mixed": "api.mixed",
}
__all__ = [
    "InputError",
    "InputWarning",
    "InvasionResult",
    "Model",
    "Outcome",
    "Simulation",
    "Strategy",
    "Summary",
    "Sweep",
    "__version__",
    "invade",
    "plot_sweep",
    "read_sweep",
    "run_sweep",
    "solve_mixed",
]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'tolgui' has no attribute {name!r}")
    return getattr(importlib.import_module(f"tolgui.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
