"""The manual stays true: its examples run, its links resolve, and it names every flag."""

import re
import shlex
from pathlib import Path

import pytest

import tolgui
from tolgui.cli import main as cli

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_python_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for example in blocks(page, "python"):
        assert not re.search(r"(from|import) tolgui\.", example), "examples use public names only"
        exec(compile(example, page.name, "exec"), names)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands_parse_and_links_resolve(page):
    for line in "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines():
        if re.match(rf"tolgui ({'|'.join(cli.COMMANDS)})\b", line):
            words = shlex.split(line.removesuffix("&").partition(" > ")[0], comments=True)[1:]
            assert cli._parser(words[0]).parse_args(words).execute
    for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8")):
        assert (page.parent / target).exists(), target


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "toml")], ids=lambda p: p.name)
def test_model_examples_run(page):
    for text in blocks(page, "toml"):
        assert tolgui.Simulation(model=tolgui.Model.parse(text), size=16).run(3).mcs == 3


@pytest.mark.parametrize("command", cli.COMMANDS)
def test_every_flag_is_in_the_manual(command, capsys):
    with pytest.raises(SystemExit):
        cli.main([command, "--help"])
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    flags = set(re.findall(r"^  (--[a-z-]+)", capsys.readouterr().out, re.MULTILINE))
    assert flags
    assert [flag for flag in flags if not re.search(rf"{flag}\b(?!-)", manual)] == []


def test_every_public_name_is_in_the_manual():
    page = (ROOT / "docs" / "api.md").read_text("utf-8")
    names = [*tolgui.__all__, *(name for name in vars(tolgui.Simulation) if name[0] != "_")]
    assert [name for name in names if not re.search(rf"[`.]{name}\b", page)] == []
