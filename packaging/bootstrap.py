"""Sets up a checkout with nothing but Python, then runs something in it.

python3 packaging/bootstrap.py run [ARGUMENTS]    the window, or a subcommand
python3 packaging/bootstrap.py test [ARGUMENTS]   the quick tests
python3 packaging/bootstrap.py lowest [ARGUMENTS] the same, on the oldest libraries allowed
python3 packaging/bootstrap.py validate           the statistical suite
python3 packaging/bootstrap.py lint               ruff, mypy and import-linter
python3 packaging/bootstrap.py benchmark NAME     a script of tests/benchmarks
python3 packaging/bootstrap.py installer          this system's installers, into dist/
"""

# The syntax stays within Python 3.6, so that an old Python gets as far as being told so.

import ctypes
import hashlib
import importlib.util
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
EXTRAS = {"run": "", "installer": "[installer]"}  # the other tasks need [dev]
ENVIRONMENTS = {"installer": "build/venv", "lowest": "build/lowest"}  # the others share .venv
BUILD_TOOLS = {"dpkg-dev": "dpkg-shlibdeps", "binutils": "objdump", "xz-utils": "xz"}


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def succeeds(*command: str, quiet: bool = False) -> bool:
    """Output goes to stderr: stdout belongs to the task, which may be printing JSON."""
    sink = subprocess.DEVNULL if quiet else 2
    try:
        return subprocess.call(command, stdin=subprocess.DEVNULL, stdout=sink, stderr=sink) == 0
    except OSError:
        return False


def environment(task: str) -> Path:
    """A bundle is built in an environment of its own, so that no test tool slips into it."""
    return ROOT / ENVIRONMENTS.get(task, ".venv")


def program(venv: Path, name: str) -> str:
    return str(venv / "Scripts" / f"{name}.exe" if os.name == "nt" else venv / "bin" / name)


def usable(venv: Path) -> bool:
    """Not if it is missing, half made, or was made before the checkout moved."""
    config = venv / "pyvenv.cfg"
    made_here = config.is_file() and str(venv) in config.read_text("utf-8")
    return made_here and all(Path(program(venv, name)).exists() for name in ("python", "pip"))


def loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def missing_for_qt() -> "list[str]":
    lines = (ROOT / "resources" / "qt-libraries.txt").read_text().splitlines()
    pairs = [line.split() for line in lines if not line.startswith("#")]
    missing = [package for package, library in pairs if not loads(library)]
    has_fonts = any(Path("/usr/share/fonts").rglob("*.[to]t[fc]"))
    return missing if has_fonts else [*missing, "fonts-dejavu-core"]


def missing_packages(task: str, arguments: "list[str]") -> "list[str]":
    """By their names in Debian. A subcommand, as on a cluster, needs nothing of Qt's."""
    headless = task == "run" and bool(arguments) and not Path(arguments[0]).is_file()
    missing = [] if headless else missing_for_qt()
    if not usable(environment(task)) and importlib.util.find_spec("ensurepip") is None:
        missing.append(f"python{sys.version_info[0]}.{sys.version_info[1]}-venv")
    if task == "installer":
        missing += [package for package, tool in BUILD_TOOLS.items() if not shutil.which(tool)]
        if sys.base_prefix == "/usr" and not loads(f"libpython3.{sys.version_info[1]}.so.1.0"):
            missing.append(f"libpython3.{sys.version_info[1]}")
    return missing


def install_packages(missing: "list[str]") -> None:
    """Install them if that takes no password, or else print the line that does."""
    names = " ".join(missing)
    root = os.geteuid() == 0
    if shutil.which("apt-get") and (root or succeeds("sudo", "-n", "true", quiet=True)):
        say(f"Installing {names}")
        apt = [] if root else ["sudo", "-n"]
        apt += ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
        succeeds(*apt, "update")  # one unreachable source need not stop the install
        if succeeds(*apt, "install", "--yes", "--no-install-recommends", *missing):
            return
    say("Some system packages are missing. On Debian or Ubuntu, install them with:")
    say(f"\n    sudo apt-get install {names}\n")


def lowest_versions() -> "list[str]":
    """Each library that users get, pinned to its lower bound."""
    import tomllib

    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    needs = project["dependencies"] + project["optional-dependencies"]["cluster"]
    return [re.sub(r">=([\d.]+)", r"==\1", need) for need in needs]


def install_project(venv: Path, extras: str, pins: "list[str]") -> None:
    """Install once, and again whenever pyproject.toml changes."""
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()
    stamps = venv.glob("installed*") if not extras else [venv / f"installed{extras}"]
    if usable(venv) and any(stamp.exists() and stamp.read_text() == digest for stamp in stamps):
        return
    say(f"Setting up {venv}. This takes a minute or two, once.")
    if not usable(venv) and not succeeds(sys.executable, "-m", "venv", "--clear", str(venv)):
        sys.exit("Could not make a virtual environment; see the message above.")
    pip = [program(venv, "python"), "-P", "-m", "pip", "--disable-pip-version-check"]
    if not succeeds(*pip, "install", "--quiet", "--editable", f"{ROOT}{extras}", *pins):
        sys.exit("Could not install the dependencies; see the message above.")
    (venv / f"installed{extras}").write_text(digest)


def commands(task: str, arguments: "list[str]") -> "list[list[str]]":
    python = program(environment(task), "python")
    pytest = [python, "-m", "pytest", "--numprocesses", "auto", "--maxprocesses", "4"]
    if task == "benchmark":
        names = sorted(path.stem for path in (ROOT / "tests" / "benchmarks").glob("*.py"))
        if not arguments or arguments[0] not in names:
            sys.exit(f"Name a benchmark: {', '.join(names)}.")
        return [[python, "-m", f"tests.benchmarks.{arguments[0]}", *arguments[1:]]]
    return {
        "run": [[python, "-P", "-m", "tolgui", *arguments]],
        "test": [[*pytest, *arguments]],
        "lowest": [[*pytest, *arguments]],
        "validate": [[*pytest, "-m", "validation", *arguments]],
        "installer": [[python, "packaging/make_installer.py", *arguments]],
        "lint": [
            [python, "-m", "ruff", "check", "."],
            [python, "-m", "ruff", "format", "--check", "."],
            [python, "-m", "mypy"],
            [program(environment(task), "lint-imports")],
        ],
    }.get(task, [])


def main() -> int:
    if sys.version_info[:2] < (3, 11):  # noqa: UP036
        sys.exit(f"tolgui needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    task, *arguments = sys.argv[1:] or [""]
    steps = commands(task, arguments)
    if not steps:
        say(str(__doc__))
        return 0 if task in ("-h", "--help") else 2
    missing = missing_packages(task, arguments) if sys.platform == "linux" else []
    if missing:
        install_packages(missing)
    pins = lowest_versions() if task == "lowest" else []
    install_project(environment(task), EXTRAS.get(task, "[dev]"), pins)
    if task == "run":  # from the user's folder, with signals and the exit status untouched
        if os.name != "nt":
            os.execv(steps[0][0], steps[0])
        return subprocess.call(steps[0])
    statuses = [subprocess.call(step, cwd=ROOT) for step in steps]
    return next((status for status in statuses if status), 0)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
