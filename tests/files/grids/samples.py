"""One small lattice, and ways to write and read it."""

import io

import numpy as np
from PIL import Image

from tolgui.files.grids.exchange import read_grid
from tolgui.model.model import Model, default_model

MODEL = default_model()
CELLS = np.random.default_rng(1).integers(0, 4, (9, 11)).astype(np.uint8)
LETTERS = np.array(list("CDLM"))[CELLS]


def text(grid=LETTERS, separator=",", end="\n", cell="{}"):
    return "".join(separator.join(cell.format(value) for value in row) + end for row in grid)


def saved(write, *args, **options):
    write(stream := io.BytesIO(), *args, **options)
    return stream.getvalue()


def picture(pixels, kind="PNG", **options):
    return saved(Image.fromarray(pixels).save, kind, **options)


def read(folder, content, name="grid.csv", model=MODEL, **options):
    (path := folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return read_grid(path, model, **options)


def model_of(*names):
    tables = "".join(f'[strategies.{name}]\npayoff = "1"\n' for name in names)
    return Model.parse(f'format = 1\nname = "Test"\n{tables}')
