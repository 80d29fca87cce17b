import pytest
from hypothesis import given
from hypothesis import strategies as st

from tolgui.base.errors import InputError, InputWarning
from tolgui.experiments.estimate import duration, estimate
from tolgui.experiments.sweep.grid import coarse_first
from tolgui.experiments.sweep.plan import Sweep
from tolgui.experiments.sweep.trial import Trial
from tolgui.experiments.sweep.values import format_values, parse_values
from tolgui.model import parameters as p
from tolgui.model.settings import Game

R, THRESHOLD = map(Game().parameter, ("r", "threshold"))


@pytest.mark.parametrize(
    ("parameter", "text", "values"),
    [
        (R, "0.1:0.4:0.1", (0.1, 0.2, 0.3, 0.4)),
        (R, "2:3:0.4", (2, 2.4, 2.8, 3)),
        (R, "3:2:-0.5", (2, 2.5, 3)),
        (R, "3:3:1", (3,)),
        (R, "0:1:0.3333333333", (0, 0.3333333333, 0.6666666666, 1)),
        (R, "3, 1,2,2", (1, 2, 3)),
        (R, "2,5; 3,5", (2.5, 3.5)),
        (R, "2,5:3:0,25", (2.5, 2.75, 3)),
        (THRESHOLD, "1:4:1", (1, 2, 3, 4)),
        (p.MCS, "20,000", (20000,)),
        (p.SIZE, "400,800", ((400, 400), (800, 800))),
        (p.SIZE, "100:200:100", ((100, 100), (200, 200))),
        (p.SIZE, "80x20", ((80, 20),)),
        (p.SIZE, (80, 20), ((80, 20),)),
        (p.SIZE, [80, 20], ((20, 20), (80, 80))),
        (p.SEED, f"{2**62}:{2**62 + 1}:1", (2**62, 2**62 + 1)),
    ],
)
def test_values(parameter, text, values):
    assert parse_values(parameter, text) == values


@given(st.integers(0, 5000), st.integers(1, 500), st.integers(1, 60))
def test_a_range_holds_both_ends_and_reads_back(first, step, count):
    last = (first + step * count) / 100
    values = parse_values(R, f"{first / 100}:{last}:{step / 100}")
    assert (values[0], values[-1], len(values)) == (first / 100, last, count + 1)
    assert parse_values(R, format_values(R, values)) == values


@given(st.lists(st.integers(0, 2000), min_size=1, max_size=8))
def test_a_list_reads_back(numbers):
    values = parse_values(p.MCS, numbers)
    assert parse_values(p.MCS, format_values(p.MCS, values)) == values


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"r": "2:3:0"}, "must not be zero"),
        ({"r": "3:2:0.1"}, "lead from first to last"),
        ({"r": "2:3"}, "first:last:step"),
        ({"r": "2,,3"}, "must be a number"),
        ({"r": "2:inf:1"}, "finite"),
        ({"r": []}, "at least one"),
        ({"r": "0:1:1e-300"}, "at most 1,000,000"),
        ({"r": "0:1:0.001", "gamma": "0:1:0.001"}, "at most 1,000,000"),
        ({"r": "0:1:0.01", "gamma": "0:1:0.01", "refine": 4}, "could be refined"),
        ({"threshold": "1:3:0.5"}, "whole number"),
        ({"threshold": "1,6"}, "group size"),
        ({"population": "mixed", "group_size": "3,5", "threshold": 4}, "group size"),
        ({"population": "mixed", "size": 100}, "not a parameter"),
        ({"size": "4,100"}, "from 8"),
        ({"mcs": 0}, "at least 1"),
        ({"mcs": "100,500", "discard": 100}, "below mcs"),
    ],
)
def test_refused(given, cause):
    with pytest.raises(InputError, match=cause):
        Sweep(**given)


@pytest.mark.parametrize(
    ("text", "values", "mend"),
    [("0:0.1:1", (0, 0.1), "0:1:0.1"), ("1:1:4", (1,), "1:4:1"), ("1:2:9", (1, 2), "1:9:2")],
)
def test_a_range_in_the_order_of_matlab_keeps_its_reading_with_a_warning(text, values, mend):
    with pytest.warns(InputWarning, match=f"means only .* write {mend}$"):
        sweep = Sweep(gamma=text)
    assert sweep.values["gamma"] == values
    assert Sweep(**sweep.to_json()) == sweep


def test_a_refused_range_in_that_order_gets_the_same_advice():
    with pytest.raises(InputError, match=r"first to last.* write 2:5:0\.1$"):
        Sweep(r="2:0.1:5")


def test_any_number_of_any_model_can_be_swept():
    sweep = Sweep(model="reward", beta="0:1:0.5", mutation="0,0.01", noise="0.1,1", start="DR")
    assert (sweep.plane, sweep.layered) == (("beta", "mutation"), ("noise",))
    assert Sweep(model="reward", **sweep.to_json()) == sweep != Sweep(model="reward")
    with pytest.raises(InputError, match="not a parameter of a lattice sweep of Reward"):
        Sweep(model="reward", threshold=2)


def test_the_plane_and_the_layers():
    sweep = Sweep(r="2:3:0.5", noise="0.1,0.5", threshold="1,2", seed="1,2,3", refine=1)
    assert (sweep.plane, sweep.layered) == (("r", "noise"), ("threshold", "seed"))
    assert (sweep.shape, sweep.layers) == ((5, 3), 6)
    point = sweep.point(sweep.number(4, 1, 1))
    assert [point[name] for name in ("r", "noise", "threshold", "seed")] == [2.25, 0.3, 2, 2]
    assert Sweep(**sweep.to_json()).to_json() == sweep.to_json()
    assert Sweep(threshold="1:4:1", refine=3).shape == (4, 1)


def test_each_population_has_its_own_rule():
    assert Sweep().point(0)["lone_rule"] == "no-synergy"
    assert Sweep("mixed").point(0)["lone_rule"] == "loner"


@given(st.integers(1, 12), st.integers(1, 12), st.integers(0, 2))
def test_every_grid_point_comes_once_and_the_corners_first(width, height, refine):
    sweep = Sweep(r=range(width), gamma=range(height), refine=refine)
    order = [(point["r"], point["gamma"]) for point in map(sweep.point, coarse_first(sweep))]
    assert sorted(order) == [(r, gamma) for r in range(width) for gamma in range(height)]
    corners = {(r, gamma) for r in (0, width - 1) for gamma in (0, height - 1)}
    assert set(order[: len(corners)]) == corners


def test_a_seed_belongs_to_its_point_whatever_the_grid():
    def seed(sweep, number, attempt=0, replica=0):
        return Trial(
            sweep.model, number, sweep.point(number), attempt, replica, "random"
        ).settings.seed

    coarse, fine = Sweep(r="2.1,2.5", refine=1), Sweep(r="2:3:0.1", replicas=5)
    assert seed(coarse, 1) == seed(fine, 3)
    others = [seed(fine, 4), seed(fine, 3, 1), seed(fine, 3, 0, 1), seed(Sweep(r=2.3, seed=2), 0)]
    assert len({seed(fine, 3), *others}) == 5


def test_the_estimate_follows_the_work():
    small, large = (
        estimate(Sweep(r="2:5:0.1", size=size, mcs=10**5, engine="exact"), workers=1)
        for size in (200, 400)
    )
    assert large.least == pytest.approx(4 * small.least, rel=0.01)
    assert small.runs == 31
    assert small.most > small.least
    assert [duration(s) for s in (0.1, 80, 600, 7200, 3e5)] == [
        "1 s",
        "80 s",
        "10 min",
        "2 h",
        "3 days",
    ]
