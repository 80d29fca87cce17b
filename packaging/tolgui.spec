"""What goes into the bundle, and what stays out. make_installer.py gives this to PyInstaller."""

import py_compile
import re
import sys
from importlib import metadata
from importlib.util import cache_from_source
from pathlib import Path

sys.path.insert(0, SPECPATH)
from notices import distributions, write_notices

from tolgui import __version__

ROOT, WORK = Path(SPECPATH).parent, Path(workpath)
ICON = str(ROOT / "resources" / "icon.png")  # PyInstaller converts it for Windows and macOS
SOURCES = sorted(path.relative_to(ROOT) for path in (ROOT / "tolgui").rglob("*.py"))

UNUSED_MODULES = """
    dask distributed setuptools pkg_resources pip tkinter curses readline ssl _ssl
    pydoc_data lib2to3 matplotlib.pyplot PIL._avif PIL.ImageTk PIL._imagingtk
    numba.np.ufunc.omppool numba.np.ufunc.tbbpool
    pyqtgraph.examples pyqtgraph.opengl pyqtgraph.jupyter pyqtgraph.flowchart pyqtgraph.console
    scipy.stats scipy.signal scipy.integrate
    PySide6.QtNetwork PySide6.QtDBus PySide6.QtUiTools PySide6.QtPrintSupport
""".split()
UNUSED_FILES = re.compile(
    r"""
    PySide6/(Qt/)?translations/
    | /plugins/(egldeviceintegrations|generic|networkinformation|tls)/
    | /plugins/platforms/(lib)?q(eglfs|linuxfb|minimal|vkkhrdisplay|vnc|direct2d)
    | /plugins/imageformats/(lib)?q(icns|pdf|tga|tiff|wbmp|webp)
    | virtualkeyboard | Qt6?(EglF|Network|Pdf|Qml|Quick|VirtualKeyboard) | opengl32sw
    | qtawesome/fonts/(?!materialdesignicons6)
    | mpl-data/(sample_data|images)/
    """,
    re.VERBOSE,
)
# One would make matplotlib list all fonts at every start. The other loads Qt into every
# subcommand and worker, though on Linux Qt finds its plugins unaided.
UNUSED_HOOKS = ["pyi_rth_mplconfig"] + ["pyi_rth_pyside6"] * (sys.platform == "linux")


def bytecode(source):
    """The install is read-only and installers change file times, so it is made now, unchecked."""
    name = cache_from_source(source)
    made = str(WORK / "bytecode" / name)
    unchecked = py_compile.PycInvalidationMode.UNCHECKED_HASH
    py_compile.compile(ROOT / source, made, str(source), True, invalidation_mode=unchecked)
    return name, made, "DATA"


def version_file(distribution):
    """The About box reads it."""
    file = next(file for file in metadata.files(distribution) if file.name == "METADATA")
    return str(file), str(file.locate()), "DATA"


def wanted(entry):
    name, _, kind = entry
    # These links would put our Qt on the library path of the file manager that we start.
    linked = kind == "SYMLINK" and sys.platform == "linux"
    return not linked and not UNUSED_FILES.search(Path(name).as_posix())


found = Analysis(
    [str(Path(SPECPATH) / "frozen_main.py")],
    pathex=[str(ROOT)],
    datas=[(str(ROOT / "resources"), "tolgui/_resources")],
    # Subcommands and workspaces are imported by name.
    hiddenimports=[".".join(s.with_suffix("").parts).removesuffix(".__init__") for s in SOURCES],
    hooksconfig={"matplotlib": {"backends": ["Agg", "pdf", "svg"]}},
    excludes=UNUSED_MODULES,
    # numba caches a kernel only if it finds its source file.
    module_collection_mode={"tolgui": "py"},
)
if sys.platform == "linux":
    found.exclude_system_libraries()  # the system's own match its graphics drivers and fonts
binaries = list(filter(wanted, found.binaries))
carried = distributions(re.split(r"[./\\]", entry[0])[0] for entry in (*found.pure, *binaries))
datas = [*filter(wanted, found.datas), *map(bytecode, SOURCES), *map(version_file, carried)]
scripts = [entry for entry in found.scripts if entry[0] not in UNUSED_HOOKS]

licenses = WORK / "licenses"
write_notices(licenses, carried)
if sys.platform == "darwin":  # nothing may be added to an app once it is signed
    datas += Tree(str(licenses), "licenses")

archive = PYZ(found.pure)
consoles = {"tolgui": sys.platform != "darwin"}
if sys.platform == "win32":
    consoles["tolgui-window"] = False
programs = [
    EXE(
        archive,
        scripts,
        name=name,
        console=console,
        exclude_binaries=True,
        upx=False,
        icon=None if sys.platform == "linux" else ICON,
    )
    for name, console in consoles.items()
]
bundle = COLLECT(*programs, binaries, datas, name="tolgui", upx=False)

if sys.platform == "darwin":
    session = {
        "CFBundleTypeName": "tolgui session",
        "CFBundleTypeExtensions": ["tolgui"],
        "CFBundleTypeRole": "Editor",
        "LSHandlerRank": "Owner",
    }
    BUNDLE(
        bundle,
        name="tolgui.app",
        icon=ICON,
        version=__version__,
        bundle_identifier="tolgui",
        info_plist={"CFBundleDocumentTypes": [session], "NSHighResolutionCapable": True},
    )
