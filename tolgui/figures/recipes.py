"""The traces and sweeps behind the figures of the paper, at each quality."""

from collections.abc import Mapping
from typing import Any

from tolgui.experiments.sweep.plan import Sweep
from tolgui.experiments.trace.plan import Trace
from tolgui.model.settings import Game

SIMPLEX_GAMES = {
    "a": Game.well_mixed(threshold=2, r=3.5, gamma=0.6),
    "b": Game.well_mixed(threshold=4, r=3.8, gamma=0.04),
}
_SWEEPS: Mapping[str, Mapping[str, Any]] = {
    "quick": {"size": 200, "mcs": 2000, "replicas": 2, "retries": 2, "engine": "vector"},
    "paper": {"size": 400, "mcs": 6000, "replicas": 3, "retries": 2, "engine": "vector"},
}
_TRACES: Mapping[str, Mapping[str, Any]] = {
    "quick": {"precision": 0.04, "scan": 13},
    "paper": {"precision": 0.01, "scan": 13},
}


def plans_of(number: int, quality: str) -> dict[str, Sweep | Trace]:
    """By the name of the series. Figs. 1 and 5 need none, and Figs. 6 and 7 share theirs."""
    effort, fine = _SWEEPS[quality], quality == "paper"
    match number:
        case 2:  # a well-mixed game is degenerate at r = 2 and at r = G, and any game at γ = 0
            plane: dict[str, Any] = {"r": "2.05:4.95", "gamma": "0.005:0.7", "threshold": "2,4"}
            plane |= {"precision": 0.002 if fine else 0.01, "scan": 17 if fine else 13}
            return {"well-mixed": Trace("mixed", **plane)}
        case 3:
            line: dict[str, Any] = {"r": f"2.05:4.95:{0.025 if fine else 0.05}", "gamma": 0.04}
            return {
                "with M": Sweep("mixed", threshold="1:4:1", **line),
                "without M": Sweep("mixed", start="CDL", **line),
            }
        case 4:
            return {
                "lattice": Trace(r="2:5", gamma="0.02:1", threshold="1,2,3,4", **_TRACES[quality])
            }
        case 6 | 7:
            line = {"r": "2.2:5:0.1", "gamma": 0.04, "refine": int(fine), **effort}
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
