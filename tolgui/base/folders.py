"""The user's own folders. `TOLGUI_HOME` moves them all under one folder."""

import os
from collections.abc import Callable
from pathlib import Path

import platformdirs


def _folder(name: str, usual: Callable[..., Path]) -> Path:
    home = os.environ.get("TOLGUI_HOME")
    return Path(home) / name if home else usual("tolgui", appauthor=False)


def data_folder() -> Path:
    return _folder("data", platformdirs.user_data_path)


def config_folder() -> Path:
    return _folder("config", platformdirs.user_config_path)


def cache_folder() -> Path:
    return _folder("cache", platformdirs.user_cache_path)


def log_folder() -> Path:
    return _folder("log", platformdirs.user_log_path)
