"""Freezes the app and wraps it for this system. Run by `bootstrap.py installer`."""

import argparse
import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

from debian_package import make_deb
from PIL import Image

from tolgui import __version__

HERE = Path(__file__).resolve().parent
RESOURCES, BUILD, DIST = (HERE.parent / name for name in ("resources", "build", "dist"))
BUNDLE = BUILD / "bundle" / "tolgui"
STEM = f"tolgui-{__version__}-{platform.system().replace('Darwin', 'macos')}-{platform.machine()}"


def run(*command: str | Path) -> None:
    subprocess.run(command, check=True)


def freeze() -> None:
    work = BUILD / "pyinstaller"
    options = ["--noconfirm", "--clean", "--log-level=WARN", f"--distpath={BUNDLE.parent}"]
    run(sys.executable, "-m", "PyInstaller", *options, f"--workpath={work}", HERE / "tolgui.spec")
    shutil.copytree(work / "tolgui" / "licenses", BUNDLE / "licenses")


def for_linux() -> list[Path]:
    # Only Python's own libraries: stripping breaks those that auditwheel has patched.
    inner = BUNDLE / "_internal"
    run("strip", "--strip-unneeded", *inner.glob("libpython*"), *inner.rglob("lib-dynload/*.so"))
    shutil.copytree(HERE / "linux", BUNDLE / "desktop", dirs_exist_ok=True)
    shutil.copyfile(RESOURCES / "icon.svg", BUNDLE / "desktop" / "tolgui.svg")
    run("chmod", "-R", "u+w,go-w,a+rX", BUNDLE)  # whatever the builder's umask
    tarball = DIST / f"{STEM.lower()}.tar.xz"
    options = ["--use-compress-program=xz -1 -T0", "--owner=0", "--group=0", "--sort=name"]
    run("tar", *options, "-cf", tarball, "-C", BUNDLE.parent, BUNDLE.name)
    if not Path("/etc/debian_version").exists():
        print("No .deb: its dependencies can only be worked out on Debian or Ubuntu.")
        return [tarball]
    return [make_deb(BUNDLE, BUILD / "deb", DIST, __version__), tarball]


def for_windows() -> list[Path]:
    usual = Path(os.environ.get("PROGRAMFILES(X86)", "")) / "NSIS"
    makensis = shutil.which("makensis") or shutil.which("makensis", path=usual)
    if not makensis:
        sys.exit(f"The bundle is in {BUNDLE}. To wrap it, install NSIS: winget install NSIS.NSIS")
    icon, setup = BUILD / "tolgui.ico", DIST / f"{STEM.lower()}-setup.exe"
    Image.open(RESOURCES / "icon.png").save(icon)
    values = {"VERSION": __version__, "BUNDLE": BUNDLE, "ICON": icon, "SETUP": setup}
    run(makensis, "-V2", *(f"-D{k}={v}" for k, v in values.items()), HERE / "windows.nsi")
    return [setup]


def for_macos() -> list[Path]:
    volume, image = BUILD / "dmg", DIST / f"{STEM.lower()}.dmg"
    shutil.rmtree(volume, ignore_errors=True)
    run("ditto", BUNDLE.with_suffix(".app"), volume / "tolgui.app")
    shutil.copytree(BUNDLE / "licenses", volume / "licenses")
    (volume / "Applications").symlink_to("/Applications")
    options = ["-volname", "tolgui", "-fs", "HFS+", "-format", "ULMO", "-ov"]
    run("hdiutil", "create", *options, "-srcfolder", volume, image)
    return [image]


def main() -> None:
    argparse.ArgumentParser("bootstrap.py installer", description=__doc__).parse_args()
    wrap = {"linux": for_linux, "win32": for_windows, "darwin": for_macos}.get(sys.platform)
    if not wrap:
        sys.exit(f"Installers are made on Linux, Windows or macOS, not on {sys.platform}.")
    os.umask(0o022)
    DIST.mkdir(exist_ok=True)
    print("Freezing the app, then compressing it. This takes a few minutes.", flush=True)
    freeze()
    for path in wrap():
        print(f"{path}  {path.stat().st_size / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
