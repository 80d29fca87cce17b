import threading

import pytest

from tests.gui.driver import Driver


@pytest.fixture
def app(qtbot):
    """The main window, paused at the start of a small lattice. It must leave no thread behind."""
    threads = {thread for thread in threading.enumerate() if not thread.daemon}
    driver = Driver(qtbot)
    try:
        driver.settle()
        driver.keys("Space")
        driver.set(size="60x40")
        yield driver
        assert not [box.text() for box in driver.messages()]
    finally:
        driver.close()
    assert {thread for thread in threading.enumerate() if not thread.daemon} <= threads
