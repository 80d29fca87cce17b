"""The columns by which each row of a table names the settings that made it."""

from collections.abc import Mapping
from typing import Any

from tolgui.lattice.tiling import engine_for
from tolgui.model.settings import Settings


def settings_columns(settings: Settings) -> dict[str, Any]:
    """All but the start. The model goes by its name, and the engine is the one in use."""
    values = settings.values()
    del values["start"]
    return values | {
        "size": "{}x{}".format(*settings.size),
        "engine": engine_for(settings),
        "model": settings.model.key or settings.model.name,
    }


def beside(measured: Mapping[str, Any], settings: Mapping[str, Any]) -> dict[str, Any]:
    """One row. A parameter that is named like a measured column does not replace it."""
    renamed = {f"parameter_{k}" if k in measured else k: v for k, v in settings.items()}
    return {**measured, **renamed}
