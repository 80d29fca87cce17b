import numpy as np
import pytest

from tests.experiments.sweep.helpers import compute_inline, made_up
from tolgui.experiments.sweep.chart import Chart
from tolgui.experiments.sweep.diagram import Diagram, load_diagram
from tolgui.experiments.sweep.driver import run_sweep
from tolgui.experiments.sweep.plan import Sweep
from tolgui.experiments.sweep.transitions import boundaries, fades
from tolgui.figures.diagram import SweepPlot

PLANE = {"r": "2:4:0.5", "gamma": "0:1:0.25", "refine": 2}


@pytest.fixture
def mapped(monkeypatch, tmp_path):
    def diagram_of(shares, **grid):
        compute_inline(monkeypatch, made_up(shares))
        run_sweep(Sweep(**grid), tmp_path / "map")
        return load_diagram(tmp_path / "map", 0)

    return diagram_of


def depth(values):
    """How far a point is beyond a slanted line."""
    return max(values["r"] - 2.63 - 0.7 * values["gamma"], 0)


def jump(values):
    return {"D": 0.3, "M": 0.4, "C": 0.3 + 0.1 * depth(values) if depth(values) else 0}


def test_refinement_finds_the_whole_boundary_with_few_points(mapped):
    diagram = mapped(jump, **PLANE)
    truth = [[depth({"r": r, "gamma": g}) > 0 for g in diagram.axes[1]] for r in diagram.axes[0]]
    assert np.array_equal(diagram.regions == diagram.phases.index("DCM"), truth)
    assert len(diagram.rows) < 0.45 * 17 * 17


def test_refinement_follows_a_tongue_between_grid_points(mapped):
    def tongue(values):
        inside = values["r"] < 2.2 or (abs(values["gamma"] - 0.375) < 0.03 and values["r"] < 3.6)
        return {"D": 0.5, "M" if inside else "C": 0.5}

    diagram = mapped(tongue, **PLANE)
    assert diagram.phases[diagram.regions[diagram.cell_at(3.5, 0.375)]] == "DM"


@pytest.mark.parametrize(
    ("shares", "kind"),
    [
        (lambda v: {"D": 0.3, "M": 0.3, "C": 0.4 * depth(v)}, "continuous"),
        (lambda v: {"D": 0.3, "M": 0.3, "C": 0.6 * depth(v) ** 0.58}, "continuous"),
        (jump, "discontinuous"),
        (lambda v: {"D": 0.3, "C": 0.4, "M" if depth(v) else "L": 0.3}, "discontinuous"),
    ],
)
@pytest.mark.parametrize("grid", [PLANE, {"r": "2:4:0.5", "refine": 3}])
def test_the_kind_of_a_transition(mapped, shares, kind, grid):
    diagram = mapped(shares, **grid)
    [line] = boundaries(diagram)
    assert line.kind == kind
    gamma = 0.15 if diagram.flat else line.path[:, 1]
    assert abs(line.path[:, 0] - 2.63 - 0.7 * gamma).max() < 0.125


def test_nothing_lies_between_two_whole_numbers(mapped):
    diagram = mapped(
        lambda v: {"D": 0.5, "M" if v["threshold"] < 3 else "C": 0.5}, threshold="1:4:1"
    )
    assert boundaries(diagram) == []
    assert not any(left <= 2.5 <= right for _, left, right in diagram.stretches())
    [axes] = SweepPlot([diagram]).figure().axes
    assert [text.get_text() for text in axes.get_xticklabels()] == ["1", "2", "3", "4"]


def test_mutation_is_no_phase_and_makes_no_line(mapped):
    def shares(values):
        return dict.fromkeys("CDLM", 0.25) if values["mutation"] else {"D": 0.5, "M": 0.5}

    diagram = mapped(shares, r="2,3", mutation="0,0.01", refine=2)
    assert (len(diagram.rows), diagram.phases, boundaries(diagram)) == (4, ["DM"], [])
    assert "Nothing dies out" in diagram.summary(diagram.rows[1])[-1]
    assert "Nothing dies out" in SweepPlot([diagram]).caption


def test_one_point_cannot_tell():
    assert fades([0.3], [0], 0.1) is None
    assert fades([0.01], [0], 0.1)


def test_the_chart_keeps_every_point_in_its_region(mapped):
    def island(values):
        inside = (values["r"] - 3) ** 2 + (2 * values["gamma"] - 1) ** 2 < 0.4
        return {"D": 0.5, "M" if inside else "C" if values["r"] > 3.1 else "L": 0.5}

    diagram = mapped(island, **PLANE)
    chart = Chart(diagram, 400)
    pixels = np.minimum((diagram.positions - [2, 0]) / [2, 1] * 400, 399).astype(int)
    shown = [diagram.phases[code] for code in chart.regions[tuple(pixels.T)]]
    assert shown == [row.phase for row in diagram.rows]
    names = {phase: (x, y) for phase, x, y in chart.names}
    assert names.keys() == {"DC", "DL", "DM"}
    assert names["DM"] == pytest.approx((3, 0.5), abs=0.06)


def test_a_diagram_can_be_drawn_at_any_stage(mapped):
    whole = mapped(jump, **PLANE)
    for rows in ([], whole.rows[:1], whole.rows[::7]):
        chart = Chart(Diagram(whole.sweep, 0, rows), 50)
        assert np.isfinite(chart.values("D")).any() == bool(rows)
        assert (chart.regions >= 0).any() == bool(rows)
