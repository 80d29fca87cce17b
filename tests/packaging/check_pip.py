"""A wheel, and an install from git, with only the declared dependencies."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.packaging.screen import running
from tests.packaging.window import Window

pytestmark = pytest.mark.timeout(1800)
ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="module")
def venv(tmp_path_factory):
    folder = tmp_path_factory.mktemp("venv")
    subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    return folder


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_it_runs_outside_the_checkout(source, venv, screen, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PYTHONPATH", raising=False)

    def pip(*words):
        subprocess.run([venv / "bin/pip", "--quiet", *words], check=True)

    pip("uninstall", "--yes", "tolgui")
    if source == "wheel":
        pip("wheel", "--no-deps", ROOT)
    pip("install", f"git+{ROOT.as_uri()}" if source == "git" else next(tmp_path.glob("*.whl")))

    (package,) = venv.glob("lib/python*/site-packages/tolgui")
    assert all((package / "_resources" / one.name).exists() for one in ROOT.glob("resources/*"))
    assert (package / "py.typed").exists()
    tolgui = venv / "bin/tolgui"
    words = ["run", "--size", "32", "--mcs", "5", "--movie", "run.gif", "--json"]
    assert json.loads(subprocess.check_output([tolgui, *words]))["mcs"] == 5

    env = os.environ | {"DISPLAY": screen.display, "QT_QPA_PLATFORM": "xcb"}
    with running(subprocess.Popen([tolgui], env=env)) as process:
        window = Window(screen, process)
        window.lattice()
        window.open_dialog("F1", "The Game in a Minute")
        window.press("Escape")
        window.quit()
