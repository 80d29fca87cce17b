import numpy as np
import pytest
from scipy.io import savemat

from tests.files.grids.samples import CELLS, LETTERS, read, saved
from tolgui.base.errors import InputError, InputWarning

PLAIN = {
    "big-endian": saved(np.save, CELLS.astype(">i8")),
    "column-major": saved(np.save, np.asfortranarray(CELLS * 1.0)),
    "letters": saved(np.save, LETTERS),
    "bytes": saved(np.save, LETTERS.astype("S1")),
    "npz": saved(np.savez_compressed, grid=CELLS),
    "mat": saved(savemat, {"grid": CELLS * 1.0}),
    "compressed mat": saved(savemat, {"a_long_name": CELLS.astype("i2")}, do_compression=True),
    "mat of letters": saved(savemat, {"s": np.array(["".join(row) for row in LETTERS])}),
}
BAD = {
    "type object": saved(np.save, CELLS.astype(object)),
    "1 dimensions": saved(np.save, CELLS[0]),
    "stack of snapshots": saved(np.save, np.stack([CELLS, CELLS])),
    r"element \[0, 4\] holds '0.5'": saved(np.save, CELLS + 0.5),
    "cut short": saved(np.save, CELLS)[:-5],
    r"2 arrays \('a', 'b'\)": saved(np.savez, a=CELLS, b=CELLS),
    r"2 arrays \('c', 'd'\)": saved(savemat, {"c": CELLS, "d": 1}),
    "not a full matrix": saved(savemat, {"c": {"field": CELLS}}),
    "damaged": saved(savemat, {"c": CELLS})[:-20],
}


@pytest.mark.parametrize("content", PLAIN.values(), ids=PLAIN)
def test_arrays_of_any_plain_type(tmp_path, content):
    assert np.array_equal(read(tmp_path, content, "grid"), CELLS)


@pytest.mark.parametrize("cause", BAD)
def test_a_bad_array_says_why(tmp_path, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, BAD[cause], "grid")


@pytest.mark.parametrize("dtype", [np.uint8, float])
def test_codes_without_a_zero_may_count_from_one(tmp_path, dtype):
    with pytest.warns(InputWarning, match="may count from 1"):
        read(tmp_path, saved(np.save, (CELLS % 3 + 1).astype(dtype)), "grid.npy")


def test_an_export_of_the_first_release_needs_no_warning(tmp_path):
    assert np.array_equal(read(tmp_path, saved(np.save, CELLS | 1), "grid.npy"), CELLS | 1)
