"""The Lattice workspace with other models than the paper's."""

import itertools
import math

import numpy as np
import pytest
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QTextBrowser

from tests.gui.driver import press
from tolgui import Simulation
from tolgui.base.errors import InputError
from tolgui.gui.common.theme import theme
from tolgui.gui.help import show_help
from tolgui.gui.lattice.workspace import example_of
from tolgui.model.catalog import BUILT_IN
from tolgui.model.model import Model
from tolgui.model.palette import PALETTE_LABELS

AWKWARD = Model.parse("""
format = 1
[parameters]
a = { default = 1, min = 0, max = 9, label = "<b>Gain & loss" }
[strategies.Mix]
label = "<i>One & only"
payoff = "1 / a"
[strategies.B]
payoff = "n_B"
[lines]
"{a}" = "a"
""")


def open_small(app, model):
    app.lattice.open_model(Model.load(model))
    app.settle()
    app.keys("Space")
    return app.set(size="48x32")


@pytest.mark.parametrize("name", BUILT_IN[1:])
def test_a_built_in_model_opens_on_its_example_and_can_be_undone(app, name):
    model, before, cells = Model.load(name), app.controller.settings, app.cells()
    app.lattice.open_model(model)
    snapshot = app.settle()
    assert (snapshot.settings, snapshot.running) == (example_of(model), True)
    fields = app.lattice.parameters.fields
    assert {name: one.value() for name, one in fields.items()} == snapshot.settings.values()
    app.lattice.charts.redraw()
    assert [one.text().split()[0] for one in app.lattice.charts.legend.entries] == [
        *model.strategies
    ]
    assert len(app.lattice.charts.fractions.curves) == len(model.strategies)
    app.keys("Space", "Ctrl+Z")
    assert (app.controller.settings, (app.cells() == cells).all()) == (before, True)
    assert {name: one.value() for name, one in fields.items()} == before.values()


def test_eight_inks_paint_by_their_keys_and_fit_a_small_screen(app):
    model = open_small(app, "tolerance-levels").settings.model
    app.enter(app.lattice.paint.size_field, "5")
    for place, code in enumerate(model.order):
        app.keys(str(place + 1))
        app.drag(cell := (16, 3 + 6 * place))
        assert app.cells()[cell] == code
        shown = app.canvas.viewport().grab().toImage().pixelColor(app.pixel(cell))
        assert shown == QColor(theme().colors(model).colors[code])
    assert not app.lattice.docks["Paint"].widget().verticalScrollBar().maximum()
    assert app.window.minimumSizeHint().width() <= 1280


@pytest.mark.parametrize("palette", PALETTE_LABELS)
@pytest.mark.parametrize("appearance", ["light", "dark"])
def test_eight_curves_differ_from_each_other_and_from_the_background(qapp, palette, appearance):
    try:
        theme().set_appearance(appearance)
        lines = map(theme().line_color, Model.load("tolerance-levels").palette(palette).colors)
        colors = [color.getRgb() for color in (*lines, theme().background)]
    finally:
        theme().set_appearance("system")
    assert min(itertools.starmap(math.dist, itertools.combinations(colors, 2))) > 60


def test_a_strategys_letter_is_its_key_unless_a_tool_has_it(app):
    open_small(app, "reward")
    app.keys("C", "R")
    assert str(app.lattice.paint.ink().mix) == "C"
    assert app.lattice.pointer.actions["Rectangle"].isChecked()
    app.keys("3")
    assert str(app.lattice.paint.ink().mix) == "R"


def test_changed_payoffs_are_an_event_that_can_be_rewound(app):
    old = app.controller.settings.model
    new = Model.parse(old.text.replace('payoff = "sigma"', 'payoff = "sigma + 1"'))
    app.set(r=3)
    app.run_to(20)
    app.lattice.apply_model(new)
    snapshot = app.run_to(30)
    headless = Simulation(size=(60, 40), r=3)
    headless.run(20)
    headless.update(model=new)
    headless.run(10)
    assert (app.cells() == headless.cells).all()
    assert (snapshot.settings.model, [mark.mcs for mark in snapshot.marks]) == (new, [20])
    app.enter(app.lattice.stage.timeline.time, "10")
    assert app.at_rest().settings.model == app.controller.settings.model == old
    assert app.run_to(30).settings.model == new
    assert (app.cells() == headless.cells).all()


def test_variations_are_folded_away_unless_in_force(app):
    panel = app.lattice.parameters
    assert not panel.fields["mutation"].isVisible()
    panel.variations.trigger()
    app.set(start="C", mutation=0.01)
    panel.changed.emit("groups", "own")
    panel.variations.trigger()
    assert panel.fields["mutation"].isVisible()
    app.drag((3, 3))
    assert len(app.run_to(5).inspection.groups) == 1
    assert len(np.unique(app.cells())) == 4
    assert "nothing dies out at μ = 0.01" in app.lattice.status.text()
    assert "own group" in app.lattice.status.text()


def test_a_models_words_stay_text_and_its_faults_change_nothing(app):
    open_small(app, AWKWARD)
    app.set(start="Mix")
    app.drag((3, 3))
    app.wait(lambda: "&lt;i&gt;One &amp; only" in app.lattice.inspector.text())
    app.lattice.charts.redraw()
    assert app.lattice.charts.levels["{a}"].label.toPlainText() == "{a}"
    assert not app.lattice.paint.ink().settled
    show_help(app.window, AWKWARD)
    (page,) = app.window.findChildren(QTextBrowser)
    assert "<b>Gain & loss" in page.toPlainText()
    page.window().close()
    assert app.set(a=0).settings["a"] == 1
    assert "payoff of Mix is not finite" in app.bubbles()[0]
    with pytest.raises(InputError, match="not finite"):
        app.lattice.apply_model(Model.parse(AWKWARD.text.replace("1 / a", "1 / (a - 1)")))
    assert app.settle().settings.model == AWKWARD


def test_templates_and_resizing_offer_the_models_strategies(app):
    model = open_small(app, "peer-punishment").settings.model
    app.in_dialog(app.lattice.edits.resize.trigger, "Resize")

    def use(dialog):
        app.wait(lambda: not dialog.preview.pixmap().isNull())
        press(dialog, "Use as Start")

    app.in_dialog(app.lattice.edits.templates.trigger, use)
    snapshot, example = app.settle(), model.example("invasion")
    wanted = {*model.members(example["inner"]), *model.members(example["outer"])}
    assert (snapshot.has_regions, set(np.unique(app.cells()))) == (True, wanted)
