"""The user's models: listing them, saving them, and keeping edits that are not yet saved."""

import contextlib
import hashlib
import re
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from tolgui.base.errors import InputError
from tolgui.files.atomic import atomic_file
from tolgui.model import catalog
from tolgui.model.document import read_text
from tolgui.model.model import Model

_NAME = re.compile(r"\w[\w .+-]{0,79}")


@dataclass(frozen=True)
class Source:
    """A model's text as it was found. It may have mistakes."""

    text: str
    name: str  # as --model takes it; of one from elsewhere, a suggestion
    own: bool = False  # whether it is that file of the user's folder

    def model(self) -> Model:
        return Model.parse(self.text, self.name)

    @property
    def _draft(self) -> Path:
        digest = hashlib.sha256(self.text.encode(errors="replace")).hexdigest()[:16]
        return catalog.user_folder() / "drafts" / f"{self.name if self.own else digest}.toml"

    def draft(self) -> str:
        """The text with the edits that `keep_draft` was given."""
        try:
            return self._draft.read_text("utf-8", "replace")
        except OSError:
            return self.text

    def keep_draft(self, text: str) -> None:
        if text != self.text:
            _write(self._draft, text)
        else:
            with contextlib.suppress(OSError):
                self._draft.unlink()

    def saving_name(self) -> str:
        """Its own, or one that is free."""
        if self.own:
            return self.name
        stem = re.sub(r"\W+", "-", self.name.lower()).strip("-")[:60] or "model"
        stem = f"my-{stem}" if stem in catalog.BUILT_IN else stem
        names = (f"{stem}-{number}" if number > 1 else stem for number in count(1))
        return next(name for name in names if not _path(name).exists())

    def save(self, text: str, name: str) -> "Source":
        """Write the edited text to the user's folder. No other version of any model is replaced."""
        name = name.strip().removesuffix(catalog.SUFFIX)
        if not _NAME.fullmatch(name):
            raise InputError("the file needs a name of letters, digits and dashes, as in my-model")
        if name.lower() in catalog.BUILT_IN:
            raise InputError(f"{name} is a built-in model; save it under another name")
        path, same = _path(name), self.own and name == self.name
        if path.exists() and read_text(path) not in (text, self.text if same else text):
            why = "was changed by another program" if same else "exists"
            raise InputError(f"{path.name} {why}; save this under another name to keep both")
        _write(path, text)
        self.keep_draft(self.text)
        return Source(text, name, own=True)


def sources() -> list[Source]:
    """The built-in models, then those of the user's that can be read."""
    found = [Source(catalog.built_in_text(name), name) for name in catalog.BUILT_IN]
    for path in catalog.user_files():
        with contextlib.suppress(InputError):
            found.append(source_at(path))
    return found


def source_at(path: Path) -> Source:
    return Source(read_text(path), path.stem, own=path.resolve() == _path(path.stem).resolve())


def source_of(model: Model) -> Source:
    """Where the model stands, if anywhere; among equal files, the one that it was read from."""
    same = [one for one in sources() if one.text == model.text]
    same.sort(key=lambda one: one.name != model.source)
    return same[0] if same else Source(model.text, model.name)


def _path(name: str) -> Path:
    return catalog.user_folder() / f"{name}{catalog.SUFFIX}"


def _write(path: Path, text: str) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make {path.parent}: {error.strerror}") from None
    with atomic_file(path) as file:
        file.write(text.encode(errors="replace"))
