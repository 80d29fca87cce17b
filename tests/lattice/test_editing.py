import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from tests import reference
from tolgui.base.errors import InputError
from tolgui.lattice.editing import undo
from tolgui.lattice.editing.editor import Editor
from tolgui.lattice.editing.inks import RegionInk, StrategyInk
from tolgui.lattice.editing.prepared import Template, resized
from tolgui.lattice.editing.selection import Selection
from tolgui.lattice.editing.shapes import Box, Brush, figure, stroke
from tolgui.lattice.inspection import inspect
from tolgui.lattice.layouts import LAYOUTS, domain_count, domains, wall_segments
from tolgui.lattice.record import Record
from tolgui.model.model import default_model
from tolgui.model.settings import Settings

C, D, L, M = range(4)  # of the default model
SHAPE = (40, 50)
points = st.tuples(st.integers(-30, 80), st.integers(-30, 80))
brushes = st.builds(Brush, st.integers(1, 14), st.booleans())


def ink(mix, settled=False):
    return StrategyInk(default_model().mix(mix), settled)


def editor_of(start="L", **values):
    return Editor(Record.random(Settings(**{"size": SHAPE[::-1], "start": start} | values)))


def picture(editor):
    lattice = editor.run.lattice
    return (
        *(lattice.read().tobytes(), lattice.regions.tobytes(), lattice.walls_closed),
        *(lattice.counts.tolist(), lattice.mean_payoff, lattice.payoffs().tobytes()),
    )


def rectangle(editor, box, paint):
    editor.draw("Rectangle", figure(box, editor.run.settings.shape, round=False), paint)


@given(points, points, brushes)
def test_a_stroke_is_the_brush_at_every_point_of_the_line(start, end, brush):
    editor = editor_of()
    editor.draw("Line", stroke(start, end, brush, SHAPE), ink("C"))
    expected = np.zeros((200, 200), bool)
    steps = max(abs(end[0] - start[0]), abs(end[1] - start[1]))
    for y, x in np.rint(np.linspace(start, end, steps + 1)).astype(int):
        expected[brush.box((y + 50, x + 50)).spans] |= brush.mask()
    assert ((editor.run.lattice.read() == C) == expected[50:90, 50:100]).all()
    assert ndimage.label(expected, np.ones((3, 3)))[1] == 1


@pytest.mark.parametrize("size, cells", [(1, 1), (2, 4), (3, 5), (5, 21)])
def test_small_round_brushes(size, cells):
    assert Brush(size).mask().sum() == cells


@given(st.builds(Box.between, points, points))
def test_an_ellipse_touches_all_sides_of_its_box(box):
    (stamp,) = figure(Box(0, 0, box.height, box.width), (200, 200), round=True)
    assert stamp.mask.any(axis=0).all()
    assert stamp.mask.any(axis=1).all()
    assert (stamp.mask == stamp.mask[::-1, ::-1]).all()


@given(
    st.lists(
        st.tuples(points, points, brushes, st.sampled_from([ink("D"), ink("CM"), RegionInk(3)])),
        max_size=4,
    ),
    st.sampled_from(["exact", "vector"]),
)
def test_undo_and_redo_restore_everything(gestures, engine):
    editor = editor_of("CDLM", engine=engine)
    states = [picture(editor)]
    for start, end, brush, paint in gestures:
        with editor.gesture("Brush"):
            editor.stamp(stroke(start, end, brush, SHAPE), paint)
            editor.stamp(stroke(end, (20, 20), brush, SHAPE), paint)
        if len(editor.undo_stack.done) == len(states):
            states.append(picture(editor))
    for state in reversed(states):
        assert picture(editor) == state
        editor.undo()
    for state in states:
        assert picture(editor) == state
        editor.redo()


def test_undo_memory_is_bounded(monkeypatch):
    monkeypatch.setattr(undo, "BUDGET", 5000)
    editor = editor_of()
    for _ in range(30):
        rectangle(editor, Box(0, 0, *SHAPE), ink("CDLM"))
    assert 1 < len(editor.undo_stack.done) < 30
    assert editor.undo_stack.nbytes <= 5000


def test_reset_returns_to_what_was_painted_while_paused_and_can_be_undone():
    editor = editor_of("DM")
    editor.run.advance(10)
    rectangle(editor, Box(5, 5, 20, 20), ink("C"))
    rectangle(editor, Box(0, 0, 20, 20), RegionInk(1))
    prepared = picture(editor)
    editor.live = True
    editor.run.advance(10)
    rectangle(editor, Box(0, 0, 9, 9), ink("L"))
    later = picture(editor)
    editor.reset()
    assert (editor.run.mcs, picture(editor)) == (0, prepared)
    editor.undo()
    assert (editor.run.mcs, picture(editor)) == (20, later)


def test_fill_stops_at_other_strategies_and_at_walls():
    editor = editor_of()
    rectangle(editor, Box(0, 20, 40, 1), ink("D"))
    rectangle(editor, Box(30, 0, 10, 50), RegionInk(1))
    editor.fill((3, 3), ink("C"))
    assert editor.run.lattice.counts.tolist() == [30 * 20, 40, 2000 - 640, 0]
    editor.fill((35, 3), ink("M"), whole_region=True)
    assert (editor.run.lattice.read()[30:] == M).all()


def test_a_mix_has_its_proportions_and_a_settled_phase_its_own():
    editor = editor_of(size=300)
    rectangle(editor, Box(0, 0, 300, 300), ink("D=0.3,M=0.7"))
    assert editor.run.lattice.counts[D] / 90_000 == pytest.approx(0.3, abs=0.006)
    rectangle(editor, Box(0, 0, 300, 300), ink("D=0.3,M=0.7", settled=True))
    assert editor.run.lattice.counts[D] / 90_000 == pytest.approx(0.104, abs=0.01)


def test_a_phase_that_does_not_exist_is_not_painted():
    editor = editor_of(r=1.5)
    with pytest.raises(InputError, match="DC phase does not hold"):
        rectangle(editor, Box(0, 0, 9, 9), ink("DC", settled=True))
    assert editor.run.lattice.frozen


def test_a_moved_selection_uncovers_what_it_hid():
    editor = editor_of("CD")
    before, selection = editor.run.lattice.read(), Selection(editor)
    selection.select(Box(2, 3, 4, 6))
    for down, right in ((10, 10), (-14, 34), (22, -24)):  # the second move leaves the lattice
        selection.move(down, right, ink("L"))
    expected = before.copy()
    expected[2:6, 3:9], expected[20:24, 23:29] = L, before[2:6, 3:9]
    assert (editor.run.lattice.read() == expected).all()
    assert len(editor.undo_stack.done) == 3


def test_paste_flip_and_rotate():
    editor = editor_of("CD")
    before, selection = editor.run.lattice.read(), Selection(editor)
    selection.select(Box(0, 0, 3, 7))
    selection.paste(selection.copy("cells"), (20, 20))
    selection.transform("Rotate clockwise", ink("L"))
    selection.transform("Flip left to right", ink("L"))
    before[17:24, 19:22] = before[:3, :7].T
    assert (editor.run.lattice.read() == before).all()


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_template_gives_each_domain_its_ink(layout):
    inks = [ink(letter) for letter in "CDL"[: domain_count(layout, 3)]]
    state = Template(layout, inks).state(Settings(size=(60, 40)))
    assert (state.cells() == state.regions()).all()
    assert len(np.unique(state.cells())) == len(inks)
    assert state.walls_closed


def test_wall_segments_outline_a_square():
    segments = wall_segments(domains("square", (8, 8))).tolist()
    assert sorted(segments) == [[2, 2, 2, 6], [2, 2, 6, 2], [2, 6, 6, 6], [6, 2, 6, 6]]


def test_resizing_keeps_the_content():
    state = Template("disc", [ink("CD"), ink("M")]).state(Settings(size=20))
    grown = resized(state, (31, 40), "centre", ink("L"))
    assert (grown.cells() == L).sum() == 31 * 40 - 400
    doubled, tiled = (resized(state, (40, 40), how, ink("L")) for how in ("stretch", "repeat"))
    assert (doubled.cells()[::2, 1::2] == state.cells()).all()
    assert (tiled.regions() == np.tile(state.regions(), (2, 2))).all()
    assert (
        resized(resized(state, (30, 40), "centre", ink("L")), (20, 20), "centre", ink("L")) == state
    )


@pytest.mark.parametrize("neighborhood", ["von-neumann", "moore"])
def test_the_inspector_adds_up_to_the_payoff(neighborhood):
    lattice = editor_of("CDLM", neighborhood=neighborhood).run.lattice
    expected = reference.payoffs(lattice.read(), lattice.settings)
    for y, x in ((0, 0), (39, 49), (7, 1), (20, 20)):
        found = inspect(lattice, y, x)
        assert found.payoff == pytest.approx(expected[y, x])
        assert all(group.taking_part[M] == (group.members[D] < 2) for group in found.groups)
