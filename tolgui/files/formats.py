"""The suffix rule: a suffix that names a known format gets that format, or a refusal."""

from dataclasses import dataclass
from pathlib import Path

from tolgui.base.errors import InputError
from tolgui.files.atomic import check_writable
from tolgui.files.streams import is_stream

_KNOWN = {
    "pictures": "apng avif bmp emf eps gif heic ico jp2 jpeg jpg pbm pdf pgf pgm png pnm ppm ps "
    "svg svgz tga tif tiff webp wmf",
    "movies": "avi flv m4v mkv mov mp4 mpeg mpg ogv webm wmv",
    "data": "arrow csv dat db dta feather fits h5 hdf hdf5 jld2 json jsonl mat nc npy npz ods "
    "parquet pickle pkl rdata rds sav sqlite sqlite3 tolgui toml tsv txt vtk xls xlsx xml yaml yml",
    "documents": "doc docx htm html ipynb md odt ppt pptx py rtf tex",
    "archives": "7z bz2 gz rar tar tgz xz zip zst",
}
KNOWN = frozenset(f".{name}" for names in _KNOWN.values() for name in names.split())


@dataclass(frozen=True)
class Format:
    """A kind of output, and the suffixes that it may have."""

    what: str  # as in "a picture"
    suffixes: tuple[str, ...]
    free: bool = False  # whether a name that suggests no format will do too
    also: tuple[str, ...] = ()  # true of the file as well, but not worth suggesting
    streams: bool = True  # whether it can go to a pipe or a device

    def check_name(self, path: Path) -> None:
        suffix = path.suffix.lower()
        if suffix not in (*self.suffixes, *self.also) and (suffix in KNOWN or not self.free):
            *most, last = self.suffixes
            listed = f"{', '.join(most)} or {last}" if most else last
            raise InputError(f"{self.what}'s name must end in {listed}, not {path.name!r}")

    def check(self, path: Path) -> None:
        """Refuse now, before long work, a file that could not be written afterwards."""
        self.check_name(path)
        if not self.streams and is_stream(path):
            raise InputError(f"{self.what} needs an ordinary file, which {path} is not")
        check_writable(path)


PICTURE = Format("a picture", (".pdf", ".svg", ".png"))
MOVIE = Format("a movie", (".mp4", ".webm", ".gif", ".png"))
TABLE = Format("a table", (".csv", ".tsv"), free=True, also=(".txt", ".dat"))
SESSION = Format("a session", (".tolgui",), free=True, also=(".zip", ".npz"))
STORE = Format("a store", (".sqlite",), free=True, also=(".sqlite3", ".db"), streams=False)
