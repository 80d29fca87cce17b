"""Fig. 5 against an independent C program, and a front whose direction is known."""

import numpy as np
import pytest

from tolgui.experiments.invasion.replicas import invade
from tolgui.experiments.invasion.setup import Invasion
from tolgui.model.settings import Settings

C, L = 0, 2
pytestmark = pytest.mark.validation


@pytest.fixture(scope="module")
def figure_5():
    return invade(replicas=30)


# The reference gives the range of ten runs. One more run falls inside such a range nine times in
# eleven, so the median of thirty must.
def test_dm_always_wins_in_the_reference_time(figure_5):
    assert figure_5.tally == {"outer": 30} and not figure_5.unsettled
    assert 480 <= np.median(figure_5.verdict_times) <= 715


@pytest.mark.parametrize("t, low, high", [(0, 0.40, 0.42), (70, 0.33, 0.37), (210, 0.11, 0.17)])
def test_the_share_of_c_and_l_falls_as_in_the_reference(figure_5, t, low, high):
    samples = [one.samples[t] for one in figure_5.contests]
    assert {sample.t for sample in samples} == {t}
    assert low <= np.median([sample.fractions[[C, L]].sum() for sample in samples]) <= high


def test_the_error_bar_matches_the_scatter_between_seeds():
    setups = (
        Invasion(settings=Settings(size=64, r=1.9, seed=n), inner="C", outer="L", settle=0)
        for n in range(40)
    )
    results = [invade(setup, 8) for setup in setups]
    scatter = np.std([result.front_speed for result in results], ddof=1)
    stated = np.sqrt(np.mean([result.front_speed_error**2 for result in results]))
    assert scatter / stated == pytest.approx(1, abs=3 / np.sqrt(2 * 39))


@pytest.mark.parametrize("r, winner, sign", [(2.12, "outer", 1), (2.21, "inner", -1)])
def test_a_band_of_c_shrinks_and_grows_on_either_side_of_the_reversal(r, winner, sign):
    result = invade(Invasion(settings=Settings(size=200, r=r), inner="C", outer="L", settle=0))
    assert result.tally == {winner: 10}
    assert sign * result.front_speed > 5 * result.front_speed_error
