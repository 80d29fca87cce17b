"""A laboratory for the public goods game with tolerant players.

The names here are the public interface; docs/api.md describes them. Each loads on first use.
"""

import importlib
from typing import TYPE_CHECKING

from tolgui._version import __version__

if TYPE_CHECKING:
    from tolgui.api.invasion import InvasionResult, invade
    from tolgui.api.locate import LocateResult, locate
    from tolgui.api.mixed import Outcome, solve_mixed
    from tolgui.api.released import Strategy
    from tolgui.api.simulation import Simulation
    from tolgui.api.sweep import SweepResult, plot_sweep, read_sweep, run_sweep
    from tolgui.api.trace import TraceResult, trace
    from tolgui.base.errors import InputError, InputWarning
    from tolgui.experiments.measure import Summary
    from tolgui.experiments.sweep.plan import Sweep
    from tolgui.model.model import Model

_HOMES = {
    "InputError": "base.errors",
    "InputWarning": "base.errors",
    "InvasionResult": "api.invasion",
    "LocateResult": "api.locate",
    "Model": "model.model",
    "Outcome": "api.mixed",
    "Simulation": "api.simulation",
    "Strategy": "api.released",
    "Summary": "experiments.measure",
    "Sweep": "experiments.sweep.plan",
    "SweepResult": "api.sweep",
    "TraceResult": "api.trace",
    "invade": "api.invasion",
    "locate": "api.locate",
    "plot_sweep": "api.sweep",
    "read_sweep": "api.sweep",
    "run_sweep": "api.sweep",
    "solve_mixed": "api.mixed",
    "trace": "api.trace",
}
__all__ = [
    "InputError",
    "InputWarning",
    "InvasionResult",
    "LocateResult",
    "Model",
    "Outcome",
    "Simulation",
    "Strategy",
    "Summary",
    "Sweep",
    "SweepResult",
    "TraceResult",
    "__version__",
    "invade",
    "locate",
    "plot_sweep",
    "read_sweep",
    "run_sweep",
    "solve_mixed",
    "trace",
]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'tolgui' has no attribute {name!r}")
    return getattr(importlib.import_module(f"tolgui.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
