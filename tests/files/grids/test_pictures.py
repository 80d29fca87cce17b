import matplotlib.image
import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

from tests.files.grids.samples import CELLS, MODEL, picture, read, saved, text
from tolgui.base.errors import InputError, InputWarning

OURS = MODEL.palette().rgb[CELLS]
PURE = np.array([(0, 0, 160), (255, 0, 0), (0, 170, 0), (140, 200, 255)], np.uint8)[CELLS]
NOISY = (OURS + np.random.default_rng(3).integers(-20, 20, OURS.shape)).clip(0, 255)
VIRIDIS = saved(matplotlib.image.imsave, CELLS, format="png")
LARGE = OURS.repeat(3, 0).repeat(3, 1)
PLAIN = {
    "grey codes": picture(CELLS),
    "grey codes of 16 bits": picture(CELLS.astype(np.uint16)),
    "floats in a TIFF": picture(CELLS.astype(np.float32), "TIFF"),
    "compressed TIFF": picture(OURS, "TIFF", compression="tiff_lzw"),
    "similar colours": picture(PURE, "BMP"),
    "noise": picture(NOISY.astype(np.uint8)),
    "binary PGM": picture(CELLS, "PPM"),
    "plain PGM": "P2\n# by a program\n11 9\n3\n" + text(CELLS, " "),
    "plain PPM": "P3 11 9 255\n" + text(PURE.reshape(9, -1), " "),
}


@pytest.mark.parametrize("content", PLAIN.values(), ids=PLAIN)
def test_pictures_with_one_reading(tmp_path, content):
    assert np.array_equal(read(tmp_path, content, "picture"), CELLS)


@pytest.mark.parametrize("content", [picture(CELLS * 85), VIRIDIS], ids=["greys", "viridis"])
def test_distinct_colours_are_never_merged_and_the_remedy_works(tmp_path, content):
    with pytest.raises(InputError, match="would both become") as refusal:
        read(tmp_path, content, "a.png")
    codes = str(refusal.value).split("--codes ")[1].split()[0].strip('"')
    assert np.array_equal(read(tmp_path, content, "a.png", codes=codes), CELLS)


def test_colours_can_be_named_and_merged_on_purpose(tmp_path):
    pixels = np.array([(0, 0, 0), (255, 255, 255), (255, 0, 0), (1, 2, 200)], np.uint8)[CELLS]
    codes = {"black": "C", "#fff": "D", "red": "C", (1, 2, 200): "D"}
    assert np.array_equal(read(tmp_path, picture(pixels), "a.png", codes=codes), CELLS % 2)


def test_foreign_colours_are_read_with_a_warning(tmp_path):
    with pytest.warns(InputWarning, match="not the model's"):
        cells = read(tmp_path, picture(np.where(CELLS % 2, 255, 0).astype(np.uint8)), "a.png")
    assert len(set(zip(cells.flat, (CELLS % 2).flat, strict=True))) == len(np.unique(cells)) == 2


def test_an_enlarged_picture_is_kept_with_a_warning_or_shrunk(tmp_path):
    with pytest.warns(InputWarning, match="enlarged 3 times.*--size 11x9"):
        assert read(tmp_path, picture(LARGE), "a.png").shape == (27, 33)
    for size, step in (((11, 9), 1), ((33, 27), 3)):
        cells = read(tmp_path, picture(LARGE), "a.png", size=size)
        assert np.array_equal(cells[::step, ::step], CELLS)


def test_an_uneven_enlargement_is_noticed(tmp_path):
    stretched = Image.fromarray(OURS).resize((50, 41), Image.Resampling.NEAREST)
    with pytest.warns(InputWarning, match="looks enlarged"):
        read(tmp_path, saved(stretched.save, "PNG"), "a.png")


def test_a_figure_with_axes_is_refused(tmp_path):
    figure = Figure((2, 2))
    figure.subplots().imshow(OURS)
    with pytest.raises(InputError, match="figure with margins or axes"):
        read(tmp_path, saved(figure.savefig, format="png"), "a.png")


def test_further_frames_are_not_dropped_silently(tmp_path):
    stack = picture(OURS, "TIFF", save_all=True, append_images=[Image.fromarray(PURE)])
    with pytest.warns(InputWarning, match="several frames"):
        assert np.array_equal(read(tmp_path, stack, "a.tif"), CELLS)
