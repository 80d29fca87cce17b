"""Models' files, good and bad."""

import codecs
import json
import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tolgui.base.errors import InputError
from tolgui.cli.main import main
from tolgui.model import catalog
from tolgui.model.errors import ModelError
from tolgui.model.model import Model
from tolgui.model.settings import Game, Settings

TEXT = """format = 1
name = "Dues"

[parameters]
r = 3.5
dues = { default = 0.2, min = 0, max = 1, label = "Dues", symbol = "δ" }

[let]
pot = "r * n_In / G"

[strategies.Out]
payoff = "pot"

[strategies.In]
color = "navy"
payoff = "pot - 1 - dues"
"""
MORE = "".join(f'[strategies.S{i}]\npayoff = "0"\n' for i in range(7))


def test_a_small_file_is_filled_with_defaults():
    model = Model.parse(TEXT)
    assert (model.strategies, model.labels, model.key) == (("Out", "In"), ("Out", "In"), "")
    assert [(one.label, one.default) for one in model.parameters] == [("r", 3.5), ("Dues δ", 0.2)]
    assert model.palette().colors[1] == "#000080"
    assert Settings(model).caption() == "r = 3.5, δ = 0.2"
    assert pickle.loads(pickle.dumps(Settings(model, r=2))) == Settings(TEXT, r=2)


@pytest.mark.parametrize(
    "old, new, line, mend",
    [
        ("format = 1\n", "", 1, "begin the file with format = 1"),
        ("format = 1", "format = 2", 1, "update tolgui"),
        ("name =", "nme =", 2, "did you mean name"),
        ("r = 3.5", "r = 3,5", 5, "decimals with a point"),
        ("r = 3.5", "r = .5", 5, "digit on each side"),
        ("r = 3.5", 'r = "3.5"', 5, "must be a number"),
        ("r = 3.5", "r = inf", 5, "must be a number"),
        ("r = 3.5", "r = 3.5\nr = 4", 6, "stands twice"),
        ("r = 3.5", "noise = 1", 5, "noise is reserved"),
        ("r = 3.5", "G = 1", 5, "G is reserved"),
        ("r = 3.5", "n_x = 1", 5, "n_x is reserved"),
        ("r = 3.5", "In = 1", 5, "already in use"),
        ("r = 3.5", "β = 1", 5, "plain letters"),
        ("r = 3.5", "r = { default = 1.5, integer = true }", 5, "whole number"),
        ("r = 3.5", 'r = { default = "c", choices = ["a", "b"] }', 5, "one of a, b"),
        ("default = 0.2", "default = 0,2", 6, "decimals with a point"),
        ("default = 0.2", "default = 2", 6, "from 0 to 1"),
        ("default = 0.2, ", "", 6, "needs a default"),
        ("label =", "lable =", 6, "did you mean label"),
        ("n_In", "n_IN", 9, "did you mean n_In"),
        ("n_In", "In", 9, "did you mean n_In"),
        ('pot = "', 'early = "pot"\npot = "', 9, "only those above it"),
        ("strategies.Out", "strategies.Outer", 11, "a capital and up to three"),
        ('payoff = "pot"\n', "", 11, "Out needs a payoff"),
        ('payoff = "pot"', "payoff = pot", 12, "in quotes"),
        ('payoff = "pot"', 'payoff = "pot^2"', 12, r"payoff of Out: .*\*\*"),
        ('payoff = "pot"', 'payoff = "9**9**9**9"', 12, "too large"),
        ('"navy"', '"navvy"', 15, "no colour"),
        ('payoff = "pot"', 'payoff = "pot"\ncolor = "#000080"', 16, "the same color"),
        ('- dues"\n', f'- dues"\n{MORE}', 29, "2 to 8 strategies, not 9"),
        ('- dues"\n', '- dues"\n[examples.lattice]\ndues = 3', 18, "from 0 to 1"),
        ("r = 3.5", "r = " + "[" * 5000, 5, "nested over 50"),
        ("r = 3.5", "r" + ".a" * 20_000 + " = 1", 5, "nested over 50"),
        ("r = 3.5", "#" * 70_000, None, "64 KB"),
    ],
    ids=lambda text: str(text)[:24],
)
def test_a_mistake_gets_one_line_with_its_place_and_mend(old, new, line, mend):
    with pytest.raises(ModelError, match=mend) as caught:
        Model.parse(TEXT.replace(old, new, 1), "mine.toml")
    assert caught.value.line == line
    assert str(caught.value).startswith(f"mine.toml, line {line}: " if line else "mine.toml: ")
    assert "\n" not in str(caught.value)


def test_a_payoff_is_needed_only_where_its_strategy_is():
    Settings(TEXT.replace("pot - 1 - dues", "1 / n_In").replace("[let]", '[let]\nidle = "1 / 0"'))
    with pytest.raises(ModelError, match=r"line 16: the payoff of In .* group of 5 In at r = 3.5"):
        Settings(TEXT.replace("pot - 1 - dues", "1 / n_Out"))


@pytest.mark.parametrize(
    "data",
    [
        codecs.BOM_UTF8 + TEXT.encode(),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("\n", "\r\n").encode("utf-16"),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
        TEXT.encode("utf-16-le"),
    ],
    ids=range(5),
)
def test_other_encodings_read_as_the_clean_file(data, tmp_path):
    (tmp_path / "m.toml").write_bytes(data)
    assert Model.load(tmp_path / "m.toml") == Model.parse(TEXT)


@settings(max_examples=150)
@given(st.data())
def test_a_damaged_file_is_read_or_refused(data):
    text = catalog.built_in_text(data.draw(st.sampled_from(catalog.BUILT_IN)))
    lines = text.split("\n")
    at = data.draw(st.integers(0, len(lines) - 1))
    odd = st.sampled_from(["1", "[]", "[1]", "{}", "true", '""', '"G"', "-1e300", "2020-01-01"])
    lines[at] = lines[at].partition("=")[0] + data.draw(
        odd.map("= {}".format) | st.text(max_size=4)
    )
    try:
        assert len(Settings("\n".join(lines)).model.strategies) >= 2
    except InputError as error:
        assert "\n" not in str(error)


@pytest.mark.parametrize("name", catalog.BUILT_IN)
def test_built_in_models_and_their_copies(name, tmp_path, capsysbinary):
    assert main(["models", name]) == 0
    (tmp_path / "copy.toml").write_bytes(capsysbinary.readouterr().out)
    model = Model.load(tmp_path / "copy.toml")
    assert model.key == name
    assert Settings(model, **model.example("lattice")).to_json()["model"] == name
    for palette in ("paper", "colorblind"):
        assert len(set(model.palette(palette).colors)) == len(model.strategies)


def test_the_users_models_go_by_name_and_a_broken_one_is_listed_as_such(capsys):
    catalog.user_folder().mkdir(parents=True)
    (catalog.user_folder() / "dues.toml").write_text(TEXT, "utf-8")
    (catalog.user_folder() / "broken.toml").write_text("format = 1\n")
    assert Model.load("dues").name == "Dues"
    with pytest.raises(InputError, match="did you mean reward"):
        Model.load("rewards")
    assert main(["models", "--json"]) == 0
    listed = {one["model"]: one for one in json.loads(capsys.readouterr().out)["models"]}
    assert list(listed) == [*catalog.BUILT_IN, "broken", "dues"]
    assert "2 to 8 strategies" in listed["broken"]["error"]


def test_stored_settings_never_name_a_file(tmp_path):
    (tmp_path / "m.toml").write_text(TEXT, "utf-8")
    with pytest.raises(ModelError, match="not valid TOML"):
        Settings.from_stored({"model": str(tmp_path / "m.toml")})
    assert Settings.from_stored(Settings(TEXT, r=1).to_stored()) == Settings(TEXT, r=1)
    assert Game.from_stored({"r": 3}) == Game("tolerance", r=3)


@given(st.data())
def test_changes_lead_exactly_from_any_settings_to_any_other(data):
    models = st.sampled_from([*catalog.BUILT_IN, TEXT])
    values = st.fixed_dictionaries(
        {}, optional={"r": st.sampled_from([2.7, 3.2, 3.5]), "mutation": st.just(0.1)}
    )
    first, second = (Settings(data.draw(models), **data.draw(values)) for _ in range(2))
    assert first.updated(first.changes_to(second)) == second
