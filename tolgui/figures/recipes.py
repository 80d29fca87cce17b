"""The sweeps behind the figures of the paper, at each quality."""

from collections.abc import Mapping
from typing import Any

from tolgui.experiments.sweep.plan import Sweep
from tolgui.mixed.outcome import DEFAULT_GAME

SIMPLEX_GAMES = {
    "a": DEFAULT_GAME.updated({"threshold": 2, "r": 3.5, "gamma": 0.6}),
    "b": DEFAULT_GAME.updated({"threshold": 4, "r": 3.8, "gamma": 0.04}),
}
_EFFORT: Mapping[str, Mapping[str, Any]] = {
    "quick": {"size": 200, "mcs": 2000, "replicas": 2, "retries": 2, "engine": "vector"},
    # The retries lead from 400² and 20,000 MCS to 6400² and 100,000 MCS.
    "paper": {"size": 400, "mcs": 20_000, "replicas": 10, "retries": 5},
}
# A well-mixed game is degenerate at r = 2 and at r = G, and any game at γ = 0.
_MIXED_R = "2.05:4.95:0.1"
_MIXED_GAMMA = "0.005,0.02,0.04,0.07,0.1,0.15,0.2,0.25,0.3,0.35,0.4,0.45,0.5,0.55,0.6,0.7"
_LATTICE_GAMMA = "0.01,0.05,0.13,0.25,0.4,0.55,0.7,0.85,1"


def sweeps_of(number: int, quality: str) -> dict[str, Sweep]:
    """By the name of the series. Figs. 1 and 5 need none, and Figs. 6 and 7 share theirs."""
    effort, fine = _EFFORT[quality], quality == "paper"
    match number:
        case 2:
            plane = {"r": _MIXED_R, "gamma": _MIXED_GAMMA, "refine": 4 if fine else 2}
            return {"well-mixed": Sweep("mixed", threshold="2,4", **plane)}
        case 3:
            line = {"r": f"2.05:4.95:{0.025 if fine else 0.05}", "gamma": 0.04}
            return {
                "with M": Sweep("mixed", threshold="1:4:1", **line),
                "without M": Sweep("mixed", start="CDL", **line),
            }
        case 4:
            plane = {"r": f"2:5:{0.15 if fine else 0.3}", "gamma": _LATTICE_GAMMA}
            if not fine:  # a second retry would double the time, and settle one doubt in four
                effort = {**effort, "retries": 1}
            return {"lattice": Sweep(threshold="1:4:1", refine=2 + fine, **plane, **effort)}
        case 6 | 7:
            line = {"r": f"2.2:5:{0.05 if fine else 0.1}", "gamma": 0.04, **effort}
            return {
                "with M": Sweep(threshold="1:4:1", **line),
                "without M": Sweep(start="CDL", **line),
            }
        case 8:
            line = {"r": "2.5:5:0.5", "gamma": 0.1, "threshold": "0:8:1"}
            return {
                "lattice": Sweep(neighborhood="moore", **line, **effort),
                "well-mixed": Sweep("mixed", group_size=9, **line),
            }
    return {}
