import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.gui.driver import LEFT


@pytest.fixture
def panel(app):
    app.lattice.raise_panels("Map")
    app.wait(lambda: app.lattice.map.picture)
    app.settle()
    return app.lattice.map


def click(app, panel, *at):
    QTest.mouseClick(panel.picture, LEFT, pos=panel.picture.pixel(at).toPoint())
    return app.settle()


def test_it_says_where_the_settings_lie_and_hides_for_others(app, panel):
    assert panel.text.text() == "Precomputed, H = 2. r = 2.7, γ = 0.15: DM"
    app.set(threshold=1, r=5, seed=7)
    assert panel.text.text() == "Precomputed, H = 1. r = 5, γ = 0.15: DC"
    app.set(r=7)
    assert panel.text.text().endswith("off the map")
    for name, other, usual, needs in (
        ("noise", 0.1, 0.5, "K = 0.5"),
        ("threshold", 5, 2, "H = 1 to H = 4"),
        ("start", "DM", "all", "a start with all of CDLM"),
    ):
        app.set(**{name: other})
        assert not panel.picture.isVisible() and f"holds only for {needs}." in panel.text.text()
        app.set(**{name: usual})
        assert panel.picture.isVisible()


def test_a_click_goes_there_and_brings_back_a_strategy_that_it_needs(app, panel):
    app.run_to(3)
    now = click(app, panel, 4.5, 0.9)
    assert (now.settings["r"], now.settings["gamma"]) == pytest.approx((4.5, 0.9), abs=0.02)
    assert now.mcs == 3
    app.run_to(300)
    assert 3 not in app.cells()
    assert click(app, panel, 3.2, 0.15).mcs == 0
    assert "DCM needs" in app.lattice.statusBar().currentMessage()


def test_by_keyboard(app, panel):
    for key in (Qt.Key.Key_Right, Qt.Key.Key_Up, Qt.Key.Key_Return):
        QTest.keyClick(panel.picture, key)
    now = app.settle().settings
    assert (now["r"], now["gamma"]) == (2.76, 0.17)
