import csv

import av
import pytest

from tolgui.cli.main import main

SMALL = "--size 24 --mcs 30 --discard 5"


def same(run, alone):
    means = run.pop("mean_fractions"), run.pop("mean_payoff")
    assert means[0] == pytest.approx(alone.pop("mean_fractions"), rel=1e-12)
    assert means[1] == pytest.approx(alone.pop("mean_payoff"), rel=1e-12)
    assert run == alone


@pytest.mark.parametrize(
    ("flag", "values"),
    [
        ("--threshold ", ["3", "1", "2"]),
        ("--seed ", ["5", "6"]),
        ("--r ", ["1", "4"]),  # the first freezes
        ("--start ", ["DM", "CDL"]),
        ("--neighborhood ", ["moore", "von-neumann"]),
        ("--model reward --mutation 0.01 --set beta=", ["0.2", "1"]),
    ],
)
def test_each_run_is_the_one_that_its_settings_give_alone(call, flag, values):
    runs = call(f"compare {SMALL} {flag}{','.join(values)}")["runs"]
    for run, value in zip(runs, values, strict=True):
        same(run, call(f"run {SMALL} {flag}{value}"))


def test_from_a_session_and_on_from_a_saved_comparison(call):
    call(f"run {SMALL} --save start.tolgui")
    call("compare --from start.tolgui --gamma 0.1,0.6 --mcs 10 --save both.tolgui")
    runs = call("compare --from both.tolgui --mcs 10")["runs"]
    for run, gamma in zip(runs, (0.1, 0.6), strict=True):
        alone = call(f"run --from start.tolgui --gamma {gamma} --mcs 20")
        assert (run["mcs"], run["state_sha256"]) == (50, alone["state_sha256"])
    assert main(["compare", "--from", "both.tolgui", "--gamma", "0.2"]) == 2


def test_the_files(call, tmp_path):
    files = "--series s.csv --plot p.svg --log-time --panel g.svg --times 0,7,30 --movie m.mp4"
    runs = call(f"compare {SMALL} --threshold 1,4 {files} --every 10")["runs"]
    rows = list(csv.DictReader((tmp_path / "s.csv").read_text().splitlines()))
    last = {row["threshold"]: float(row["D"]) for row in rows if row["mcs"] == "30"}
    assert last == {"1": runs[0]["fractions"]["D"], "4": runs[1]["fractions"]["D"]}
    grid = (tmp_path / "g.svg").read_text()
    assert grid.count("<image") == 6 and "H = 4" in grid
    assert "H = 4" in (tmp_path / "p.svg").read_text()
    with av.open(tmp_path / "m.mp4") as movie:
        assert len(list(movie.decode(video=0))) == 4


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--r 3", "got none"),
        ("--r 3,4 --seed 1,2", "got r and seed"),
        ("--seed 1:7:1", "from 2 to 6 values"),
        ("--r 3,3", "3 is repeated"),
        ("--threshold 1,9", "threshold must be"),
        ("--r 3,4 --save cells.png", ".tolgui"),
    ],
)
def test_bad_input_takes_one_line(capsys, words, cause):
    assert main(["compare", *words.split()]) == 2
    said = capsys.readouterr().err
    assert cause in said and said.count("\n") == 1
