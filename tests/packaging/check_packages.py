"""What is in dist/, and what the .deb has done to this system."""

import os
import re
import shutil
import subprocess
from importlib.util import cache_from_source
from pathlib import Path

from PIL import Image

from tests.packaging.machine import NOBODY, User
from tolgui import __version__

ROOT = Path(__file__).resolve().parents[2]
INSTALL = Path("/opt/tolgui")


def built(pattern):
    (path,) = (ROOT / "dist").glob(pattern)
    return path


def test_the_downloads_are_under_200_mb():
    assert max(built(name).stat().st_size for name in ("*.deb", "*.tar.xz")) < 200e6


def test_the_menu_entry_icon_and_file_type():
    share = Path("/usr/share")
    validate = ["desktop-file-validate", share / "applications/tolgui.desktop"]
    assert subprocess.check_output(validate) == b""
    assert len(list(share.glob("icons/hicolor/*/apps/tolgui.*"))) == 3
    assert "application/x-tolgui-session:*.tolgui" in (share / "mime/globs2").read_text()
    openers = (share / "applications/mimeinfo.cache").read_text()
    assert "application/x-tolgui-session=tolgui.desktop" in openers


def test_no_module_is_left_to_compile_at_each_start():
    sources = list((INSTALL / "_internal/tolgui").rglob("*.py"))
    assert sources and all(Path(cache_from_source(source)).exists() for source in sources)


def test_only_root_can_write_to_the_install():
    found = [path.lstat() for path in INSTALL.rglob("*") if not path.is_symlink()]
    assert found and all(one.st_uid == 0 and not one.st_mode & 0o022 for one in found)


def test_each_library_of_the_movies_and_each_package_has_a_notice():
    licenses = INSTALL / "licenses"
    notice = (licenses / "README.txt").read_text().lower()
    owners = {"av": "ffmpeg", "sw": "ffmpeg", "sharpyuv": "webp", "hogweed": "nettle"}
    owners |= {"asound": "alsa", "svtav1": "svt-av1", "mp3lame": "lame", "webpmux": "webp"}
    libraries = [path.name.lower() for path in (INSTALL / "_internal/av.libs").iterdir()]
    assert any("x264" in name for name in libraries)
    for name in (re.match(r"lib([^-.]+)", library)[1] for library in libraries):
        assert next((v for k, v in owners.items() if name.startswith(k)), name) in notice
    assert "GNU GENERAL PUBLIC LICENSE" in (licenses / "GPL-2.txt").read_text()
    for package in ("av", "llvmlite", "matplotlib", "numba", "numpy", "pyqtgraph", "scipy"):
        assert list((licenses / package).rglob("LICENSE*"))
        assert list((INSTALL / "_internal").glob(f"{package}-*.dist-info/METADATA"))


def test_a_reinstall_keeps_the_compiled_kernels(user):
    run = ["run", "--size", 32, "--mcs", 2]
    user.result(*run)
    compiled = user.kernels()
    subprocess.run(["dpkg", "--install", built("*.deb")], check=True)
    user.result(*run)
    assert compiled and user.kernels() == compiled


def test_the_tarball_runs_where_it_is_unpacked_and_joins_the_menu():
    user = User("/")
    try:
        subprocess.run(["tar", "-xf", built("*.tar.xz"), "-C", user.home], check=True)
        user.program = str(user.home / "tolgui/tolgui")
        assert user.result("run", "--size", 32, "--mcs", 2)["mcs"] == 2
        script = user.home / "tolgui/desktop/add-to-menu"
        how = {"env": {"HOME": str(user.home), "PATH": os.defpath}, "user": NOBODY, "check": True}
        subprocess.run([script], **how)
        entry = user.home / ".local/share/applications/tolgui.desktop"
        subprocess.run(["desktop-file-validate", entry], check=True)
        assert f'Exec="{user.program}" %f' in entry.read_text()
        subprocess.run([script, "--remove"], **how)
        assert not entry.exists()
    finally:
        shutil.rmtree(user.home)


def test_the_windows_script_compiles(tmp_path):
    """Around a stand-in for the bundle. This says nothing of how the setup program behaves."""
    (bundle := tmp_path / "bundle").mkdir()
    (bundle / "tolgui.exe").write_text("stand-in")
    Image.open(ROOT / "resources/icon.png").save(icon := tmp_path / "icon.ico")
    values = {"VERSION": __version__, "BUNDLE": bundle, "ICON": icon, "SETUP": tmp_path / "s.exe"}
    defines = [f"-D{name}={value}" for name, value in values.items()]
    subprocess.run(["makensis", "-WX", *defines, ROOT / "packaging/windows.nsi"], check=True)
    assert (tmp_path / "s.exe").read_bytes().startswith(b"MZ")
