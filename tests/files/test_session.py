import errno
import io
import json
import os
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.files.sessions import NOTES, eventful_run
from tolgui.base.errors import InputError
from tolgui.files import library
from tolgui.files.session import read_session, read_summary
from tolgui.files.session_schema import VERSION
from tolgui.files.session_writer import write_session
from tolgui.lattice.run import Run

SAMPLES = Path(__file__).parent.parent / "samples"


@pytest.fixture(scope="module")
def record():
    return eventful_run().record()


@pytest.fixture(scope="module")
def saved(record, tmp_path_factory):
    path = tmp_path_factory.mktemp("session") / "good.tolgui"
    write_session(path, record, "Good")
    return path


def rewritten(saved, edit=lambda contents: None, **members):
    """A copy with other contents or members; None removes a member."""
    with zipfile.ZipFile(saved) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    contents = json.loads(parts["session.json"])
    edit(contents)
    parts["session.json"] = json.dumps(contents)
    path = saved.with_name("edited.tolgui")
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in (parts | {f"{name}.npy": data for name, data in members.items()}).items():
            if data is not None:
                archive.writestr(name, data)
    return path


def npy(array):
    np.save(stream := io.BytesIO(), array)
    return stream.getvalue()


def assert_same(one, other):
    assert (one.history == other.history).all()
    assert vars(one) | {"history": 0} == vars(other) | {"history": 0}


def test_a_session_holds_everything(record, saved):
    assert_same(read_session(saved), record)
    summary = read_summary(saved)
    assert (summary.name, summary.t, summary.notes) == ("Good", -20, NOTES)


def test_numpy_and_json_read_it_alone(record, saved):
    with np.load(saved) as arrays:
        contents = json.loads(arrays["session.json"])
        assert (arrays["cells"] == record.now.cells()).all()
        assert arrays["history"].shape == (51, len(contents["history_columns"]))
    assert contents["legend"] == {"C": 0, "D": 1, "L": 2, "M": 3}
    assert (contents["engine"], contents["now"]["settings"]["lone_rule"]) == ("vector", "synergy")


def test_every_format_version_has_a_sample_that_opens_whole():
    for version in range(1, VERSION + 1):
        record = read_session(path := SAMPLES / f"session-{version}.tolgui")
        with np.load(path) as arrays:
            assert (record.now.cells() == arrays["cells"]).all()
            assert (record.prepared.regions() == arrays["prepared_regions"]).all()
        assert (record.now.settings["r"], record.now.settings.seed) == (4.3, 2**62 + 5)
        assert (record.now.mcs, record.zero, record.notes) == (50, 70, NOTES)
        assert [event.label for event in record.events] == [
            "r = 4.3, rule = synergy",
            "paint",
            "paint",
        ]
        assert record.history.shape == (51, 6)
        (run := Run(record)).advance(20)
        assert not run.lattice.walls_closed


def test_the_legend_decides_what_a_code_means(record, saved):
    path = rewritten(
        saved, lambda contents: contents.update(legend={"C": 1, "D": 0, "L": 2, "M": 3, "P": 4})
    )
    assert (read_session(path).now.cells() == np.array([1, 0, 2, 3])[record.now.cells()]).all()


def test_a_run_of_other_kernels_opens_with_its_past_but_does_not_replay_it(record, saved):
    other = read_session(rewritten(saved, lambda contents: contents.update(trajectory=0)))
    assert_same(other, replace(record, origin=record.now))


@pytest.mark.parametrize(
    "edit, members, cause",
    [
        (lambda c: c.update(version=VERSION + 1, now=None), {}, "install a newer tolgui"),
        (lambda c: c.update(format="other"), {}, "not a tolgui session"),
        (lambda c: c["now"]["settings"].update(size=[99999, 8]), {}, "8 to 12800"),
        (lambda c: c["now"].update(mcs=10**6), {}, "out of order"),
        (lambda c: c["events"][1].update(left=55), {}, "outside the lattice"),
        (lambda c: c["events"][0].update(values={"size": 9}), {}, "can change"),
        (lambda c: None, {"cells": None}, "cells.npy is missing"),
        (lambda c: None, {"cells": npy(np.full((41, 56), 4, np.uint8))}, "other than C, D, L, M"),
        (lambda c: None, {"cells": npy(np.array([{}], object))}, "not a row-major uint8"),
        (lambda c: None, {"bomb": bytes(10**7)}, "unpack to more"),
    ],
)
def test_a_bad_session_names_the_cause(saved, edit, members, cause):
    with pytest.raises(InputError, match=cause):
        read_session(rewritten(saved, edit, **members))


def opens_or_is_refused(path):
    try:
        run = Run(read_session(path))
    except InputError as error:
        assert path.name in str(error)
    else:
        run.seek(run.origin.mcs)
        run.advance(60)
        assert run.lattice.counts.sum() == run.settings.sites


@settings(max_examples=300)
@given(st.data())
def test_fuzzed_bytes(saved, data):
    content = bytearray(saved.read_bytes())
    for _ in range(data.draw(st.integers(1, 3))):  # the zip's own tables are at the end
        content[-data.draw(st.integers(1, 800) | st.integers(1, len(content)))] = data.draw(
            st.integers(0, 255)
        )
    path = saved.with_name("fuzzed.tolgui")
    path.write_bytes(content[: data.draw(st.none() | st.integers(0, len(content)))])
    opens_or_is_refused(path)


@settings(max_examples=300)
@given(
    st.randoms(),
    st.none()
    | st.booleans()
    | st.integers(-2, 99)
    | st.integers()
    | st.floats()
    | st.text(max_size=3)
    | st.just([])
    | st.just({}),
)
def test_fuzzed_contents(saved, random, value):
    def edit(node):
        key = random.choice(list(node) if isinstance(node, dict) else range(len(node)))
        if isinstance(node[key], dict | list) and node[key] and random.random() < 0.9:
            edit(node[key])
        else:
            node[key] = value

    opens_or_is_refused(rewritten(saved, edit))


@pytest.mark.parametrize(
    "code, cause", [(errno.ENOSPC, "disk is full"), (errno.EROFS, "read-only")]
)
def test_a_failed_write_leaves_the_old_file(record, tmp_path, monkeypatch, code, cause):
    (path := tmp_path / "old.tolgui").write_text("old")

    def fail(_):
        raise OSError(code, "")

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(InputError, match=cause):
        write_session(path, record)
    assert [one.read_text() for one in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    "name", ["../../up", "a/b\\c", "CON", "寛容" * 90, ".", "<b>&x</b>", "a\0b"]
)
def test_any_name_is_safe(record, home, name):
    write_session(library.new_path(name), record, name)
    (entry,) = library.entries(library.folder())
    assert (entry.name, entry.path.parent) == (name, home / "data" / "sessions")
    assert library.find(name) == entry.path


def test_rename_duplicate_and_delete(record):
    write_session(path := library.new_path("one"), record, "one")
    (library.folder() / "broken.tolgui").write_text("?")
    library.duplicate(library.entries(library.folder())[0])
    with pytest.raises(InputError, match="already named"):
        library.rename(path, " one  (2) ")
    library.rename(path, "two")
    assert {entry.name for entry in library.entries(library.folder())} == {
        "two",
        "one (2)",
        "broken",
    }
    library.delete(path)
    assert library.find("two") is None
    assert_same(read_session(library.find("one (2)")), record)
