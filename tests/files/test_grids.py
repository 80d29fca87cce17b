import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from tolgui.base.errors import InputError
from tolgui.files.grids.exchange import SUFFIXES, read_grid, write_grid
from tolgui.files.grids.image import read_image
from tolgui.model.palette import PALETTES, PAPER

CELLS = np.random.default_rng(1).integers(0, 4, (9, 11)).astype(np.uint8)
LETTERS = np.array(list("CDLM"))[CELLS]


def text(grid=LETTERS, separator=",", end="\n", cell="{}"):
    return "".join(separator.join(cell.format(value) for value in row) + end for row in grid)


def read(folder, content, name="grid.csv"):
    (path := folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return read_grid(path)


@pytest.mark.parametrize("palette", PALETTES.values(), ids=PALETTES)
@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("codes", [(0, 1, 2, 3), (1, 3), (0,), (3,), (0, 3)])
def test_exports_round_trip(tmp_path, suffix, palette, codes):
    cells = np.random.default_rng(2).choice(codes, (67, 90)).astype(np.uint8)
    write_grid(path := tmp_path / f"lattice{suffix}", cells, palette)
    assert np.array_equal(read_grid(path), cells)


SAVED = {
    "bom": text().encode("utf-8-sig"),
    "utf-16": text(separator="\t", end="\r\n").encode("utf-16"),
    "utf-16 without a mark": text().encode("utf-16-be"),
    "code page": ("Zustand für r=2,7\n" + text(separator=";")).encode("cp1252"),
    "old mac": text(end="\r"),
    "lower case": text(separator="").lower(),
    "spaces": text(separator="  ", end=" \n"),
    "blank lines": "\n\n" + text(end="\n\n") + ",,,,,,,,,,\n",
    "title": "My lattice,,,,,,,,,,\n" + text(),
    "short title": "DM\n" + text(separator=""),
    "excel": "sep=;\nA;B;C;D;E;F;G;H;I;J;K\n" + text(separator=";", end=";\n"),
    "comment": "# C,D,L,M,C,D,L,M,C,D,L\n" + text(),
    "quoted": text(cell='"{}"'),
    "codes": text(CELLS, ", "),
    "savetxt": text(CELLS, " ", cell="{:.18e}"),
    "decimal commas": text(CELLS, ";", cell="{},0"),
    "names": text(np.array(["Cooperator", "defector", "LONER", "tolerant"])[CELLS]),
    "pandas": text([["", *range(11)], *([i, *row] for i, row in enumerate(CELLS))]),
    "numbered columns": text([range(1, 12), *CELLS]),
    "margin": text([["", *row] for row in LETTERS]),
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_grids_as_people_save_them(tmp_path, content):
    assert np.array_equal(read(tmp_path, content), CELLS)


@pytest.mark.parametrize(
    "content, cause",
    [
        ("", "no line holds 8"),
        ("#DIV/0!" + text()[1:], "line 1, cell 1 holds '#DIV/0!'"),
        (text(CELLS + 1), "count from 1"),
        ("X" + text()[1:], "line 1, cell 1 holds 'X'"),
        ("7,7,7,7,7,7,7,7,7,0,0\n" + text(CELLS), "line 1, cell 1 holds '7'"),
        ("C,D,X,X,X,X,C,D,L,M,X\n" + text(), "line 1, cell 3"),
        ("C,D,L,M,C,D,L,X\n" * 9, "line 1, cell 8"),
        (text() + "C,D,L,M,C,D,L,M\n", "line 10 has 8 cells"),
        (text() + "C,D,,M,C,D,L,M,C,C,C\n", "line 10, cell 3 is empty"),
        (text() + "Total\n", "line 10.*'Total'"),
        (text(LETTERS[:5]), "11 wide and 5 high"),
    ],
)
def test_a_bad_grid_says_why(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, content)


def npy(array):
    np.save(stream := io.BytesIO(), array)
    return stream.getvalue()


@pytest.mark.parametrize(
    "array", [CELLS.astype(">i8"), np.asfortranarray(CELLS * 1.0), LETTERS, LETTERS.astype("S1")]
)
def test_arrays_of_any_plain_type(tmp_path, array):
    assert np.array_equal(read(tmp_path, npy(array), "grid.npy"), CELLS)


@pytest.mark.parametrize(
    "content, cause",
    [
        (npy(CELLS.astype(object)), "type object"),
        (npy(CELLS[0]), "1 dimensions"),
        (npy(CELLS + 0.5), r"element \[0, 0\]"),
        (npy(CELLS)[:-5], "cut short"),
    ],
    ids=["pickled", "flat", "fractional", "short"],
)
def test_a_bad_array_says_why(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, content, "grid.npy")


def test_colours_go_to_the_nearest_and_can_be_remapped(tmp_path):
    primaries = np.array([(0, 0, 255), (255, 0, 0), (0, 200, 0), (255, 255, 255)], np.uint8)
    Image.fromarray(primaries[CELLS]).save(path := tmp_path / "drawn.bmp")
    picture = read_image(path)
    assert np.array_equal(picture.cells(picture.nearest), CELLS)
    assert np.array_equal(picture.cells([3 - code for code in picture.nearest]), 3 - CELLS)


def test_a_noisy_picture_is_grouped_by_strategy(tmp_path):
    noise = np.random.default_rng(3).integers(-20, 20, (*CELLS.shape, 3))
    Image.fromarray((PAPER.rgb[CELLS] + noise).clip(0, 255).astype(np.uint8)).save(
        path := tmp_path / "photo.png"
    )
    assert len(read_image(path).colors) == 4
    assert np.array_equal(read_grid(path), CELLS)


@settings(max_examples=600)
@given(st.sampled_from(SUFFIXES), st.data())
def test_fuzzed_files_open_or_are_refused(tmp_path_factory, suffix, data):
    write_grid(path := tmp_path_factory.getbasetemp() / f"fuzzed{suffix}", CELLS)
    content = bytearray(path.read_bytes())
    for _ in range(data.draw(st.integers(1, 4))):
        at = data.draw(st.integers(0, len(content) - 1))
        content[at : at + data.draw(st.integers(0, 2))] = data.draw(st.binary(max_size=2))
    path.write_bytes(content)
    try:
        cells = read_grid(path)
    except InputError as error:
        assert path.name in str(error)
    else:
        assert cells.max() < 4
        assert min(cells.shape) >= 8
