import csv
import json
from pathlib import Path

import numpy as np
import pytest

from tests.files.movies import decode
from tolgui.cli.main import main
from tolgui.experiments.invasion.replicas import invade
from tolgui.experiments.invasion.setup import Invasion
from tolgui.files.movie.options import MovieOptions
from tolgui.files.movie.recorder import render_movie
from tolgui.files.session import read_session
from tolgui.files.session_writer import write_session
from tolgui.lattice.record import Record
from tolgui.lattice.run import Run
from tolgui.lattice.state import State
from tolgui.model.settings import Settings

DUEL = "invade --inner C --outer L --r 1,5 --size 32 --settle 4 --replicas 2"


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def result_of(command, capsys, status=0):
    assert main([*command.split(), "--json"]) == status
    return json.loads(capsys.readouterr().out)


def test_the_command_gives_what_python_gives(capsys):
    setup = Invasion(settings=Settings(r=1.5, size=32), inner="C", outer="L", settle=4)
    result = result_of(DUEL, capsys)
    assert result == json.loads(json.dumps(invade(setup, 2).to_json()))
    assert result["winner"] == "outer" and result["front_speed"] > 0
    assert main(DUEL.split()) == 0
    assert "L (outer) wins" in capsys.readouterr().out


def test_files_show_the_first_replica_and_change_no_result(capsys):
    files = "--movie m.gif --every 3 --movie-size 64 --save s.tolgui --series t.csv --plot f.svg"
    result = result_of(f"{DUEL} {files} --panel p.svg --times 0,4", capsys)
    assert (
        result
        == result_of(DUEL, capsys)
        == result_of("invade --from s.tolgui --replicas 2", capsys)
    )
    frames = decode(Path("m.gif"))
    assert len(frames) == (4 + result["replicas"][0]["mcs"]) // 3 + 1
    render_movie(read_session(Path("s.tolgui")), "n.gif", MovieOptions(every=3, movie_size=64))
    np.testing.assert_array_equal(frames, decode(Path("n.gif")))
    first, *_, last = csv.DictReader(Path("t.csv").read_text().splitlines())
    assert (first["inner_share"], last["inner_share"], last["replica"]) == ("0.5", "0.0", "1")
    assert "<svg" in Path("f.svg").read_text() and "<svg" in Path("p.svg").read_text()


def test_a_layout_file_gives_regions_and_from_gives_parameters_too(capsys):
    regions = np.zeros((20, 40), np.uint8)
    regions[4:15, 10:25] = 2
    state = State.of(Settings(r=1.25), np.zeros_like(regions), regions)
    write_session(Path("s.tolgui"), Run(Record.from_prepared(state)).record())
    for flag, r in (("--layout", 2.7), ("--from", 1.25)):
        command = f"invade --inner C --outer L --mcs 5 --replicas 1 {flag} s.tolgui"
        used = result_of(command, capsys)["settings"]
        assert (used["size"], used["layout"], used["r"]) == ([40, 20], "painted", r)
    assert main([*command.split(), "--size", "50"]) == 2


def test_another_model_starts_from_its_example_and_its_session_remembers_it(capsys):
    brief = "--size 48 --settle 2 --mcs 3 --replicas 1"
    first = result_of(f"invade --model reward --set beta=0.3 {brief} --save s.tolgui", capsys)
    used = first["settings"]
    assert (used["model"], used["beta"], used["r"], used["outer"]) == ("reward", 0.3, 3.9, "DR")
    assert result_of("invade --from s.tolgui --replicas 1", capsys) == first
    other = result_of("invade --from s.tolgui --model pool-punishment --replicas 1", capsys)
    assert (other["settings"]["outer"], other["settings"]["mcs"]) == ("DO", 3)


def test_no_contest_is_a_failure_that_says_why(capsys):
    result = result_of("invade --size 24 --r 2.2 --replicas 2 --panel p.png", capsys, status=1)
    assert (result["winner"], result["front_speed"], result["contests"]) == ("undecided", None, 0)
    assert "larger lattice" in result["summary"] and not Path("p.png").exists()


@pytest.mark.parametrize(
    "flags, cause",
    [
        ("--inner DM", "must differ"),
        ("--model reward --inner DM", "inner must name each of"),
        ("--layout ring", "band, halves"),
        ("--replicas 0", "replicas must be from 1"),
        ("--movie m.avi", ".mp4"),
        ("--panel p.png --times=-301", "-300 or later"),
        ("--panel p.png --plot p.png", "must name different files"),
        ("--plot f.txt", ".pdf"),
        ("--fps 0", "fps must be"),
    ],
)
def test_bad_input_is_one_line_and_writes_nothing(capsys, flags, cause):
    assert main(["invade", *flags.split()]) == 2
    out, err = capsys.readouterr()
    assert not out and cause in err and err.count("\n") == 1
    assert not list(Path().iterdir())
