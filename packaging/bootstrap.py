"""Sets up a checkout with nothing but Python, then runs something in it.

python3 packaging/bootstrap.py run [ARGUMENTS]    the window, or a subcommand
python3 packaging/bootstrap.py test [ARGUMENTS]   the quick tests
python3 packaging/bootstrap.py validate           the statistical suite
python3 packaging/bootstrap.py lint               ruff, mypy and import-linter
python3 packaging/bootstrap.py benchmark [NAME]   a script of tests/benchmarks
"""

import ctypes
import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PROGRAMS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(PROGRAMS / "python")


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def missing_system_packages() -> "list[str]":
    lines = (ROOT / "resources" / "qt-libraries.txt").read_text().splitlines()
    pairs = [line.split() for line in lines if not line.startswith("#")]
    missing = [package for package, library in pairs if not loads(library)]
    if not any(Path("/usr/share/fonts").rglob("*.[to]tf")):
        missing.append("fonts-dejavu-core")
    if not VENV.exists() and importlib.util.find_spec("ensurepip") is None:
        missing.append(f"python{sys.version_info[0]}.{sys.version_info[1]}-venv")
    return missing


def administrator() -> "list[str] | None":
    """The words that run a command as root without asking, if there are any."""
    if os.geteuid() == 0:
        return []
    can_sudo = (
        shutil.which("sudo")
        and subprocess.run(["sudo", "-n", "true"], capture_output=True).returncode == 0
    )
    return ["sudo", "-n"] if can_sudo else None


def install_system_packages() -> None:
    missing = missing_system_packages() if sys.platform.startswith("linux") else []
    if not missing:
        return
    prefix = administrator() if shutil.which("apt-get") else None
    if prefix is not None:
        say(f"Installing {' '.join(missing)}")
        apt = [*prefix, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
        subprocess.run([*apt, "update"], stdout=sys.stderr)
        install = [*apt, "install", "--yes", "--no-install-recommends", *missing]
        if subprocess.run(install, stdout=sys.stderr).returncode == 0:
            return
    say(
        f"Some system packages are missing. On Debian or Ubuntu, install them with:\n\n    sudo apt-get install {' '.join(missing)}\n"
    )


def install_project(extras: str) -> None:
    """Install once, and again whenever pyproject.toml changes or the checkout moves."""
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = VENV / f"installed{extras}"
    if stamp.exists() and stamp.read_text() == digest:
        return
    say(f"Setting up {VENV}. This takes a minute or two, once.")
    if not (
        shutil.which(PYTHON)
        and subprocess.run([PYTHON, "-m", "pip", "-V"], capture_output=True).returncode == 0
    ):
        if subprocess.run([sys.executable, "-m", "venv", "--clear", str(VENV)]).returncode:
            shutil.rmtree(VENV, ignore_errors=True)
            sys.exit("Could not make a virtual environment; see the message above.")
    install = [PYTHON, "-m", "pip", "install", "--quiet", "--editable", f"{ROOT}{extras}"]
    if subprocess.run(install, stdout=sys.stderr).returncode:
        sys.exit("Could not install the dependencies; see the message above.")
    stamp.write_text(digest)


def commands(task: str, arguments: "list[str]") -> "list[list[str]]":
    pytest = [PYTHON, "-m", "pytest", "--numprocesses", "auto", "--maxprocesses", "4"]
    benchmark = f"tests.benchmarks.{arguments[0] if arguments else 'engines'}"
    return {
        "run": [[PYTHON, "-m", "tolgui", *arguments]],
        "test": [[*pytest, *arguments]],
        "validate": [[*pytest, "-m", "validation", *arguments]],
        "benchmark": [[PYTHON, "-m", benchmark, *arguments[1:]]],
        "lint": [
            [PYTHON, "-m", "ruff", "check", "."],
            [PYTHON, "-m", "ruff", "format", "--check", "."],
            [PYTHON, "-m", "mypy"],
            [str(PROGRAMS / "lint-imports")],
        ],
    }.get(task, [])


def main() -> int:
    if sys.version_info[:2] < (3, 11):  # noqa: UP036  (this script is what an old Python meets)
        sys.exit(f"tolgui needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    task, *arguments = sys.argv[1:] or [""]
    if not (steps := commands(task, arguments)):
        say(str(__doc__))
        return 2
    install_system_packages()
    install_project("" if task == "run" else "[dev]")
    if task == "run":  # from the user's folder, with signals and the exit status untouched
        if os.name != "nt":
            os.execv(PYTHON, steps[0])
        return subprocess.run(steps[0]).returncode
    return max(subprocess.run(step, cwd=ROOT).returncode for step in steps)


if __name__ == "__main__":
    sys.exit(main())
