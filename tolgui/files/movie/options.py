"""What a movie shows, and how it is paced."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from tolgui.base.errors import InputError
from tolgui.base.numbers import parse_whole
from tolgui.files.formats import MOVIE
from tolgui.model import parameters as p
from tolgui.model.errors import likely
from tolgui.model.palette import DEFAULT_PALETTE, PALETTE_LABELS

Box = tuple[int, int, int, int]  # x, y, width, height in cells, from the top left

FORMATS = {".mp4": "MP4 video", ".webm": "WebM video", ".gif": "GIF", ".png": "PNG sequence"}
VIDEO = (".mp4", ".webm")
OVERLAY_NAMES = ("time", "parameters", "legend", "walls", "plot")
_FASTEST_GIF = 50  # frames a second; browsers play a faster GIF at 10


@dataclass(frozen=True)
class Rectangle(p.Parameter[Box | None]):
    """A box of cells, or None for the word that stands for no box."""

    blank: str

    def parse(self, value: object) -> Box | None:
        if value is None or (isinstance(value, str) and value.strip() in ("", self.blank)):
            return None
        parts = re.split(r"[\s,;x×]+", value.strip()) if isinstance(value, str) else value
        try:
            numbers = list(parts) if isinstance(parts, Iterable) else []
            x, y, width, height = (parse_whole(number, self.word) for number in numbers)
        except ValueError:
            x = y = width = height = -1
        if min(x, y) < 0 or min(width, height) < 1:
            raise InputError(
                f"{self.word} must be {self.blank}, or x,y,width,height in cells as in "
                f"50,0,100,80; got {value!r}"
            )
        return x, y, width, height

    def format(self, value: Box | None) -> str:
        return self.blank if value is None else ",".join(map(str, value))

    def inside(self, box: Box | None, size: tuple[int, int]) -> Box:
        """The box, or for None the whole lattice of this (width, height)."""
        x, y, width, height = box or (0, 0, *size)
        if x + width > size[0] or y + height > size[1]:
            raise InputError(
                f"{self.word} {self.format(box)} must lie inside the {size[0]}x{size[1]} lattice"
            )
        return x, y, width, height


@dataclass(frozen=True)
class Overlays(p.Parameter[tuple[str, ...]]):
    def parse(self, value: object) -> tuple[str, ...]:
        words = re.findall(r"[^\s,;]+", value) if isinstance(value, str) else value
        names = {str(word) for word in words} if isinstance(words, Iterable) else {"?"}
        if not names <= {*OVERLAY_NAMES, "all", "none"}:
            raise InputError(
                f"{self.word} must be all, none, or a list of {', '.join(OVERLAY_NAMES)}; "
                f"got {value!r}"
            )
        return tuple(name for name in OVERLAY_NAMES if names & {name, "all"})

    def format(self, value: tuple[str, ...]) -> str:
        return ",".join(value) or "none"


# fmt: off
FPS = p.Whole(
    "fps", "Frames per second", "fps", 25,
    f"How fast the movie plays. A GIF takes {_FASTEST_GIF} at most.",
    1, 120,
)
MOVIE_SIZE = p.Whole(
    "movie_size", "Largest side (pixels)", "size", 1080,
    "The most pixels along the lattice's longer side. Cells are squares of whole pixels, as large "
    "as fit; a lattice with too many cells is sampled.",
    16, 2160,
)
CROP = Rectangle(
    "crop", "Crop", "crop", None,
    "The part of the lattice to show, as x,y,width,height in cells from the top left.",
    "none",
)
OVERLAYS = Overlays(
    "overlays", "Overlays", "overlays", OVERLAY_NAMES[:-1],
    f"What to draw besides the cells: all, none, or a list of {', '.join(OVERLAY_NAMES)}.",
)
PALETTE = p.Choice(
    "palette", "Colours", "palette", DEFAULT_PALETTE,
    "The colours of the strategies.",
    tuple(PALETTE_LABELS),
)
# fmt: on

MOVIE_PARAMETERS: tuple[p.Parameter[Any], ...] = (p.EVERY, FPS, MOVIE_SIZE, CROP, OVERLAYS, PALETTE)


@dataclass(frozen=True, kw_only=True)
class MovieOptions:
    """Construction checks each value and accepts it as text."""

    every: int = p.EVERY.default
    fps: int = FPS.default
    movie_size: int = MOVIE_SIZE.default
    crop: Box | None = CROP.default
    overlays: tuple[str, ...] = OVERLAYS.default
    palette: str = PALETTE.default

    def __post_init__(self) -> None:
        for one in MOVIE_PARAMETERS:
            object.__setattr__(self, one.name, one.parse(getattr(self, one.name)))

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> Self:
        names = [one.name for one in MOVIE_PARAMETERS]
        for name in sorted(keywords.keys() - names):
            raise InputError(f"{name!r} is not an option of a movie; {likely(name, names)}")
        return cls(**keywords)

    def check(self, path: Path, size: tuple[int, int]) -> None:
        """Refuse now what could not be recorded to `path` from a lattice of this size."""
        MOVIE.check(path)
        self.check_format(path.suffix.lower(), size)

    def check_format(self, suffix: str, size: tuple[int, int]) -> None:
        if suffix == ".gif" and self.fps > _FASTEST_GIF:
            raise InputError(f"fps must be from 1 to {_FASTEST_GIF} for a GIF, not {self.fps}")
        CROP.inside(self.crop, size)
