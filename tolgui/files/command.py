"""The command line that reproduces a run."""

import os
import shlex
import subprocess

from tolgui.files.library import folder, new_path
from tolgui.files.session_writer import write_session
from tolgui.lattice.record import Record
from tolgui.lattice.tiling import engine_for
from tolgui.model.parameters import PARAMETERS


def reproducing_command(record: Record) -> str:
    """Flags alone describe an untouched random start. Any other run needs a file, written here."""
    origin = record.origin
    words = ["tolgui", "run"]
    if (
        record.prepared is None
        and not record.events
        and origin == Record.random(origin.settings).origin
    ):
        for name, value in (
            origin.settings.values() | {"engine": engine_for(origin.settings)}
        ).items():
            flag, text = f"--{PARAMETERS[name].word}", PARAMETERS[name].format(value)
            words += [f"{flag}={text}"] if text.startswith("-") else [flag, text]
    else:
        path = new_path("run", folder("commands"))
        write_session(path, record.rewound())
        words += ["--from", str(path)]
    words += ["--mcs", str(record.now.mcs - origin.mcs)]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)
