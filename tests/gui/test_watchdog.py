import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QFileDialog, QMenu, QWidget

from tolgui.gui.common.dialogs import ask


def pop_up(parent):
    menu = QMenu(parent)
    menu.addAction("Item")
    return menu.exec(QPoint(10, 10))


@pytest.mark.parametrize(
    "blocks",
    [
        lambda parent: ask(parent, "Well?", "Yes"),
        lambda parent: QFileDialog.getOpenFileName(parent)[0],
        pop_up,
    ],
)
def test_what_nobody_answers_is_closed_and_reported(qtbot, watchdog, blocks):
    qtbot.addWidget(parent := QWidget())
    watchdog.patience = 2
    assert not blocks(parent)
    assert "Nobody answered" in watchdog.unanswered.pop()
