"""The model chooser and editor. Neither asks a question, so nothing here can block."""

import numpy as np
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest

from tests.gui.driver import LEFT, PLAIN
from tests.mixed.reference import HAWK_DOVE
from tolgui.model import catalog
from tolgui.model.model import Model, default_model

COSTLIER = ") - gamma", ") - 9 * gamma"


def chooser_of(app):
    return app.window.models.actions.chooser


def choose(app, title):
    chooser = chooser_of(app)
    chooser.refresh()
    [item] = [one for one in chooser.menu.actions() if one.text() == title]
    item.trigger()
    app.controller.send(lambda player: player.pause())
    return app.settle()


def editor_of(app):
    app.window.models.actions.edit.trigger()
    return app.window.models.actions.editor


def rewrite(editor, old, new):
    assert old in editor.text.text()
    editor.text.replace_all(editor.text.text().replace(old, new))


def apply(app, editor):
    QTest.mouseClick(editor.apply, LEFT)
    return app.settle()


def drop(app, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path)])
    app.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, LEFT, PLAIN))
    return app.settle()


def test_a_chosen_model_opens_on_its_example_in_every_tab_and_undo_returns(app):
    before = app.cells()
    settings = choose(app, "Pool punishment").settings
    assert (settings.model.key, settings["r"]) == ("pool-punishment", 2)
    assert app.show_tab("Well-mixed").model == settings.model
    choose(app, "Reward")
    assert app.window.workspaces["Well-mixed"].model == app.lattice.model == Model.load("reward")
    app.show_tab("Lattice")
    app.keys("Ctrl+Z", "Ctrl+Z")
    assert np.array_equal(app.cells(), before)
    assert chooser_of(app).currentText() == "Tolerance"
    assert app.show_tab("Well-mixed").model == default_model()


def test_a_mistake_is_marked_at_its_line_as_it_is_typed_and_cannot_be_applied(app):
    editor = editor_of(app)
    line = editor.text.text().splitlines().index('payoff = "sigma"') + 1
    rewrite(editor, 'payoff = "sigma"', 'payoff = "sigam"')
    app.wait(lambda: editor.text.wrong_line == line)
    assert "did you mean sigma?" in editor.mistake.reason
    assert apply(app, editor).settings.model == default_model()
    rewrite(editor, '"sigam"', '"1 / n_D"')
    app.wait(lambda: "not finite" in editor.mistake.reason)
    assert (editor.text.wrong_line, catalog.user_files()) == (line, [])


def test_the_table_gives_the_payoffs_at_the_settings_on_screen(app):
    app.set(r=3)
    editor = editor_of(app)
    app.enter(editor.payoffs.among, "DC")
    table = editor.payoffs.view.model()
    rows = {
        table.headerData(n, Qt.Orientation.Vertical): [table.index(n, c).data() for c in (0, 1)]
        for n in range(table.rowCount())
    }
    assert (len(rows), rows["3 D, 2 C"], rows["5 C"]) == (6, ["1.2", "0.2"], [None, "2"])


def test_an_applied_edit_is_saved_and_is_an_event_that_can_be_rewound(app):
    app.set(r=3)
    app.run_to(app.controller.snapshot.mcs + 5)
    then, cells, editor = app.controller.snapshot.mcs, app.cells(), editor_of(app)
    rewrite(editor, *COSTLIER)
    now = apply(app, editor)
    assert now.settings.model == Model.load("my-tolerance") != default_model()
    assert (now.mcs, now.settings["r"]) == (then, 3)
    assert np.array_equal(app.cells(), cells)
    assert chooser_of(app).currentText() == "Tolerance (edited)"
    app.controller.send(lambda player: player.seek(then - 2))
    assert app.at_rest().settings.model == default_model()
    assert chooser_of(app).currentText() == "Tolerance"


def test_edits_outlive_the_editor_and_the_window_until_reverted(app):
    editor = editor_of(app)
    rewrite(editor, "format = 1", "format = 1 # half a thou")
    assert app.window.models.actions.may_close()
    app.window.models.actions.editor = None  # as at the next start
    editor = editor_of(app)
    assert "half a thou" in editor.text.text()
    QTest.mouseClick(editor.revert, LEFT)
    assert editor.text.text() == editor.source.draft() == default_model().text


def test_the_window_stays_open_while_edits_cannot_be_kept(app):
    catalog.user_folder().mkdir(parents=True)
    (catalog.user_folder() / "drafts").write_text("in the way")
    editor = editor_of(app)
    rewrite(editor, *COSTLIER)
    assert not app.window.models.actions.may_close()
    assert "cannot be kept" in editor.mistake.reason
    QTest.mouseClick(editor.revert, LEFT)
    assert app.window.models.actions.may_close()


def test_apply_replaces_no_other_version_of_a_file(app):
    editor = editor_of(app)
    rewrite(editor, *COSTLIER)
    applied = apply(app, editor).settings.model
    [path] = catalog.user_files()
    path.write_text(elsewhere := applied.text + "# from another program\n", "utf-8")
    rewrite(editor, "9 * gamma", "8 * gamma")
    for name, reason in [("my-tolerance", "another program"), ("reward", "built-in"), ("", "name")]:
        editor.name.setText(name)
        assert apply(app, editor).settings.model == applied
        assert reason in editor.mistake.reason
    editor.name.setText("second")
    assert apply(app, editor).settings.model == Model.load("second")
    assert path.read_text("utf-8") == elsewhere


def test_a_dropped_file_opens_and_a_broken_one_goes_to_the_editor(app, tmp_path):
    (path := tmp_path / "Hawks.TOML").write_text(HAWK_DOVE.model.text, "utf-16")
    assert drop(app, path).settings.model == HAWK_DOVE.model
    assert "not among your files" in chooser_of(app).currentText()
    path.write_text(HAWK_DOVE.model.text.replace("n_B - 1", "n_B ^ 2"))
    assert drop(app, path).settings.model == HAWK_DOVE.model
    editor = app.window.models.actions.editor
    assert (editor.isVisible(), editor.text.wrong_line) == (True, 5)
    rewrite(editor, "^", "**")
    assert apply(app, editor).settings.model == Model.load("hawks")
