"""What worked under release 1.0 gives the same results, trajectories included."""

import json
from pathlib import Path

import pytest

from tests.released_program import PARTS, SUMMARY, command, fields
from tolgui import Simulation

SAMPLES = Path(__file__).parent / "samples"
RESULTS = json.loads((SAMPLES / "results-1.0.json").read_text("utf-8"))


def differences(old, new, place=""):
    """A mapping may have gained keys."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old:
            yield from differences(old[key], new.get(key, "missing"), f"{place}/{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for number, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, f"{place}/{number}")
    elif new != (pytest.approx(old, rel=1e-6, abs=1e-9) if isinstance(old, float) else old):
        yield place, old, new


def numbers(value):
    """As JSON holds it, with the numbers of a CSV row as numbers."""

    def read(row):
        return {k: float(v) if isinstance(v, str) and _is_number(v) else v for k, v in row.items()}

    return json.loads(json.dumps(value, default=lambda _: "any"), object_hook=read)


def _is_number(text):
    return len(text) < 30 and text.lstrip("-").replace(".", "", 1).replace("e-", "", 1).isdigit()


@pytest.mark.parametrize("name", PARTS)
def test_a_program_for_the_first_release(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert list(differences(numbers(RESULTS[name]), numbers(PARTS[name]()))) == []


def test_a_rewound_session_of_the_first_release_replays_its_future():
    resumed = fields(Simulation.load(SAMPLES / "session-1-rewound.tolgui").run(40), SUMMARY)
    assert list(differences(RESULTS["one_lattice"]["resumed"], resumed)) == []


def test_an_invasion_of_the_first_release_ends_as_it_did(monkeypatch):
    monkeypatch.chdir(SAMPLES)
    printed = command("invade --from session-1-invasion.tolgui --replicas 2 --workers 1")
    assert list(differences(RESULTS["invading"]["command"], printed)) == []
