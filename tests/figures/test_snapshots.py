import csv
import io
import json
import re

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

from tolgui.base.errors import InputError
from tolgui.experiments.invasion.setup import Invasion
from tolgui.experiments.stills import default_times, take_stills
from tolgui.figures.page import Page
from tolgui.figures.payoffs import PayoffMap
from tolgui.figures.series import SeriesPlot
from tolgui.figures.snapshots import SnapshotGrid, save_panel
from tolgui.lattice.record import Record
from tolgui.lattice.run import Run
from tolgui.model.model import Model
from tolgui.model.settings import Settings

INVASION = Invasion(settings=Settings(size=(60, 45)), settle=20).record()


def evolved(steps, **values):
    run = Run(Record.random(Settings(**{"size": 32} | values)), keyframes=True)
    run.advance(steps)
    return run


@pytest.fixture(scope="module")
def eight():
    """Eight strategies, with a change of r at t = 30."""
    run = evolved(30, model="tolerance-levels", mutation=0.01)
    run.update({"r": 3.6})
    run.advance(30)
    return run.record()


def test_stills_are_the_run_at_their_times():
    stills = take_stills(INVASION, "30,-5,12", "10,5,20,8")
    run = Run(INVASION)
    for still, row, t in zip(stills.stills, stills.rows(), (-5, 12, 30), strict=True):
        run.advance(t - run.t)
        np.testing.assert_array_equal(still.cells, run.lattice.read())
        assert (row["t"], row["M"], len(still.walls) > 0) == (t, np.mean(still.cells == 3), t < 0)
    np.testing.assert_array_equal(stills.close_up.cells, stills.stills[1].cells[5:13, 10:30])


def test_keyframes_and_a_rewound_present_change_no_still():
    run = evolved(200, r=3, start="CDL")
    run.paint("cells", 0, 0, np.ones((9, 9), np.uint8))
    run.advance(100)
    run.seek(150)
    record, times = run.record(), (0, 140, 150, 200, 290)
    quick = take_stills(record, times, crop="4,2,20,10", keyframes=run.keyframes.until(300))
    for one, plain in zip(quick.stills, take_stills(record.rewound(), times).stills, strict=True):
        np.testing.assert_array_equal(one.cells, plain.cells[2:12, 4:24])


def test_the_automatic_inset_lies_on_the_front():
    assert set(take_stills(INVASION, [10], "auto").close_up.cells.ravel()) == {0, 1, 2, 3}


@pytest.mark.parametrize("steps", [0, 1, 7, 400, 10**7])
def test_default_times_span_the_run(steps):
    times = default_times(evolved(steps, r=1, start="CD").record())
    assert (times[0], times[-1], len(times)) == (0, steps, min(steps + 1, 4))
    assert steps < 400 or times[-2] < 20  # by then the cooperators are all but gone


def test_only_an_invasion_has_an_inset_unless_asked(tmp_path):
    path = tmp_path / "p.svg"
    for record, inset, shown in (
        (INVASION, None, True),
        (INVASION, "none", False),
        (evolved(2).record(), None, False),
    ):
        save_panel(record, path, [0], inset=inset)
        assert (">inset<" in path.read_text()) == shown
    assert "pixelated" in path.read_text()


def test_in_a_png_every_cell_is_a_square_of_its_exact_colour(eight):
    stills, page = take_stills(eight, (0, 5, 60)), Page("column", "colorblind")
    plot = SnapshotGrid(stills)
    with Image.open(io.BytesIO(plot.render("png", page))) as image:
        pixels = np.array(image.convert("RGB"))
        assert image.width / image.info["dpi"][0] * 25.4 == pytest.approx(86, abs=0.1)
        about = json.loads(image.text["Description"])
    left, bottom, right, top = np.round(plot.figure(page).axes[-1].bbox.extents).astype(int)
    scale, rgb = (right - left) // 32, eight.now.settings.model.palette("colorblind").rgb
    expected = rgb[stills.stills[-1].cells.repeat(scale, 0).repeat(scale, 1)]
    within_frame = np.s_[5:-5, 5:-5]
    found = pixels[::-1][bottom:top, left:right][::-1]
    np.testing.assert_array_equal(found[within_frame], expected[within_frame])
    assert about["software"].startswith("tolgui ") and about["times"] == [0, 5, 60]
    assert (about["model"], about["settings"]["r"]) == ("tolerance-levels", 3.6)


@pytest.mark.parametrize("size, width", [("column", 86), ("page", 178), ("slide", 160)])
def test_a_pdf_has_its_width_and_embedded_fonts(eight, size, width):
    content = SnapshotGrid(take_stills(eight, [9])).render("pdf", Page(size))
    points = float(re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", content)[1])
    assert points / 72 * 25.4 == pytest.approx(width, abs=0.01)
    assert b"/FontFile2" in content and b"/Type3" not in content
    assert b"/Interpolate true" not in content


@pytest.mark.parametrize("size", ["column", "slide"])
def test_nothing_is_clipped(eight, size):
    runs = {f"seed = {10**n}": eight for n in (1, 12)}
    grid = SnapshotGrid({k: take_stills(v, range(0, 60, 10)) for k, v in runs.items()})
    for plot in (grid, SeriesPlot(eight), PayoffMap(eight)):
        figure = plot.figure(Page(size))
        figure.draw_without_rendering()
        parts = [*figure.axes, *figure.texts, *figure.legends]
        for box in (part.get_tightbbox() for part in parts):
            assert figure.bbox.padded(1).count_contains(box.corners()) == 4


def test_the_caption_gives_the_settings_that_made_what_is_shown(eight):
    whole, late = (SnapshotGrid(take_stills(eight, times)).caption for times in ("0,60", "40"))
    assert "r = 3.2," in whole and whole.endswith("r = 3.6 from t = 30") and "μ = 0.01" in whole
    assert "r = 3.6," in late and "3.2" not in late and "edited before t = 40" in late
    assert "3.6" not in SnapshotGrid(take_stills(eight, "0,29")).caption


def test_compared_runs_share_a_caption_and_get_a_row_or_a_curve_each():
    runs = {f"H = {h}": evolved(9, threshold=h, start="CDM").record() for h in (1, 3)}
    grid = SnapshotGrid({label: take_stills(one, "0,4,9") for label, one in runs.items()})
    assert grid.grid(3) == (2, 3) and "H =" not in grid.caption and "r = 2.7" in grid.caption
    assert [row["run"] for row in grid.rows()] == ["H = 1"] * 3 + ["H = 3"] * 3
    *fractions, payoff = SeriesPlot(runs).figure().axes
    assert len(fractions) == 3
    np.testing.assert_array_equal(payoff.lines[1].get_ydata(), runs["H = 3"].history[:, -1])


def test_a_series_draws_and_writes_the_history(eight, tmp_path):
    axes = Figure().add_subplot()
    assert SeriesPlot(eight, log_time=True, show="fractions").on(axes) is axes
    assert (axes.get_xscale(), axes.get_xlim()) == ("log", (1, 60))
    np.testing.assert_array_equal(axes.lines[7].get_xydata(), eight.history[1:, [0, 8]])
    SeriesPlot(eight).save(tmp_path / "s.csv")
    rows = list(csv.DictReader((tmp_path / "s.csv").read_text().splitlines()))
    assert [float(row["M4"]) for row in rows] == eight.history[:, 8].tolist()
    assert [row["r"] for row in rows[29:31]] == ["3.2", "3.6"]


def test_the_numbers_of_a_lattice_are_its_cells(eight):
    run = Run(eight)
    rows = list(PayoffMap(eight, (3, 4, 5, 2)).rows())
    assert rows[-1].pop("payoff") == run.lattice.payoffs()[5, 7]
    name = run.settings.model.strategies[run.lattice.read()[5, 7]]
    last = list(SnapshotGrid(take_stills(eight, [60], crop="3,4,5,2")).rows())[-1]
    assert last == rows[-1] == {"x": 7, "y": 5, "strategy": name}


def test_labels_stay_text():
    text = Model.load("tolerance").text.replace('"Loner"', '"$x^ <b>&$"')
    record = evolved(3, model=text).record()
    for plot in (SnapshotGrid(take_stills(record, [0])), SeriesPlot(record)):
        assert "$x^ &lt;b&gt;&amp;$ (L)</text>" in plot.render("svg").decode()


@pytest.mark.parametrize(
    "name, options, cause",
    [
        ("p.jpg", {}, ".pdf, .svg or .png"),
        ("p.png", {"times": "-21"}, "-20 or later"),
        ("p.png", {"times": ""}, "1 to 12 times"),
        ("p.png", {"inset": "50,0,20,20"}, "inside the 60x45"),
    ],
)
def test_bad_requests_are_refused(tmp_path, name, options, cause):
    with pytest.raises(InputError, match=cause):
        save_panel(INVASION, tmp_path / name, **options)
