"""Where the frozen app starts."""

import os
import subprocess
import sys
from pathlib import Path

from tolgui.__main__ import main
from tolgui.base.folders import cache_folder

if sys.platform == "win32" and Path(sys.executable).stem == "tolgui-window":
    # A Windows program either has a console or has none. This one has none, and only starts the
    # other out of sight: numba ties its cache to the executable, so two would evict each other.
    os.environ["PYINSTALLER_RESET_ENVIRONMENT"] = "1"
    command = [str(Path(sys.executable).with_name("tolgui.exe")), *sys.argv[1:]]
    sys.exit(subprocess.call(command, creationflags=subprocess.CREATE_NO_WINDOW))

# matplotlib lists the system's fonts once, apart from any other matplotlib of the user's.
os.environ["MPLCONFIGDIR"] = str(cache_folder() / "matplotlib")
sys.exit(main())
