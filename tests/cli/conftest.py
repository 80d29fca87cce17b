import json

import pytest

from tolgui.cli.main import main


@pytest.fixture
def call(capsys, tmp_path, monkeypatch):
    """Runs a command line in an empty folder, and returns its JSON."""
    monkeypatch.chdir(tmp_path)

    def called(words):
        assert main([*words.split(), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return called
