"""A program that uses what the manual of release 1.0 describes, and nothing else.

Run under that release in an empty folder, it printed samples/results-1.0.json, and wrote the
samples session-1-invasion and session-1-rewound.
"""

import contextlib
import csv
import io
import json
from pathlib import Path

import numpy as np

import tolgui
from tolgui import Simulation, Strategy
from tolgui.cli.main import main  # the `tolgui` command, without the wait for a new process

SUMMARY = "mcs engine seed fractions phase state_sha256 mean_fractions mean_payoff"
CONTEST = {"inner": "C", "outer": "L", "r": 2.5, "size": 32, "settle": 4}


def fields(result, names):
    return {name: getattr(result, name) for name in names.split()}


def command(line):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        assert main([*line.split(), "--json"]) == 0
    return json.loads(printed.getvalue())


def last_row(name):
    return list(csv.DictReader(Path(name).read_text("utf-8").splitlines()))[-1]


def one_lattice():
    lattice = Simulation(
        r=3.6,
        gamma=0.1,
        threshold=3,
        sigma=0.9,
        lone_rule="loner",
        noise=0.4,
        size=(30, 24),
        neighborhood="moore",
        start={"D": 0.1, "M": 0.9},
        seed=7,
        engine="exact",
        threads=1,
    )
    lattice.run(10)
    lattice.update(r=4.0, neighborhood="von-neumann")
    lattice.paint(np.full((5, 5), Strategy.L), x=28, y=3)
    lattice.close_walls(np.indices((24, 30))[1] // 10)
    lattice.run(10)
    lattice.open_walls()
    lattice.update(gamma=0.2)
    summary = lattice.run(10, discard=5)
    lattice.export_series("api.csv")
    lattice.export_cells("cells.npy")
    lattice.export_panel("panel.svg", times=[0, 10, 20])
    options = {
        "every": 5,
        "fps": 12,
        "movie_size": 60,
        "overlays": "all",
        "crop": "0,0,9,9",
        "palette": "paper",
    }
    result = fields(lattice, "mcs parameters engine fractions mean_payoff phase") | {
        "summary": fields(summary, SUMMARY),
        "payoffs": lattice.payoffs[0].tolist(),
        "history": {name: column[-3:].tolist() for name, column in lattice.history.items()},
        "series": last_row("api.csv"),
        "frames": lattice.export_movie("movie.gif", first=5, last=20, **options),
        "from cells": fields(Simulation(cells=lattice.cells, r=3).run(3), SUMMARY),
        "from an array": fields(Simulation.load("cells.npy", r=3).run(3), SUMMARY),
        "codes": {one.name: int(one) for one in Strategy},
    }
    lattice.seek(5)
    lattice.save("rewound.tolgui")
    return result | {"resumed": fields(Simulation.load("rewound.tolgui").run(40), SUMMARY)}


def trajectories():
    """Of both engines: busy, nearly frozen, in blocks, without noise, and under every rule."""
    cases = (
        {"size": 64},
        {"size": (131, 77), "neighborhood": "moore", "r": 4, "threshold": 3, "start": "DM"},
        {"size": 96, "start": "M=300,C=1,D=1", "r": 3.3},
        {"size": 48, "noise": 0, "gamma": 0, "lone_rule": "loner"},
        {"size": 48, "noise": 0.01, "r": 3.9, "start": "CD", "lone_rule": "synergy", "seed": 2**62},
        {"size": (700, 660), "r": 3, "sigma": 0.8},
    )
    return [
        Simulation(engine=engine, **case).run(60).state_sha256
        for engine in ("exact", "vector")
        for case in cases
    ]


def running():
    first = command("run --size 64 --engine vector --start DM --r 3,5 --mcs 9 --save a.tolgui")
    second = command("run --from a.tolgui --lone-rule synergy --mcs 9 --series s.csv --every 2")
    with np.load("a.tolgui") as session:
        contents = json.loads(session["session.json"])
        defectors = int((session["cells"] == contents["legend"]["D"]).sum())
        shapes = {name: list(session[name].shape) for name in session.files if "." not in name}
    stored = {name: contents[name] for name in contents if name not in ("version", "written_by")}
    return [first, second, last_row("s.csv"), defectors, shapes, stored]


def invading():
    front = tolgui.invade(replicas=2, workers=1, **CONTEST)
    assert isinstance(front, tolgui.InvasionResult)
    staged = Simulation.invasion(**CONTEST)
    staged.run(2)
    staged.save("invasion.tolgui")
    return {
        "api": fields(front, "winner front_speed front_speed_error") | {"json": front.to_json()},
        "staged": fields(staged.run(10), SUMMARY),
        "command": command("invade --from invasion.tolgui --replicas 2 --workers 1 --series i.csv"),
        "series": last_row("i.csv"),
    }


def mixing():
    orbit = tolgui.solve_mixed(r=3.8, gamma=0.04, threshold=4, group_size=5, start="CDLM")
    assert isinstance(orbit, tolgui.Outcome)
    printed = command("mixed --r 3.8 --gamma 0.04 --threshold 4 --time 500 --series m.csv")
    return {
        "api": fields(orbit, "kind phase mean_fractions mean_payoff period fractions"),
        "command": printed,
        "series": dict.fromkeys(last_row("m.csv"), ...),
    }


def sweeping():
    sweep = tolgui.Sweep("mixed", r="3.6:3.8:0.2", gamma=[0.04], threshold=4)
    tolgui.run_sweep(sweep, "map.sqlite", workers=1, scheduler="")
    tolgui.plot_sweep("map.sqlite", "map.svg", color="payoff")
    printed = command("sweep --resume map.sqlite --csv map.csv --workers 1")
    return {
        "rows": list(tolgui.read_sweep("map.sqlite")),
        "command": dict.fromkeys(printed, ...),
        "csv": last_row("map.csv"),
    }


PARTS = {
    part.__name__: part for part in (one_lattice, trajectories, running, invading, mixing, sweeping)
}

if __name__ == "__main__":
    results = {name: part() for name, part in PARTS.items()}
    print(json.dumps(results, default=lambda _: "any"))
