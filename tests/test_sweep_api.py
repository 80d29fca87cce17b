import os
import signal

import pytest
from matplotlib.figure import Figure

import tolgui
from tests.experiments.sweep.helpers import TINY, compute_inline
from tolgui.base.errors import InputWarning

SWEEP = tolgui.Sweep(model="reward", beta=[0, 0.5, 1], **TINY)


def test_a_result_shows_and_draws_itself(monkeypatch, tmp_path):
    compute_inline(monkeypatch)
    result = tolgui.run_sweep(SWEEP, tmp_path / "store")
    assert result.rows() == list(tolgui.read_sweep(tmp_path / "store"))
    assert {type(x) for row in result.rows() for x in row.values()} == {int, float, str, type(None)}
    assert "<th>beta</th>" in result._repr_html_()
    assert "0,0.5,1" in SWEEP._repr_html_()
    ax = Figure().add_subplot()
    assert result.plot(ax, color="R") is ax
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Reward β", "Fraction of R")


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
def test_an_interrupted_sweep_never_looks_finished(monkeypatch, tmp_path):
    def impatient(done, total, text):
        if done == 1:
            signal.raise_signal(signal.SIGINT)

    compute_inline(monkeypatch)
    with pytest.raises(KeyboardInterrupt):
        tolgui.run_sweep(SWEEP, tmp_path / "store", progress=impatient)
    with pytest.warns(InputWarning, match="Unfinished: 1 of 3 points"):
        assert len(list(tolgui.read_sweep(tmp_path / "store"))) == 1
    tolgui.plot_sweep(tmp_path / "store", tmp_path / "plot.svg")
    assert "Unfinished: 1 of 3 points" in (tmp_path / "plot.svg").read_text(encoding="utf-8")
    assert 0 < tolgui.run_sweep(SWEEP, tmp_path / "store").runs_computed < 3
