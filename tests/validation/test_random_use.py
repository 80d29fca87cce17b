import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.validation
def test_thousands_of_random_actions_break_nothing():
    command = [sys.executable, "-m", "tests.gui.monkey", "1", "3000"]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "0 errors; left behind: []" in done.stdout
