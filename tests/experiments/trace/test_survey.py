"""Tracing finds lines whose places are known."""

import math
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.experiments.trace.oracle import AXES, chart_of, island, lobes
from tolgui.experiments.trace.labels import labels

PLACES = list(product(np.linspace(2.01, 4.99, 24), np.linspace(0.005, 0.995, 24)))


def wrongly_drawn(chart, phase, margin):
    """Places drawn in another phase, although no true line is within a share of each axis."""
    around = list(product((-3 * margin, 0, 3 * margin), (-margin, 0, margin)))
    return [
        (r, gamma)
        for r, gamma in PLACES
        if chart.panels[0].phase_at(r, gamma) not in {phase(r + a, gamma + b) for a, b in around}
    ]


@pytest.fixture(scope="module")
def chart():
    return chart_of(lobes)


def test_every_phase_is_found_and_drawn_where_it_is(chart):
    assert chart.finished
    assert chart.phases == ["L", "DC", "DM", "DCL", "DCM", "DCML"]
    assert wrongly_drawn(chart, lobes, 0.02) == []


def test_each_line_is_whole_and_of_its_kind(chart):
    kinds = {
        frozenset((line.left, line.right)): [stroke.kind for stroke in line.strokes]
        for line in chart.panels[0].lines
    }
    assert kinds[frozenset(("DM", "DCL"))] == ["discontinuous"]
    assert kinds[frozenset(("DC", "DCL"))] == ["continuous"]
    assert len(kinds) == len(chart.panels[0].lines)


def test_points_reach_the_precision_and_rows_describe_them(chart):
    rows = chart.rows()
    assert list(rows[0]) == chart.columns()
    assert max(row["error"] for row in rows if row["kind"] != "unresolved") <= 0.01
    straight = [row["r"] for row in rows if {row["below"], row["above"]} == {"DC", "DCL"}]
    assert straight == pytest.approx([3.6] * len(straight), abs=0.025)


def test_a_curved_line_gets_more_points_than_a_straight_one():
    [curved], [straight] = (
        chart_of(phase, scan=5, noise=0).panels[0].lines
        for phase in (island, lambda r, _: "C" if r > 3.3 else "D")
    )
    assert len(straight.marks) == 5
    assert len(curved.marks) >= 10
    radii = [math.hypot((r - 3.4) / 3, gamma - 0.45) for r, gamma in curved.strokes[0].path]
    assert radii == pytest.approx([0.22] * len(radii), abs=0.01)


def test_an_island_leaves_a_hole():
    chart = chart_of(island)
    assert [(one.phase, len(one.rings)) for one in chart.panels[0].regions] == [("C", 1), ("D", 2)]
    assert wrongly_drawn(chart, island, 0.02) == []


def test_no_transition_is_an_answer():
    chart = chart_of(lambda *_: "D")
    assert str(chart) == "No transition; phases D"
    assert chart.panels[0].phase_at(3, 0.5) == "D"


def test_a_narrow_region_is_named_from_outside(chart):
    [panel] = chart.panels
    placed = labels(panel, AXES, lambda name: (0.03 * len(name), 0.045))
    found = {one.phase: one for one in placed}
    assert found["DC"].points_to is None
    assert panel.phase_at(*found["DC"].at) == "DC"
    assert panel.phase_at(*found["DCML"].points_to) == "DCML"
    assert panel.phase_at(*found["DCML"].at) != "DCML"


@settings(max_examples=10, deadline=None, derandomize=True)
@given(st.lists(st.tuples(st.floats(2, 5), st.floats(0, 1)), min_size=2, max_size=4))
def test_regions_fill_the_plane_once_whatever_the_lines(centres):
    def nearest(r, gamma):
        distances = [math.hypot((r - x) / 3, gamma - y) for x, y in centres]
        return "CDLM"[distances.index(min(distances))]

    [panel] = chart_of(nearest, scan=5).panels
    area = 0
    for ring in (ring for region in panel.regions for ring in region.rings):
        x, y = np.array(ring).T
        area += (x * np.roll(y, -1) - y * np.roll(x, -1)).sum() / 2
    assert area == pytest.approx(3, rel=1e-3)
