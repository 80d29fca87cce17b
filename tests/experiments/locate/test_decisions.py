"""The steps of a search on the lattice, on made-up measurements."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tolgui.experiments.jobs.driver import compute_here
from tolgui.experiments.locate.front import read_front
from tolgui.experiments.locate.runs import rivals
from tolgui.experiments.locate.zero import Finder, Reading


def found(score, drift=lambda level: 0, seed=0, precision=0.01):
    generator = np.random.default_rng(seed)

    def measure(x, level, replica):
        yield []
        error = 0.04 / (1 + level)
        noisy = 0.5 * np.tanh(2 * score(x, level)) + generator.normal(0, error)
        return Reading(x, level, noisy, error, 0.02, drift=drift(level))

    return compute_here(Finder(measure, 0, 1, precision, 5).find(0.5, 0.125))


@given(st.floats(0.1, 0.9), st.floats(3, 50), st.integers(0, 999))
def test_a_zero_is_found_within_its_error(zero, slope, seed):
    estimate = found(lambda x, level: slope * (x - zero), seed=seed).estimate
    assert estimate.error <= 0.01 and abs(estimate.value - zero) < 4 * estimate.error


def test_a_zero_that_still_drifts_is_followed_to_longer_runs():
    def score(x, level):
        return 10 * (x - 0.4 - 0.06 / 2**level)

    assert found(score).estimate.value > 0.44  # without the drift, short runs would be believed
    estimate = found(score, lambda level: -0.6 / 2**level).estimate
    assert abs(estimate.value - 0.4) < 2 * estimate.error <= 0.02


@pytest.mark.parametrize("side", [-1, 1])
def test_one_sign_everywhere_is_no_zero(side):
    zero = found(lambda x, level: side)
    assert (zero.estimate, zero.side) == (None, side)


def test_domains_are_told_from_a_mixed_phase_and_from_rare_strategies():
    generator, codes = np.random.default_rng(0), [0, 1, 2, 3]
    mixed = generator.poisson(200, (4, 16, 16)).astype(float)
    west = np.arange(16) < 8
    parted, rare = mixed.copy(), mixed.copy()
    parted[2, :, west] = parted[3, :, ~west] = 0
    rare[2:] *= generator.random((2, 16, 16)) < 0.1
    assert [rivals(tiles, codes) for tiles in (mixed, parted, rare)] == [[], [2, 3], []]
    assert rivals(parted[1:], codes[1:]) == []


def test_a_phase_that_has_ended_loses_but_a_collapse_decides_nothing():
    assert read_front({"lost": 0, "left": 2}, 0, 0).score > 0
    assert read_front({"lost": 1, "left": 2}, 0, 0).score < 0
    assert read_front({"lost": 0, "left": 1}, 0, 0) is None
