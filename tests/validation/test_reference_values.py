"""Stationary values from an independent C program (256², mean of steps 1500 to 3000, two seeds that
differ by 0.003 at most), and from a published paper."""

import numpy as np
import pytest

from tolgui import Simulation

pytestmark = [pytest.mark.validation, pytest.mark.parametrize("engine", ["exact", "vector"])]

# G, H, r, γ, rule, start, then C, D, L, M and the payoff
TABLE = [
    (5, 2, 2.7, 0.15, "no-synergy", "DM", (0, 0.104, 0, 0.896, 1.343)),
    (5, 2, 3.0, 0.15, "no-synergy", "CDL", (0.509, 0.269, 0.222, 0, 1.189)),
    (5, 2, 3.0, 0.15, "loner", "CDL", (0.368, 0.241, 0.391, 0, 1.131)),
    (5, 2, 4.5, 0.15, "no-synergy", "CD", (0.780, 0.220, 0, 0, 2.685)),
    (5, 1, 3.0, 0.15, "no-synergy", "CDM", (0.595, 0.203, 0, 0.201, 1.483)),
    (5, 2, 3.3, 0.25, "no-synergy", "CDM", (0.360, 0.250, 0, 0.390, 1.492)),
    (5, 3, 3.3, 0.04, "no-synergy", "DM", (0, 0.364, 0, 0.636, 1.312)),
    (5, 2, 4.0, 0.15, "synergy", "CD", (0.512, 0.488, 0, 0, 1.537)),
    (9, 3, 4.0, 0.1, "no-synergy", "DM", (0, 0.172, 0, 0.828, 2.140)),
]
NEIGHBORHOODS = {5: "von-neumann", 9: "moore"}


@pytest.mark.parametrize("members, threshold, r, gamma, rule, start, expected", TABLE)
def test_the_reference_table(engine, members, threshold, r, gamma, rule, start, expected):
    game = {"threshold": threshold, "r": r, "gamma": gamma, "lone_rule": rule, "start": start}
    simulation = Simulation(size=400, neighborhood=NEIGHBORHOODS[members], engine=engine, **game)
    summary = simulation.run(4000, discard=1500)
    # The table's own spread and its rounding. An error in the fraction of contributors moves the
    # payoff r − 1 times as much.
    allowed = 0.003 + 0.0005
    np.testing.assert_allclose(list(summary.mean_fractions.values()), expected[:4], atol=allowed)
    assert summary.mean_payoff == pytest.approx(expected[4], abs=allowed * (r - 1))


@pytest.mark.parametrize("members, r, cooperators", [(5, 4.0, 0.585), (9, 7.0, 0.810)])
def test_values_of_flores_et_al(engine, members, r, cooperators):
    """Flores, Amaral, Vainstein, Fernandes, Chaos Solitons Fractals 164, 112744 (2022), Fig. 4."""
    game = {"r": r, "noise": 0.1, "lone_rule": "synergy", "start": "CD"}
    simulation = Simulation(size=200, neighborhood=NEIGHBORHOODS[members], engine=engine, **game)
    summary = simulation.run(6000, discard=3000)
    # Their lattice is 100², where the fraction wanders by about 0.01.
    assert summary.mean_fractions["C"] == pytest.approx(cooperators, abs=0.01)


LEVELS = {"model": "tolerance-levels"}
# From the same kind of program: settings, the fractions of 0.01 or more, and the payoff.
MODELS = [
    (LEVELS | {"r": 3.2, "gamma": 0.1}, {"D": 0.153, "C": 0.356, "M2": 0.491}, 1.730),
    (
        LEVELS | {"r": 2.7, "gamma": 0.15, "mutation": 0.01, "start": "D+M2"},
        {"D": 0.156, "C": 0.472, "L": 0.020, "M1": 0.252, "M2": 0.078},
        1.288,
    ),
    (
        LEVELS | {"r": 4.2, "gamma": 0.1, "mutation": 0.001, "neighborhood": "moore"},
        {"D": 0.164, "M3": 0.828},
        2.327,
    ),
    (
        {"model": "peer-punishment", "r": 3.7, "beta": 0.3, "gamma": 0.15, "start": "DP"},
        {"D": 0.152, "P": 0.848},
        2.258,
    ),
    (
        {"model": "pool-punishment", "r": 3.5, "beta": 0.5, "gamma": 0.2, "start": "DO"},
        {"D": 0.089, "O": 0.911},
        2.053,
    ),
    (
        {"model": "reward", "r": 3.2, "beta": 0.4, "gamma": 0.1, "start": "DR"},
        {"D": 0.438, "R": 0.562},
        1.370,
    ),
]


@pytest.mark.parametrize("values, fractions, payoff", MODELS)
def test_the_other_models(engine, values, fractions, payoff):
    summary = Simulation(size=400, engine=engine, **values).run(3000, discard=1500)
    expected = dict.fromkeys(summary.fractions, 0) | fractions
    assert summary.mean_fractions == pytest.approx(expected, abs=0.01)
    assert summary.mean_payoff == pytest.approx(payoff, abs=0.01)


@pytest.mark.parametrize("fine, contributors", [(0.44, 0.41), (0.48, 0.67), (0.52, 0.86)])
def test_peer_punishment_of_flores_et_al(engine, fine, contributors):
    """Flores et al., J. Theor. Biol. 524, 110737 (2021). Their fine is per opponent: a quarter."""
    game = {"r": 4, "beta": fine, "gamma": fine, "noise": 0.1, "start": "D=2,C=1,P=1"}
    simulation = Simulation(model="peer-punishment", groups="own", size=200, engine=engine, **game)
    summary = simulation.run(8000, discard=5000)  # at the lowest fine, P recovers slowly
    assert 1 - summary.mean_fractions["D"] == pytest.approx(contributors, abs=0.04)
