import os
import signal
import tempfile
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("quick")

# Tests draw off screen unless told otherwise, and share compiled kernels between their homes.
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("NUMBA_CACHE_DIR", str(Path(tempfile.gettempdir()) / "tolgui-test-kernels"))

# A shell ignores Ctrl-C in its background jobs, and so would the programs that tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)

QUICK_TIMEOUT = 400  # seconds, with room to compile the kernels on a busy machine


def pytest_collection_modifyitems(items):
    """A quick test that is stuck ends with the stack of every thread, sooner than a slow one."""
    for item in items:
        own = item.get_closest_marker("validation") or item.get_closest_marker("timeout")
        if item.path.name.startswith("test_") and not own:
            item.add_marker(pytest.mark.timeout(QUICK_TIMEOUT))


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """Keep every test out of the user's own folders."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("TOLGUI_HOME", str(folder))
    return folder
