import importlib.util
import os
import re
import sys
from pathlib import Path

import pytest

SCRIPT = Path(__file__).resolve().parents[2] / "packaging" / "bootstrap.py"


@pytest.fixture
def bootstrap():
    spec = importlib.util.spec_from_file_location("bootstrap", SCRIPT)
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    return module


def test_only_the_window_and_the_checks_need_qt_libraries(bootstrap, monkeypatch):
    monkeypatch.setattr(bootstrap, "loads", lambda library: library != "libEGL.so.1")
    assert "libegl1" in bootstrap.missing_packages("run", [])
    assert "libegl1" in bootstrap.missing_packages("run", [__file__])
    assert "libegl1" in bootstrap.missing_packages("test", ["-x"])
    assert "libegl1" not in bootstrap.missing_packages("run", ["sweep", "--r", "3,4"])


@pytest.mark.skipif(os.name == "nt", reason="there is no root")
def test_without_rights_it_prints_the_line_and_installs_nothing(bootstrap, monkeypatch, capsys):
    tried = []
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    monkeypatch.setattr(bootstrap, "succeeds", lambda *words, **_: tried.extend(words))
    bootstrap.install_packages(["libegl1", "libgl1"])
    assert "    sudo apt-get install libegl1 libgl1\n" in capsys.readouterr().err
    assert "apt-get" not in tried


def test_an_environment_that_has_moved_is_not_used(bootstrap, tmp_path):
    venv = tmp_path / "before"
    for name in ("python", "pip"):
        Path(bootstrap.program(venv, name)).parent.mkdir(parents=True, exist_ok=True)
        Path(bootstrap.program(venv, name)).touch()
    (venv / "pyvenv.cfg").write_text(f"command = python -m venv {venv}\n", "utf-8")
    assert bootstrap.usable(venv)
    assert not bootstrap.usable(venv.rename(tmp_path / "after"))


@pytest.mark.parametrize("failure", [1, -9])
def test_any_failed_step_fails_the_task(bootstrap, monkeypatch, failure):
    statuses = iter([0, failure, 0, 0])
    monkeypatch.setattr(sys, "argv", ["bootstrap.py", "lint"])
    monkeypatch.setattr(bootstrap, "missing_packages", lambda *_: [])
    monkeypatch.setattr(bootstrap, "install_project", lambda *_: None)
    monkeypatch.setattr(bootstrap.subprocess, "call", lambda *_, **__: next(statuses))
    assert bootstrap.main() == failure


def test_every_library_has_a_lowest_version_to_test(bootstrap):
    pins = bootstrap.lowest_versions()
    assert any(pin.startswith("numba==") for pin in pins)
    assert all(re.fullmatch(r"[\w\[\]-]+==[\d.]+", pin) for pin in pins)


def test_the_source_imports_no_part_of_scipy_that_the_bundle_leaves_out(bootstrap):
    spec = (SCRIPT.parent / "tolgui.spec").read_text("utf-8")
    parts = "|".join(re.findall(r"scipy\.(\w+)", spec))
    wanted = re.compile(rf"scipy\.({parts})\b|from scipy import .*\b({parts})\b")
    sources = (bootstrap.ROOT / "tolgui").rglob("*.py")
    assert parts and not [path for path in sources if wanted.search(path.read_text("utf-8"))]
