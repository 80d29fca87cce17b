"""A laboratory for the public goods game with tolerant players.

The names here are the public interface; docs/api.md describes them. Each loads on first use.
"""

import importlib
from typing import TYPE_CHECKING

from tolgui._version import __version__

if TYPE_CHECKING:
    from tolgui.experiments.measure import Summary
    from tolgui.model.errors import InputError
    from tolgui.model.strategies import Strategy
    from tolgui.simulation import Simulation

_HOMES = {
    "InputError": "model.errors",
    "Simulation": "simulation",
    "Strategy": "model.strategies",
    "Summary": "experiments.measure",
}
__all__ = ["InputError", "Simulation", "Strategy", "Summary", "__version__"]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'tolgui' has no attribute {name!r}")
    return getattr(importlib.import_module(f"tolgui.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
