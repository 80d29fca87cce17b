"""The example notebook in a real kernel, and what a notebook's user relies on."""

import signal
import sys
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from matplotlib.figure import Figure
from nbclient import NotebookClient

import tolgui
from tests.experiments.sweep.helpers import TINY, compute_inline

TOUR = Path(__file__).parent.parent / "examples" / "tour.ipynb"


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def test_the_example_holds_no_outputs():
    cells = code_cells(nbformat.read(TOUR, 4))
    assert cells and not any(cell.outputs or cell.execution_count for cell in cells)


@pytest.mark.validation
@pytest.mark.filterwarnings("ignore::DeprecationWarning")  # of Jupyter's own
def test_the_example_runs_in_a_kernel(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=":")
    monkeypatch.setenv("JUPYTER_RUNTIME_DIR", str(tmp_path))
    notebook = nbformat.read(TOUR, 4)
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [one.get("data", {}) for cell in code_cells(notebook) for one in cell.outputs]
    pages = [one["text/html"] for one in shown if "text/html" in one]
    assert "<img" in pages[0] and len(pages) == 6
    assert sum("image/png" in one for one in shown) == 4


def test_histories_and_rows_go_into_pandas(tmp_path, monkeypatch):
    compute_inline(monkeypatch)
    run = tolgui.Simulation(model="reward", size=24)
    run.run(5)
    frame = pd.DataFrame(run.history)
    assert list(frame) == ["mcs", "D", "C", "R", "payoff"] and len(frame) == 6
    result = tolgui.run_sweep(tolgui.Sweep(r="3,4.5", **TINY), tmp_path / "s.sqlite")
    for rows in (result.rows(), tolgui.read_sweep(tmp_path / "s.sqlite")):
        frame = pd.DataFrame(rows)
        assert frame["r"].tolist() == [3, 4.5] and frame["D"].dtype == float


def test_a_simulation_draws_on_the_users_axes():
    run = tolgui.Simulation(size=24, start="DM")
    run.run(20)
    left, right = Figure().subplots(1, 2)
    assert run.plot_cells(left) is left and len(left.images) == 1
    assert run.plot(right, log_time=True) is right and right.get_xscale() == "log"


def test_an_interrupt_leaves_a_simulation_that_goes_on():
    def interrupt(done, total, text):
        if done:
            signal.raise_signal(signal.SIGINT)

    run, straight = (tolgui.Simulation(size=200, start="DM") for _ in range(2))
    with pytest.raises(KeyboardInterrupt):
        run.run(10**9, progress=interrupt)
    assert run.mcs and run.run(5).state_sha256 == straight.run(run.mcs).state_sha256
