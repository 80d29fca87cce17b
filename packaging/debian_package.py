"""Wraps the Linux bundle as a .deb."""

import hashlib
import os
import re
import shutil
import subprocess
from pathlib import Path

from PIL import Image

HOME = "opt/tolgui"
# Qt does without these plugins when their libraries are missing, as on a desktop that has no use
# for them.
_OPTIONAL = re.compile(r"wayland|Wayland|WlShell|gtk3")
_CONTROL = """\
Package: tolgui
Version: {version}
Architecture: {architecture}
Maintainer: {maintainer}
Installed-Size: {kibibytes}
Depends: {libraries}, fonts-dejavu-core
Recommends: libwayland-client0, libwayland-cursor0, libwayland-egl1, xdg-utils
Section: science
Priority: optional
Description: laboratory for the public goods game with tolerant players
 Paint a lattice of cooperators, defectors, loners and tolerant players, watch
 it evolve, measure invasions, record movies and map phase diagrams, in a
 window or from the command line.
"""


def _output(*command: str | Path, cwd: Path | None = None) -> str:
    return subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE, text=True).stdout


def _files(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file() and not path.is_symlink())


def _is_binary(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) == b"\x7fELF"


def _libraries(work: Path, root: Path) -> str:
    """The Debian packages, with versions, of the system libraries that the bundle links to."""
    files = [path for path in _files(root / HOME) if _is_binary(path)]
    needed = [path for path in files if not _OPTIONAL.search(str(path.relative_to(root)))]
    private = {f"-l{path.parent}" for path in files if path.name.startswith("lib")}
    (work / "debian" / "control").write_text(
        "Source: tolgui\n\nPackage: tolgui\nArchitecture: any\n"
    )
    options = ["-O", "--warnings=0", *sorted(private)]
    return _output("dpkg-shlibdeps", *options, *needed, cwd=work).strip().split("=", 1)[1]


def _place(root: Path, name: str) -> Path:
    (root / name).parent.mkdir(parents=True, exist_ok=True)
    return root / name


def _lay_out(bundle: Path, root: Path) -> None:
    shutil.copytree(bundle, root / HOME, symlinks=True)
    shutil.rmtree(root / HOME / "desktop")
    _place(root, "usr/bin/tolgui").symlink_to(f"/{HOME}/tolgui")
    _place(root, "usr/share/doc/tolgui/licenses").symlink_to(f"/{HOME}/licenses")
    copies = {
        "desktop/tolgui.desktop": "applications/tolgui.desktop",
        "desktop/tolgui.xml": "mime/packages/tolgui.xml",
        "desktop/tolgui.svg": "icons/hicolor/scalable/apps/tolgui.svg",
        "licenses/README.txt": "doc/tolgui/copyright",
    }
    for source, target in copies.items():
        shutil.copyfile(bundle / source, _place(root, f"usr/share/{target}"))
    with Image.open(bundle / "_internal/tolgui/_resources/icon.png") as icon:
        for side in (48, 256):
            path = _place(root, f"usr/share/icons/hicolor/{side}x{side}/apps/tolgui.png")
            icon.resize((side, side), Image.Resampling.LANCZOS).save(path)


def make_deb(bundle: Path, work: Path, dist: Path, version: str) -> Path:
    """It needs no scripts: dpkg's triggers refresh the menu, the icons and the file types."""
    shutil.rmtree(work, ignore_errors=True)
    root = work / "debian" / "tolgui"  # where dpkg-shlibdeps expects a package's own libraries
    _lay_out(bundle, root)
    files, architecture = _files(root), _output("dpkg", "--print-architecture").strip()
    sums = (f"{hashlib.md5(f.read_bytes()).hexdigest()}  {f.relative_to(root)}\n" for f in files)
    _place(root, "DEBIAN/md5sums").write_text("".join(sums))
    control = _CONTROL.format(
        version=version,
        architecture=architecture,
        maintainer=os.environ.get("DEBEMAIL", "tolgui"),
        kibibytes=sum(path.stat().st_size // 1024 + 1 for path in files),
        libraries=_libraries(work, root),
    )
    (root / "DEBIAN" / "control").write_text(control)
    deb = dist / f"tolgui_{version}_{architecture}.deb"
    _output("dpkg-deb", "--root-owner-group", "-Zzstd", "-z12", "--build", root, deb)
    return deb
