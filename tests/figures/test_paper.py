import csv
import json

import pytest
from PIL import Image

from tests.experiments.sweep.helpers import compute_inline, made_up
from tests.experiments.trace.oracle import Oracle, lobes
from tolgui.cli.main import main
from tolgui.experiments.jobs.study import plan_digest
from tolgui.experiments.locate.lattice import LatticeMethod
from tolgui.experiments.sweep.plan import Sweep
from tolgui.experiments.trace.shipped import shipped
from tolgui.figures.paper import compute_figure
from tolgui.figures.recipes import plans_of


def pattern(values):
    """Stands in for the dynamics, so that the whole recipes can be drawn in a moment."""
    return {"D": values["r"] / 10, "M" if values["r"] < 3 + values["gamma"] else "C": 0.5}


@pytest.fixture
def stand_in(monkeypatch):
    monkeypatch.setattr("tolgui.figures.diagram._PIXELS", 200)
    return compute_inline(monkeypatch, made_up(pattern))


@pytest.mark.parametrize(
    ("number", "suffix"),
    [(1, "pdf"), (3, "svg"), pytest.param(5, "png", marks=pytest.mark.validation), (8, "png")],
)
def test_a_figure_comes_with_its_data_and_settings(stand_in, tmp_path, capsys, number, suffix):
    picture = tmp_path / f"fig.{suffix}"
    assert main(["figure", str(number), "--out", str(picture), "--json"]) == 0
    printed, settings = (
        json.loads(capsys.readouterr().out),
        json.loads((tmp_path / "fig.json").read_text()),
    )
    assert settings.items() <= printed.items()
    assert (settings["figure"], settings["quality"]) == (number, "quick")
    rows = list(csv.DictReader((tmp_path / "fig.csv").read_text().splitlines()))
    assert {"C", "D", "L", "M", "r", "lone_rule"} <= rows[0].keys()
    assert all(None not in row and None not in row.values() for row in rows)
    assert picture.stat().st_size > 5000
    assert b"/Type3" not in picture.read_bytes()
    for name, plan in settings.get("sweeps", {}).items():
        assert Sweep(**plan) == plans_of(number, "quick")[name]


def test_figure_7_draws_the_data_and_reuses_the_runs_of_figure_6(stand_in, tmp_path):
    compute_figure(6, stores=tmp_path)
    runs = len(stand_in)
    [axes] = compute_figure(7, stores=tmp_path).draw().axes
    assert len(stand_in) == runs > 0
    assert [line.get_label() for line in axes.lines] == ["D, C, L only", "H = 1", "H = 2"]
    assert axes.lines[1].get_ydata() == pytest.approx(axes.lines[1].get_xdata() / 10)


def test_figure_4_is_traced_and_has_a_named_map_for_each_threshold(monkeypatch, tmp_path):
    for name in ("phase_at", "boundary"):
        monkeypatch.setattr(LatticeMethod, name, getattr(Oracle(lobes), name))
    figure = compute_figure(4, stores=tmp_path)
    panels = figure.draw().axes
    assert [axes.get_title("left")[-5:] for axes in panels] == ["H = 1", "H = 2", "H = 3", "H = 4"]
    assert {text.get_text() for text in panels[0].texts} >= {"L", "DCL", "DC", "DM", "DCM"}
    lines = {(line.get_gid(), line.is_dashed()) for line in panels[0].lines if line.get_gid()}
    assert lines >= {("discontinuous", True), ("continuous", False)}
    figure.save(tmp_path / "f.png")
    with Image.open(tmp_path / "f.png") as picture:
        stored = json.loads(picture.info["Description"])
    assert stored["settings"]["traces"]["lattice"]["r"] == "2:5"
    rows = list(csv.DictReader((tmp_path / "f.csv").read_text().splitlines()))
    assert {"r", "gamma", "threshold", "line", "error", "kind"} <= rows[0].keys()


def test_the_map_of_the_window_is_figure_4_at_paper_quality():
    [plan] = plans_of(4, "paper").values()
    assert plan.precision == 0.01
    assert plan_digest(shipped().chart.plan) == plan_digest(plan)
    assert shipped().command.startswith("tolgui trace --r 2:5 --gamma 0.02:1 --threshold 1,2,3,4")


@pytest.mark.parametrize(
    "words", ["0", "9", "x", "4 --quality best", "4 --out f.jpg", "4 --out no/f.pdf"]
)
def test_bad_input_takes_one_line(capsys, monkeypatch, tmp_path, words):
    monkeypatch.chdir(tmp_path)
    assert main(["figure", *words.split()]) == 2
    assert capsys.readouterr().err.count("\n") == 1
