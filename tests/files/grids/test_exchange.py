import gzip
import warnings
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import loadmat

from tests.files.grids.samples import CELLS, MODEL, model_of, read, saved
from tolgui.base.errors import InputError, InputWarning
from tolgui.files.grids.exchange import SUFFIXES, read_grid, write_grid
from tolgui.model.model import Model
from tolgui.model.palette import PALETTE_LABELS

EIGHT = model_of("C", "D", "M1", "M2", "M3", "Pc", "PC", "Lone")


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("model", [MODEL, model_of("D", "C"), EIGHT], ids=["4", "2", "8"])
def test_exports_read_back_exactly_and_without_a_warning(tmp_path, suffix, model):
    generator, count = np.random.default_rng(2), len(model.strategies)
    lattices = [
        generator.integers(0, count, (17, 23)),
        generator.integers(1, count, (16, 8)),  # no zero, and two squares high
        generator.integers(0, count, (8, 9)).repeat(2, 0).repeat(2, 1),  # as if enlarged
        np.arange(64).reshape(8, 8) % count,  # as if it numbered its columns
        np.full((8, 8), count - 1),
    ]
    for palette in PALETTE_LABELS:
        for cells in lattices:
            write_grid(path := tmp_path / f"a{suffix}", cells.astype(np.uint8), model, palette)
            with warnings.catch_warnings(action="error"):
                assert np.array_equal(read_grid(path, model), cells)


@pytest.mark.parametrize(
    "suffix, load",
    [
        (".npy", np.load),
        (".npz", lambda file: np.load(file)["cells"]),
        (".mat", lambda file: loadmat(file)["cells"]),
    ],
)
def test_other_programs_read_our_arrays(tmp_path, suffix, load):
    write_grid(path := tmp_path / f"a{suffix}", CELLS, MODEL)
    with path.open("rb") as file:
        assert np.array_equal(load(file), CELLS)


@pytest.mark.parametrize("suffix", [".png", ".npz", ".mat", ".pgm", ".csv"])
def test_an_export_keeps_its_strategies_in_another_model(tmp_path, suffix):
    other = Model.load("peer-punishment")  # D comes before C
    write_grid(path := tmp_path / f"a{suffix}", CELLS % 2, MODEL)
    assert np.array_equal(read_grid(path, other), 1 - CELLS % 2)
    write_grid(path, CELLS, MODEL)
    with pytest.raises(InputError, match="strategies"):
        read_grid(path, other)


def test_an_export_in_an_unknown_format_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"\.png, .* or \.dat, not 'a.pdf'"):
        write_grid(tmp_path / "a.pdf", CELLS, MODEL)
    assert not list(tmp_path.iterdir())


def workbook(file):
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("xl/workbook.xml", "")


@pytest.mark.parametrize(
    "name, content",
    [
        ("Excel workbook", saved(workbook)),
        ("PDF", b"%PDF-1.4"),
        ("gzip", gzip.compress(b"CDLM")),
        ("MATLAB 7.3", b"MATLAB 7.3 MAT-file"),
        ("pickle", b"\x80\x04N."),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refused_format_is_named(tmp_path, name, content):
    with pytest.raises(InputError, match=f"it is an? (Python )?{name}"):
        read(tmp_path, content, "grid")


@settings(max_examples=500)
@given(st.sampled_from(SUFFIXES), st.data())
def test_damaged_files_open_or_are_refused(tmp_path_factory, suffix, data):
    write_grid(path := tmp_path_factory.getbasetemp() / f"damaged{suffix}", CELLS, MODEL)
    content = bytearray(path.read_bytes())
    for _ in range(data.draw(st.integers(1, 4))):
        at = data.draw(st.integers(0, len(content) - 1))
        content[at : at + data.draw(st.integers(0, 2))] = data.draw(st.binary(max_size=2))
    path.write_bytes(content)
    try:
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            cells = read_grid(path, MODEL)
    except InputError as error:
        assert path.name in str(error)
    else:
        assert cells.max() < len(MODEL.strategies)
        assert min(cells.shape) >= 8
