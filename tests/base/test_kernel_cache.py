"""Whatever is wrong with the cache costs a recompile and nothing more."""

import errno
from pathlib import Path

import pytest
from numba.core.codegen import JITCPUCodegen

from tolgui.base.jit import kernel, on_compile


def double(x):
    return 2 * x


def compiles():
    """Whether a new process would."""
    seen = []
    with on_compile(lambda: seen.append(True)):
        assert kernel(double)(21) == 42
    return bool(seen)


@pytest.fixture
def stored(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr("tolgui.base.kernel_cache._folder_for", lambda _: tmp_path)
    assert compiles() and not compiles()
    [file] = tmp_path.iterdir()
    return file


@pytest.mark.parametrize(
    "damage", [lambda b: b"", lambda b: b[: len(b) // 2], lambda b: b[:900] + b"?" + b[901:]]
)
def test_a_damaged_file_is_replaced(stored, damage):
    stored.write_bytes(damage(stored.read_bytes()))
    assert compiles() and not compiles()


def test_a_full_disk_leaves_nothing(stored, monkeypatch):
    def full(path, _):
        path.touch()
        raise OSError(errno.ENOSPC, "full")

    stored.unlink()
    monkeypatch.setattr(Path, "write_bytes", full)
    assert compiles() and not list(stored.parent.iterdir())


def test_another_processor_has_its_own_code_even_under_our_name(stored, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(JITCPUCodegen, "magic_tuple", lambda _: ("x86_64", "other", "+avx9"))
        assert compiles()
    assert not compiles()
    [theirs] = set(stored.parent.iterdir()) - {stored}
    theirs.replace(stored)
    assert compiles()
