"""Gathers the licences of all that a bundle carries."""

import platform
import re
import shutil
import sys
import sysconfig
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

KEPT = Path(__file__).resolve().parent / "licenses"  # the texts that no wheel brings along
_LICENCE = re.compile(r"(LICEN[CS]E|COPYING|NOTICE|AUTHORS)(?!.*\.pyc?$)", re.IGNORECASE)
_COVERED_BY_KEPT = {"pyside6_essentials", "shiboken6"}


def _python_licence() -> Path:
    places = [Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix)]
    for place in places:
        if (path := place / "LICENSE.txt").is_file():
            return path
    raise SystemExit(f"Python's LICENSE.txt is in none of {', '.join(map(str, places))}")


def _copy_licences(name: str, folder: Path) -> None:
    files = [file for file in metadata.files(name) or () if _LICENCE.match(file.name)]
    if not files and name.lower().replace("-", "_") not in _COVERED_BY_KEPT:
        raise SystemExit(f"{name} brings no licence file; cover it in {KEPT}")
    for file in files:
        inner = [part for part in file.parts[1:] if part != "licenses"]
        target = folder.joinpath(name, *inner)
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file.locate(), target)


def distributions(packages: Iterable[str]) -> list[str]:
    """The third parties behind these top-level packages, and PyInstaller for its launcher."""
    owners = metadata.packages_distributions()
    names = {name for package in packages for name in owners.get(package, ())}
    return sorted((names | {"pyinstaller"}) - {"tolgui"}, key=str.lower)


def write_notices(folder: Path, names: list[str]) -> None:
    """Fill `folder` for a bundle of these distributions. A missing licence stops the build."""
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(KEPT, folder)
    shutil.copyfile(_python_licence(), folder / "Python.txt")
    lines = [f"Python {platform.python_version()}"]
    for name in names:
        _copy_licences(name, folder)
        lines.append(f"{name} {metadata.version(name)}")
    (folder / "VERSIONS.txt").write_text("\n".join([*lines, *_ffmpeg()]) + "\n", "utf-8")


def _ffmpeg() -> list[str]:
    import av._core

    options = av._core.library_meta["libavcodec"]["configuration"]
    return [f"FFmpeg {av._core.ffmpeg_version_info}, configured with {options}"]
