"""The check_*.py files here need installs, so pytest runs them only when they are named."""

import os
import shutil

import pytest

from tests.packaging.machine import User
from tests.packaging.screen import virtual_screen


@pytest.fixture(scope="session")
def user():
    made = User(os.environ.get("TOLGUI_TEST_ROOT", "/"))
    yield made
    shutil.rmtree(made.home)


@pytest.fixture
def screen():
    with virtual_screen() as made:
        yield made
