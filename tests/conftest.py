import os
import tempfile
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("quick")

# Tests draw off screen unless told otherwise, and share compiled kernels between their homes.
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("NUMBA_CACHE_DIR", str(Path(tempfile.gettempdir()) / "tolgui-test-kernels"))


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """Keep every test out of the user's own folders."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("TOLGUI_HOME", str(folder))
    return folder
