import csv
import json
import subprocess
import sys

import pytest
from matplotlib.figure import Figure

import tolgui
from tests.mixed.reference import FIG_1B
from tolgui.cli.main import main
from tolgui.mixed.outcome import solve
from tolgui.model.model import Model

FIG_1A = ["mixed", "--r", "3,5", "--gamma", "0.6"]


def test_json_agrees_with_the_python_interface(capsys):
    assert main(["mixed", "--r", "3.8", "--gamma", "0.04", "--threshold", "4", "--json"]) == 0
    result, outcome = json.loads(capsys.readouterr().out), solve(FIG_1B, 5, "CDLM")
    assert (result["phase"], result["attractor"]) == ("DM", "fixed point")
    assert result["mean_fractions"] == outcome.mean_fractions
    assert result["mean_payoff"] == outcome.mean_payoff
    assert result["settings"]["lone_rule"] == "loner"
    [stable] = [point for point in result["fixed_points"] if point["stability"] == "stable"]
    assert stable["fractions"] == pytest.approx(outcome.mean_fractions)


def test_the_report_names_the_rule_the_attractor_and_the_points(capsys):
    assert main([*FIG_1A, "--start", "CDM", "--time", "600"]) == 0
    text = capsys.readouterr().out
    for part in ("loner rule", "DCM: limit cycle", "at t = 600", "C invades; stable within DML"):
        assert part in text


@pytest.mark.parametrize(("suffix", "mark"), [("pdf", b"%PDF"), ("svg", b"<svg"), ("png", b"PNG")])
def test_files(tmp_path, suffix, mark):
    plot, series = tmp_path / f"a.{suffix}", tmp_path / "a.csv"
    assert main([*FIG_1A, "--time", "30", "--plot", str(plot), "--series", str(series)]) == 0
    rows = list(csv.DictReader(series.read_text().splitlines()))
    assert mark in plot.read_bytes()[:400]
    assert (float(rows[0]["C"]), float(rows[-1]["t"])) == pytest.approx((0.25, 30))


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--group-size", "26"], "2 to 25"),
        (["--group-size", "3", "--threshold", "4"], "group size, 3"),
        (["--model", "reward", "--threshold", "1"], "not for Reward"),
        (["--model", "tolerance-levels", "--face", "D+C"], "three strategies"),
        (["--time", "0"], "time must be from"),
        (["--time", "inf"], "finite"),
        (["--start", "CX"], "C, D, L, M"),
        (["--plot", "a.bmp"], ".pdf, .svg or .png"),
        (["--series", "nowhere/a.csv"], "does not exist"),
    ],
)
def test_bad_input_gets_one_line(capsys, flags, cause):
    assert main(["mixed", *flags]) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert cause in err


def test_another_model_with_mutation(capsys, tmp_path):
    flags = ["--model", "reward", "--set", "beta=1.5", "--mutation", "0.01", "--start", "R"]
    assert main(["mixed", *flags, "--json", "--series", str(tmp_path / "a.csv")]) == 0
    outcome = tolgui.solve_mixed(model="reward", beta=1.5, mutation=0.01, start="R")
    assert json.loads(capsys.readouterr().out)["mean_fractions"] == outcome.mean_fractions
    header = (tmp_path / "a.csv").read_text().splitlines()[0]
    assert header == ",".join(outcome.rows()[0])
    assert header.startswith("t,D,C,R,payoff")


def test_an_outcome_shows_and_draws_itself():
    model = Model.load("reward").text.replace('"Reward"', '"<b>$x$"', 1)
    outcome = tolgui.solve_mixed(model=model, start="DR", time=20)
    curves, triangle = Figure().subplots(2)
    assert "&lt;b&gt;$x$" in outcome._repr_html_()
    assert outcome.plot(curves) is curves
    assert [line.get_label() for line in curves.lines] == ["D", "R"]
    assert curves.lines[0].get_xydata()[-1] == pytest.approx([20, outcome.fractions["D"]])
    assert outcome.plot_simplex(triangle) is triangle
    assert {"D", "C", "R"} <= {text.get_text() for text in triangle.texts}


def test_neither_qt_nor_matplotlib_is_loaded():
    code = (
        "import sys; from tolgui.cli.main import main; main(['mixed']);"
        "sys.exit(bool({'PySide6', 'matplotlib'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0
