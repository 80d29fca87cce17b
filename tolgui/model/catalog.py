"""Where models' files are: those that ship with tolgui, and the user's own."""

import functools
import os
from pathlib import Path

from tolgui.base.errors import InputError
from tolgui.base.folders import data_folder
from tolgui.base.resources import resource
from tolgui.model.document import read_text
from tolgui.model.errors import likely

SUFFIX = ".toml"
DEFAULT = "tolerance"
BUILT_IN = (DEFAULT, "tolerance-levels", "peer-punishment", "pool-punishment", "reward")


@functools.cache
def built_in_text(name: str) -> str:
    return read_text(resource("models") / f"{name}{SUFFIX}")


def user_folder() -> Path:
    """It may not exist yet."""
    return data_folder() / "models"


def user_files() -> list[Path]:
    return sorted(user_folder().glob(f"*{SUFFIX}"))


def find(given: str | os.PathLike[str]) -> tuple[str, str]:
    """The text of the model with this name or path, and where it came from."""
    if isinstance(given, str) and given in BUILT_IN:
        return built_in_text(given), given
    own = {path.stem: path for path in user_files()}
    path = Path(given)
    if isinstance(given, str) and given in own:
        path = own[given]
    elif isinstance(given, str) and not path.suffix and not os.path.exists(path):  # noqa: PTH110
        mend = likely(given, [*BUILT_IN, *own])
        raise InputError(f"{given[:60]!r} is neither a model's name nor a {SUFFIX} file; {mend}")
    return read_text(path), str(path)
