import numpy as np
import pytest
from PIL import Image

from tests.files.movies import nearest_codes
from tolgui.base.errors import InputError
from tolgui.experiments.invasion.setup import Invasion
from tolgui.experiments.invasion.snapshots import take_stills
from tolgui.figures.invasion import panel_figure, save_panel
from tolgui.figures.style import save_figure
from tolgui.lattice.run import Run
from tolgui.model.settings import Settings

RECORD = Invasion(settings=Settings(size=(60, 45)), settle=20).record()


def test_stills_are_the_run_at_their_times():
    stills = take_stills(RECORD, "30,-5,12", "10,5,20,8")
    run = Run(RECORD)
    for still, row, t in zip(stills.stills, stills.rows(), (-5, 12, 30), strict=True):
        run.advance(t - run.t)
        np.testing.assert_array_equal(still.cells, run.lattice.read())
        assert (row["t"], row["M"], len(still.walls) > 0) == (t, np.mean(still.cells == 3), t < 0)
    np.testing.assert_array_equal(stills.close_up, stills.stills[1].cells[5:13, 10:30])


def test_the_automatic_inset_lies_on_the_front():
    assert set(take_stills(RECORD, [10]).close_up.ravel()) == {0, 1, 2, 3}


def test_in_a_png_every_cell_is_a_square_of_its_exact_colour(tmp_path):
    stills = take_stills(RECORD, (0, 5, 10))
    figure = panel_figure(stills)
    save_figure(tmp_path / "p.png", figure)
    with Image.open(tmp_path / "p.png") as image:
        pixels = np.array(image.convert("RGB"))
    left, bottom, right, top = np.round(figure.axes[-1].bbox.extents).astype(int)
    codes, distances = nearest_codes(pixels[::-1][bottom:top, left:right][::-1])
    expected = np.kron(stills.stills[-1].cells, np.ones((17, 17), int))
    within_frame = np.s_[5:-5, 5:-5]
    assert not distances[within_frame].any()
    np.testing.assert_array_equal(codes[within_frame], expected[within_frame])


@pytest.mark.parametrize("suffix, mark", [(".pdf", b"%PDF"), (".svg", b"pixelated")])
def test_vector_formats(tmp_path, suffix, mark):
    save_panel(RECORD, tmp_path / f"p{suffix}", [3])
    assert mark in (tmp_path / f"p{suffix}").read_bytes()


@pytest.mark.parametrize(
    "name, options, cause",
    [
        ("p.jpg", {}, ".pdf, .svg or .png"),
        ("p.png", {"times": "-21"}, "-20 or later"),
        ("p.png", {"times": ""}, "1 to 11 times"),
        ("p.png", {"inset": "50,0,20,20"}, "inside the 60x45"),
    ],
)
def test_bad_requests_are_refused(tmp_path, name, options, cause):
    with pytest.raises(InputError, match=cause):
        save_panel(RECORD, tmp_path / name, **options)
