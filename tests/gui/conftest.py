import threading

import pytest

from tests.gui.driver import Driver
from tests.gui.watchdog import Watchdog


@pytest.fixture(autouse=True)
def watchdog(qapp):
    """Fails a test that is held up by a dialog or menu which nobody answers."""
    dog = Watchdog()
    yield dog
    dog.stop()
    assert not dog.unanswered, "\n".join(dog.unanswered)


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
