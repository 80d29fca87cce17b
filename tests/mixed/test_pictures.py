import csv

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from tests.mixed.reference import FIG_1A, FIG_1B, MOOR, C, D, L, M, game
from tolgui.figures.simplex import draw_scene, portrait_rows
from tolgui.files.outputs import write_csv
from tolgui.mixed import geometry, scene
from tolgui.mixed.faces import faces_of
from tolgui.mixed.flow import Flow
from tolgui.mixed.portrait import portrait

DCM, DML, FACES = (C, D, M), (D, L, M), faces_of(FIG_1A.model)
NET, COLORBLIND = geometry.layout(4, FACES), FIG_1A.model.palette("colorblind")


@pytest.fixture(scope="module")
def fig_1a():
    return portrait(Flow(FIG_1A, 5))


def test_fig_1a_has_one_limit_cycle_that_loners_can_invade(fig_1a):
    [cycle] = fig_1a.cycles
    assert (cycle.face, cycle.kind, cycle.stable) == (DCM, "limit cycle", True)
    assert cycle.invaders == [L]
    assert cycle.invasion[L] == pytest.approx(
        1 - 0.7523, abs=1e-3
    )  # σ less the cycle's mean payoff


def test_fig_1b_has_no_cycle_and_the_moor_a_heteroclinic_one():
    assert portrait(Flow(FIG_1B, 5)).cycles == []
    [cycle] = portrait(Flow(MOOR, 5)).cycles
    assert (cycle.face, cycle.kind, cycle.invaders) == (DCM, "heteroclinic cycle", [])


def test_an_unstable_cycle_is_found_and_runs_forwards():
    flow = Flow(game(r=2.4, gamma=0.347, threshold=0, lone_rule="no-synergy"), 3)
    [cycle] = [cycle for cycle in portrait(flow).cycles if not cycle.stable]
    velocity = cycle.path * flow.growth(cycle.path)
    assert ((np.diff(cycle.path, axis=0) * velocity[:-1]).sum(axis=1) > 0).all()


def test_flow_lines_stay_on_their_face_and_follow_the_flow(fig_1a):
    flow = Flow(FIG_1A, 5)
    for face, lines in fig_1a.lines.items():
        assert len(lines) >= 4
        for line in lines:
            middles, steps = (line[1:] + line[:-1]) / 2, np.diff(line, axis=0)
            velocity = middles * flow.growth(middles)
            lengths = np.linalg.norm(steps, axis=1) * np.linalg.norm(velocity, axis=1)
            assert geometry.lies_on(face, line)
            assert np.median((steps * velocity).sum(axis=1) / lengths) > 0.999


def test_edges_run_round_the_cycle_of_c_d_and_l(fig_1a):
    whole = {tuple(edge.argmax(axis=1)) for edge in fig_1a.edges if (edge.max(axis=1) == 1).all()}
    assert whole == {(0, 1), (1, 2), (2, 0), (3, 0)}


def test_a_point_on_an_edge_is_filled_only_in_the_face_where_it_is_stable(fig_1a):
    alliance = next(point for point in fig_1a.points if point.phase == "DM")
    areas = [shape for shape in scene.net(fig_1a).shapes if isinstance(shape, scene.Area)]

    def colors(face):
        place = NET.place(face, alliance.vector)
        return [a.color for a in areas if np.allclose(a.points[1:].mean(axis=0), place)]

    assert colors(DML) == [C, "ink"]
    assert colors(DCM) == ["paper"]


@given(face=st.sampled_from(FACES), weights=st.lists(st.floats(0.01, 1), min_size=3, max_size=3))
def test_a_place_on_the_net_gives_back_its_mix(face, weights):
    fractions = np.zeros(4)
    fractions[list(face)] = np.array(weights) / sum(weights)
    assert NET.mix_at(NET.place(face, fractions)) == pytest.approx(fractions)


@given(turn=st.floats(0, 360), tilt=st.floats(-90, 90))
def test_a_click_in_the_tetrahedron_gives_a_mix_under_the_pointer(turn, tilt):
    corners = geometry.tetrahedron(turn, tilt)
    fractions = geometry.mix_in_tetrahedron(corners, np.array([0.1, -0.05]))
    assert fractions.sum() == pytest.approx(1)
    assert (fractions @ corners)[:2] == pytest.approx([0.1, -0.05])
    assert geometry.mix_in_tetrahedron(corners, np.array([1.0, 1.0])) is None


def test_the_drawing_uses_the_palette_given(fig_1a):
    ax = Figure().subplots()
    draw_scene(ax, scene.net(fig_1a), COLORBLIND)
    assert set(COLORBLIND.colors) <= {to_hex(patch.get_facecolor()) for patch in ax.patches}
    assert sorted(text.get_text() for text in ax.texts if len(text.get_text()) == 1) == [*"CDLMMM"]


def test_rows_hold_the_points_the_cycle_and_the_settings(tmp_path, fig_1a):
    write_csv(tmp_path / "rows.csv", portrait_rows(Flow(FIG_1A, 5), fig_1a))
    rows = list(csv.DictReader((tmp_path / "rows.csv").read_text().splitlines()))
    alliance = next(row for row in rows if row["phase"] == "DM")
    cycle = [float(row["D"]) for row in rows if row["object"] == "limit cycle"]
    assert (alliance["within_DML"], alliance["invaded_by"]) == ("stable", "C")
    assert (min(cycle), max(cycle)) == pytest.approx((0.183, 0.922), abs=5e-4)
    assert {row["lone_rule"] for row in rows} == {"loner"}
