import numpy as np
import pytest

import tolgui
from tolgui import InputError, Simulation, Strategy


def test_a_defector_among_cooperators_by_hand():
    simulation = Simulation(size=(10, 8), start="C", r=3)
    simulation.paint([[Strategy.D]], x=6, y=2)
    payoffs = simulation.payoffs
    assert payoffs[2, 6] == pytest.approx(3 * 4 / 5)
    assert payoffs[2, 7] == pytest.approx((2 * 1.4 + 3 * 2) / 5)  # shares two groups with it
    assert payoffs[2, 8] == pytest.approx((1 * 1.4 + 4 * 2) / 5)
    assert simulation.mean_payoff == pytest.approx(2 - 2 / 80)
    assert (simulation.phase, simulation.fractions["D"]) == ("DC", 1 / 80)


def test_walls_seek_save_and_load(tmp_path):
    cells = np.full((20, 30), Strategy.L)
    cells[:, :15] = Strategy.C
    simulation = Simulation(cells=cells, r=4)
    simulation.close_walls(cells)
    assert simulation.run(20).fractions["C"] == 0.5
    simulation.open_walls()
    final = simulation.run(10)
    assert final.fractions["C"] > 0.5
    simulation.save(tmp_path / "a.tolgui")
    loaded = Simulation.load(tmp_path / "a.tolgui")
    loaded.seek(5)
    assert (loaded.cells == cells).all()
    assert loaded.run(25).state_sha256 == final.state_sha256


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: Simulation(radius=3),
        lambda: Simulation(cells=np.full((9, 9), 4)),
        lambda: Simulation(cells=[[0, 1], [2]]),
        lambda: Simulation(cells=np.zeros((4, 9))),
        lambda: Simulation(size=9).update(size=10),
        lambda: Simulation(size=9).close_walls(np.zeros((8, 8))),
        lambda: Simulation(size=9).run(-1),
    ],
)
def test_misuse_is_an_input_error(misuse):
    with pytest.raises(InputError):
        misuse()


def test_every_public_name_exists():
    assert set(tolgui.__all__) <= set(dir(tolgui))
    assert all(getattr(tolgui, name) for name in tolgui.__all__)
